import { Eraser } from 'lucide';
import { columnReference, construct } from '../../codegen/python';
import { defineNode, TABLE } from '../../kit/definition';
import { param } from '../../kit/params';
import { reportKeptRows } from '../../kit/spark-steps';
import { summarizeChoice } from '../../kit/summaries';
import { countMissing } from '../../table/columns';
import { chooseColumns, getColumnNames } from '../../table/schema';
import { rowsWhere } from '../../table/select-rows';
import { keepRows } from './kept-rows';

export const dropMissing = defineNode({
  type: 'drop-missing',
  category: 'clean',
  title: 'Drop missing',
  help: 'Removes each row that lacks a value in any of the chosen columns.',
  icon: Eraser,
  keywords: ['dropna', 'null', 'remove'],
  inputs: [TABLE],
  outputs: [TABLE],
  inFolds: 'both',
  learns: false,
  params: {
    columns: param
      .columns({ label: 'Columns', help: 'A row needs a value in each of these to stay.' })
      .default({}),
  },
  summary: ({ columns }) => `Require values in ${summarizeChoice(columns)}`,

  infer({ columns }, { inputs }) {
    chooseColumns(inputs.table(), columns);
    return { tables: { table: inputs.table() } };
  },

  run({ columns }, context) {
    const table = context.inputs.table();
    const hasGap = new Uint8Array(table.rowCount);
    for (const column of chooseColumns(table, columns)) countMissing(column, hasGap);
    const rows = rowsWhere(table.rowCount, (row) => hasGap[row] === 0);
    return keepRows(table, rows, context);
  },

  spark: {
    table({ columns }, { inputs }) {
      const table = inputs.table();
      const subset = chooseColumns(table, columns).map(({ name }) => columnReference(name));
      if (subset.length === 0) return table.variable;
      // Without a subset, dropna parses the names itself, and fails on a backtick.
      const isAll = !table.open && subset.join() === getColumnNames(table).join();
      return construct(`${table.variable.text}.dropna`, { subset: isAll ? undefined : subset });
    },
    report: reportKeptRows,
  },
});
