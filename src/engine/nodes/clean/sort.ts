import { ArrowDownUp } from 'lucide';
import { call, columnReference } from '../../codegen/python';
import { defineNode, TABLE } from '../../kit/definition';
import { param } from '../../kit/params';
import { summarizeNames } from '../../kit/summaries';
import type { ScalarData } from '../../table/columns';
import { DISCRETE_TYPES, findColumn } from '../../table/schema';
import { takeRows } from '../../table/select-rows';
import { sortRowIndices } from '../../table/sort';

export const sort = defineNode({
  type: 'sort',
  category: 'clean',
  title: 'Sort',
  help: 'Orders the rows. Equal rows keep their order, and missing values come last.',
  icon: ArrowDownUp,
  keywords: ['order by', 'arrange'],
  inputs: [TABLE],
  outputs: [TABLE],
  inFolds: 'both',
  learns: false,
  params: {
    by: param.records(
      {
        label: 'Sort by',
        help: 'Later columns break ties in earlier ones.',
      },
      {
        column: param.column({
          label: 'Column',
          help: 'Text is ordered by its UTF-8 bytes, so capitals come first.',
          types: DISCRETE_TYPES,
        }),
        descending: param.boolean({ label: 'Descending', help: 'Largest first.' }).default(false),
      },
    ),
  },
  testParams: { by: [{ column: 'x' }] },
  summary: ({ by }) =>
    `By ${summarizeNames(by.map(({ column, descending }) => `${column} ${descending ? '↓' : '↑'}`))}`,

  infer({ by }, { inputs }) {
    const schema = inputs.table();
    for (const { column } of by) findColumn(schema, column, { param: 'by', types: DISCRETE_TYPES });
    return { tables: { table: schema } };
  },

  run({ by }, { inputs }) {
    const table = inputs.table();
    const keys = by.map(({ column, descending }) => ({
      data: findColumn(table, column) as ScalarData,
      descending,
    }));
    return { tables: { table: takeRows(table, sortRowIndices(table.rowCount, keys)) } };
  },

  spark: {
    table({ by }, { inputs }) {
      const keys = by.map(({ column, descending }) =>
        call(descending ? 'F.desc_nulls_last' : 'F.asc_nulls_last', columnReference(column)),
      );
      return call('stable_sort', inputs.table().variable, ...keys);
    },
  },
});
