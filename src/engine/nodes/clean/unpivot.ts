import { TableRowsSplit } from 'lucide';
import { fail } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { construct, sqlName } from '../../codegen/python';
import { unsupported } from '../../codegen/unsupported';
import { defineNode, TABLE } from '../../kit/definition';
import { param } from '../../kit/params';
import { summarizeChoice } from '../../kit/summaries';
import { sparkCast } from '../../sql/expressions/spark';
import { allocateShared, checkTableBytes } from '../../table/buffers';
import { buildTextData } from '../../table/cells';
import type { ScalarData } from '../../table/columns';
import { createOpaqueLineage, getLineage } from '../../table/lineage';
import { withUnpivotedOrigins } from '../../table/origins';
import { chooseColumns, DISCRETE_TYPES, lookUpColumn, type ColumnChoice } from '../../table/schema';
import { takeColumnRows, takeRows } from '../../table/select-rows';
import { concatColumns, findWidestType } from '../../table/stack';
import type { Column, Field, Schema, ValueType } from '../../table/types';
import { widen } from './widen';

interface Unpivot {
  columns: ColumnChoice;
  name: string;
  value: string;
}

interface Layout<T> {
  stacked: T[];
  kept: T[];
  /** The columns for the names and for the values. */
  made: [Field, Field & { type: ValueType }];
  label?: string;
}

function planLayout<T extends Field>(
  params: Unpivot,
  schema: Schema & { columns: T[] },
): Layout<T> {
  const stacked = chooseColumns<T>(schema, params.columns, { types: DISCRETE_TYPES });
  if (stacked.length === 0)
    fail('bad-parameter', 'Choose the columns to stack.', { param: 'columns' });
  const chosen = new Set<Field>(stacked);
  const kept = (schema.columns as T[]).filter((column) => !chosen.has(column));
  for (const key of ['name', 'value'] as const) {
    if (params.name !== params.value && !kept.some(({ name }) => name === params[key])) continue;
    fail('bad-parameter', `Two columns would be named "${params[key]}". Choose another name.`, {
      param: key,
    });
  }
  const widest = findWidestType(stacked.map(({ type }) => type));
  const type = widest === undefined || widest === 'index' ? 'text' : (widest as ValueType);
  const createField = (
    name: string,
    own: ValueType,
    reads: Field[],
  ): Field & { type: ValueType } => {
    const lineage = createOpaqueLineage(
      { name, type: own },
      'unpivot',
      lookUpColumn(schema, name) && 'all',
    );
    return { name, type: own, lineage: { ...lineage, reads: reads.map(getLineage) } };
  };
  return {
    stacked,
    kept,
    made: [createField(params.name, 'text', []), createField(params.value, type, stacked)],
    label: kept.find(({ name }) => name === schema.label)?.name,
  };
}

export const unpivot = defineNode({
  type: 'unpivot',
  category: 'clean',
  title: 'Unpivot',
  help: 'Makes a table long: each row becomes one row for each chosen column, also where that is missing. The other columns are repeated.',
  icon: TableRowsSplit,
  keywords: ['melt', 'pivot_longer', 'gather', 'reshape', 'long'],
  inputs: [TABLE],
  outputs: [TABLE],
  learns: false,
  inFolds: false,
  params: {
    columns: param.columns({
      label: 'Columns to stack',
      help: 'Types are widened. Those that do not mix become text.',
      types: DISCRETE_TYPES,
    }),
    name: param
      .text({ label: 'Names go in', help: 'The new column for their names.' })
      .default('name'),
    value: param
      .text({ label: 'Values go in', help: 'The new column for their values.' })
      .default('value'),
  },
  testParams: { columns: ['x', 'n'] },
  summary: ({ columns }) => `Stack ${summarizeChoice(columns)}`,

  infer(params, context) {
    const schema = context.inputs.table();
    const { stacked, kept, made, label } = planLayout(params, schema);
    const types = [...new Set(stacked.map(({ type }) => type))];
    if (!findWidestType(types)) {
      const examples = types.map(
        (type) => `"${stacked.find((each) => each.type === type)?.name}" is ${type}`,
      );
      context.warn('mixed-types', `${examples.join(' and ')}, so "${params.value}" becomes text.`, {
        param: 'columns',
      });
    }
    const { open, pivotType } = schema;
    return { tables: { table: { columns: [...kept, ...made], label, open, pivotType } } };
  },

  async run(params, context) {
    const table = context.inputs.table();
    const { stacked, kept, made, label } = planLayout<Column>(params, table);
    const rowCount = table.rowCount * stacked.length;
    checkTableBytes(rowCount * (kept.length + 3) * 8, `A table of ${pluralize(rowCount, 'row')}`);
    const parts: ScalarData[] = [];
    for (const column of stacked) {
      context.checkCancelled();
      const own = column as Field & ScalarData;
      parts.push(await widen(own, made[1].type, context));
    }
    const [rows, positions, cells] = [0, 1, 2].map(() => allocateShared(Uint32Array, rowCount));
    for (let i = 0; i < rowCount; i++) {
      rows[i] = Math.floor(i / stacked.length);
      positions[i] = i % stacked.length;
      cells[i] = positions[i] * table.rowCount + rows[i];
    }
    const names = stacked.map(({ name }) => name);
    const columns = [
      ...takeRows({ columns: kept, rowCount: table.rowCount }, rows).columns,
      { ...made[0], ...takeColumnRows(buildTextData(names), positions) },
      { ...made[1], ...takeColumnRows(concatColumns(parts), cells) },
    ];
    return {
      tables: { table: withUnpivotedOrigins({ columns, rowCount, label }, { table, rows }, names) },
    };
  },

  spark: {
    table(params, { inputs }) {
      const table = inputs.table();
      if (table.open && !Array.isArray(params.columns))
        unsupported(
          'On Spark a rule cannot choose among columns that only a run can name. List the columns.',
        );
      const { stacked, made } = planLayout(params, table);
      const { type } = made[1];
      const cells = stacked.map((field): [string, string] => {
        if (field.type === 'index')
          unsupported(
            `On Spark the index "${field.name}" cannot be stacked. Unpivot first, then encode.`,
          );
        return [field.name, field.type === type ? sqlName(field.name) : sparkCast(field, type)];
      });
      return construct(
        'unpivot_table',
        { cells: new Map(cells), name: params.name, value: params.value },
        table.variable,
      );
    },
  },
});
