import { Pipette } from 'lucide';
import { fail } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { construct } from '../../codegen/python';
import { defineNode, TABLE } from '../../kit/definition';
import { param } from '../../kit/params';
import { noteIfRowsDiffer, reportKeptRows } from '../../kit/spark-steps';
import { drawUniformPerRow, rankWithinGroups } from '../../learn/draws';
import { rowsWhere } from '../../table/select-rows';
import { keepRows } from './kept-rows';

const DEFAULT_ROWS = 1000;

export const sample = defineNode({
  type: 'sample',
  category: 'clean',
  title: 'Sample',
  help: 'Keeps rows chosen at random, in their order and without repeats.',
  icon: Pipette,
  keywords: ['random', 'subset', 'subsample', 'fewer rows'],
  inputs: [TABLE],
  outputs: [TABLE],
  learns: false,
  inFolds: 'training',
  params: {
    rows: param
      .integer({
        label: 'Rows',
        help: 'A smaller table stays whole. Default: 1,000, unless a share is set.',
        min: 1,
      })
      .optional(),
    fraction: param
      .number({
        label: 'Or a share',
        help: '0.1 keeps a tenth, to the nearest row.',
        min: 0,
        max: 1,
      })
      .optional(),
    seed: param.seed(),
  },
  summary: ({ rows = DEFAULT_ROWS, fraction }) =>
    fraction === undefined
      ? `${pluralize(rows, 'row')} at random`
      : `${Number((fraction * 100).toPrecision(6))}% at random`,

  infer({ rows, fraction }, { inputs }) {
    if (rows !== undefined && fraction !== undefined)
      fail('bad-parameter', 'Set a number of rows or a share, but not both.', {
        param: 'fraction',
      });
    return { tables: { table: inputs.table() } };
  },

  run({ rows = DEFAULT_ROWS, fraction, seed }, context) {
    const table = context.inputs.table();
    const wanted = fraction === undefined ? rows : Math.round(table.rowCount * fraction);
    const ranks = rankWithinGroups(drawUniformPerRow(table, seed), new Int32Array(table.rowCount));
    return keepRows(
      table,
      rowsWhere(table.rowCount, (row) => ranks[row] < wanted),
      context,
    );
  },

  spark: {
    table: ({ rows = DEFAULT_ROWS, fraction, seed }, { inputs }) =>
      construct(
        'sample_rows',
        fraction === undefined ? { rows, seed } : { fraction, seed },
        inputs.table().variable,
      ),
    async report(params, context) {
      await noteIfRowsDiffer(context);
      return reportKeptRows(params, context);
    },
  },
});
