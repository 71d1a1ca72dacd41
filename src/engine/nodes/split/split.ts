import { Split } from 'lucide';
import { fail, type Reporter } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { assign, construct } from '../../codegen/python';
import { defineNode, TABLE } from '../../kit/definition';
import { param } from '../../kit/params';
import { countOutputRows, noteIfRowsDiffer } from '../../kit/spark-steps';
import { drawUniformPerRow, rankWithinGroups } from '../../learn/draws';
import { countMissing, type ScalarData } from '../../table/columns';
import { computeLevels } from '../../table/levels';
import { DISCRETE_TYPES, findColumn } from '../../table/schema';
import { rowsWhere, takeRows } from '../../table/select-rows';
import { sortRowIndices } from '../../table/sort';
import type { Table } from '../../table/types';

type IsTraining = (row: number) => boolean;

function splitAtRandom(table: Table, ratio: number, seed: number): IsTraining {
  const draws = drawUniformPerRow(table, seed);
  // PySpark divides each weight by their sum, which in doubles need not be 1.
  const bound = ratio / (ratio + (1 - ratio));
  return (row) => draws[row] < bound;
}

function splitStratified(table: Table, name: string, ratio: number, seed: number): IsTraining {
  const { codes, counts, missing } = computeLevels(findColumn(table, name) as ScalarData);
  const ranks = rankWithinGroups(drawUniformPerRow(table, seed), codes);
  return (row) => ranks[row] < Math.round((counts[codes[row]] ?? missing) * ratio);
}

function splitInOrder(table: Table, name: string, ratio: number): IsTraining {
  const data = findColumn(table, name) as ScalarData;
  const missing = countMissing(data);
  if (missing > 0) {
    fail(
      'missing-values',
      `"${name}" has ${pluralize(missing, 'missing value')}, so those rows cannot be ordered.`,
      {
        fix: {
          kind: 'insert-before',
          label: 'Drop those rows',
          type: 'drop-missing',
          params: { columns: [name] },
        },
      },
    );
  }
  const isEarly = new Uint8Array(table.rowCount);
  for (const row of sortRowIndices(table.rowCount, [{ data }]).subarray(
    0,
    Math.round(table.rowCount * ratio),
  ))
    isEarly[row] = 1;
  return (row) => isEarly[row] === 1;
}

function warnIfEmpty(
  part: Pick<Table, 'rowCount'>,
  name: string,
  total: number,
  reporter: Reporter,
): void {
  if (part.rowCount === 0)
    reporter.warn('empty-table', `The ${name} set got none of the ${pluralize(total, 'row')}.`);
}

export const split = defineNode({
  type: 'split',
  category: 'split',
  title: 'Split',
  help: 'Sets rows aside for testing. A plain split picks the rows that PySpark’s randomSplit picks on one partition.',
  icon: Split,
  keywords: ['train', 'test', 'partition', 'holdout', 'sample'],
  inputs: [TABLE],
  outputs: [
    { name: 'train', kind: 'table' },
    { name: 'test', kind: 'table' },
  ],
  learns: false,
  inFolds: false,
  params: {
    ratio: param
      .number({ label: 'Share for training', help: 'The rest is the test set.', min: 0, max: 1 })
      .default(0.8),
    seed: param.seed(),
    stratify: param
      .column({
        label: 'Stratify by',
        help: 'Each value of this column is divided in the same ratio.',
        types: DISCRETE_TYPES,
      })
      .optional(),
    orderBy: param
      .column({
        label: 'Test on the latest by',
        help: 'The last rows in the order of this column are the test set.',
        types: DISCRETE_TYPES,
      })
      .optional(),
  },

  summary({ ratio, stratify, orderBy }) {
    const how =
      orderBy === undefined
        ? stratify === undefined
          ? 'at random'
          : `within ${stratify}`
        : `by ${orderBy}`;
    return `${Math.round(ratio * 100)} : ${100 - Math.round(ratio * 100)} ${how}`;
  },

  infer({ stratify, orderBy }, { inputs }) {
    const schema = inputs.table();
    if (stratify !== undefined && orderBy !== undefined) {
      fail('bad-parameter', 'A split is either stratified or ordered. Clear one of the two.', {
        param: 'orderBy',
      });
    }
    if (stratify !== undefined)
      findColumn(schema, stratify, { param: 'stratify', types: DISCRETE_TYPES });
    if (orderBy !== undefined)
      findColumn(schema, orderBy, { param: 'orderBy', types: DISCRETE_TYPES });
    return { tables: { train: schema, test: schema } };
  },

  run({ ratio, seed, stratify, orderBy }, context) {
    const table = context.inputs.table();
    let isTraining: IsTraining;
    if (orderBy !== undefined) isTraining = splitInOrder(table, orderBy, ratio);
    else if (stratify !== undefined) isTraining = splitStratified(table, stratify, ratio, seed);
    else isTraining = splitAtRandom(table, ratio, seed);
    const train = takeRows(table, rowsWhere(table.rowCount, isTraining));
    const test = takeRows(
      table,
      rowsWhere(table.rowCount, (row) => !isTraining(row)),
    );
    warnIfEmpty(train, 'training', table.rowCount, context);
    warnIfEmpty(test, 'test', table.rowCount, context);
    return { tables: { train, test } };
  },

  spark: {
    statements({ ratio, seed, stratify, orderBy }, { inputs, variable }) {
      const table = inputs.table().variable;
      let parts = construct('random_split', { ratio, seed }, table);
      if (stratify !== undefined)
        parts = construct('stratified_split', { by: stratify, ratio, seed }, table);
      if (orderBy !== undefined) parts = construct('ordered_split', { by: orderBy, ratio }, table);
      return [assign(`${variable('train').text}, ${variable('test').text}`, parts)];
    },
    async report(_, context) {
      const [train, test] = [
        await countOutputRows(context, 'train'),
        await countOutputRows(context, 'test'),
      ];
      warnIfEmpty({ rowCount: train }, 'training', train + test, context);
      warnIfEmpty({ rowCount: test }, 'test', train + test, context);
      await noteIfRowsDiffer(context);
      return {};
    },
  },
});
