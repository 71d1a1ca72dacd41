import { Columns3 } from 'lucide';
import { fail } from '../../../shared/problems';
import { columnReference, method } from '../../codegen/python';
import { defineNode, TABLE } from '../../kit/definition';
import { param } from '../../kit/params';
import { summarizeChoice, summarizeNames } from '../../kit/summaries';
import { chooseColumns, matchesType, type ColumnChoice } from '../../table/schema';
import type { Schema } from '../../table/types';

function selectColumns<S extends Schema>(schema: S, choice: ColumnChoice): S {
  const columns = chooseColumns(schema, choice);
  const open = schema.open && !Array.isArray(choice);
  if (columns.length === 0 && !open) {
    fail('bad-parameter', 'Choose at least one column to keep.', { param: 'columns' });
  }
  const label = columns.find(({ name }) => name === schema.label)?.name;
  return { ...schema, columns, label, open };
}

export const select = defineNode({
  type: 'select',
  category: 'clean',
  title: 'Select columns',
  help: 'Keeps the chosen columns, in the order given, and drops the rest.',
  icon: Columns3,
  keywords: ['keep', 'drop', 'remove', 'reorder'],
  inputs: [TABLE],
  outputs: [TABLE],
  inFolds: 'both',
  learns: false,
  params: {
    columns: param.columns({ label: 'Columns to keep', help: 'A list of names, or a rule.' }),
  },
  summary({ columns }) {
    const dropped = Array.isArray(columns) || columns.types ? [] : (columns.except ?? []);
    return dropped.length > 0
      ? `Drop ${summarizeNames(dropped)}`
      : `Keep ${summarizeChoice(columns)}`;
  },
  infer: ({ columns }, { inputs }) => ({
    tables: { table: selectColumns(inputs.table(), columns) },
  }),
  run: ({ columns }, { inputs }) => ({ tables: { table: selectColumns(inputs.table(), columns) } }),

  spark: {
    table({ columns }, { inputs }) {
      const table = inputs.table();
      const kept = chooseColumns(table, columns);
      if (Array.isArray(columns) || !matchesType('number', columns.types)) {
        return method(table.variable, 'select', ...kept.map(({ name }) => columnReference(name)));
      }
      // A rule also keeps the probabilities that only a run can name.
      const dropped = table.columns.filter((field) => !kept.includes(field));
      return method(table.variable, 'drop', ...dropped.map(({ name }) => name));
    },
  },
});
