import { Split } from 'lucide';
import { fail, type Reporter } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { assign, call, construct } from '../../codegen/python';
import { defineNode, TABLE } from '../../kit/definition';
import { param } from '../../kit/params';
import { countOutputRows, noteIfRowsDiffer } from '../../kit/spark-steps';
import { countMissing, getCodes, isNumeric, type ScalarData } from '../../table/columns';
import { computeLevels } from '../../table/levels';
import { DISCRETE_TYPES, findColumn } from '../../table/schema';
import { rowsWhere, takeRows } from '../../table/select-rows';
import { withSplitKeys, type SplitRule } from '../../table/split-keys';
import type { Field, Table } from '../../table/types';
import {
  findStrata,
  splitAtRandom,
  splitGroups,
  splitInOrder,
  splitStratified,
  type IsTraining,
} from './choose-rows';
import { adviseOnOrder } from './text-order';

interface SplitParams extends SplitRule {
  ratio: number;
  seed: number;
  stratify?: string;
}

function checkOrder(column: Field & ScalarData, reporter: Reporter): void {
  const { name } = column;
  const missing = countMissing(column);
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
  if (!isNumeric(column)) adviseOnOrder(column, computeLevels(column).values.map(String), reporter);
}

/** `table` has the keys of this split. */
function chooseTrainingRows(table: Table, params: SplitParams): IsTraining {
  const { ratio, seed, stratify, groupBy, orderBy } = params;
  const { group, time } = table.split ?? {};
  const groups = group && groupBy !== undefined ? getCodes(group) : undefined;
  if (time && orderBy !== undefined) return splitInOrder(getCodes(time), ratio, groups);
  const strata =
    stratify === undefined ? undefined : findStrata(findColumn(table, stratify) as ScalarData);
  if (groups) return splitGroups(table, groups, ratio, seed, strata);
  return strata ? splitStratified(table, strata, ratio, seed) : splitAtRandom(table, ratio, seed);
}

function warnIfEmpty(train: number, test: number, params: SplitParams, reporter: Reporter): void {
  const key = params.orderBy ?? params.groupBy;
  const isKeptWhole = key !== undefined && params.ratio > 0 && params.ratio < 1 && train + test > 1;
  const reason = isKeptWhole ? ` Rows with the same "${key}" stay together.` : '';
  const rows = pluralize(train + test, 'row');
  if (train === 0)
    reporter.warn('empty-table', `The training set got none of the ${rows}.${reason}`);
  if (test === 0) reporter.warn('empty-table', `The test set got none of the ${rows}.${reason}`);
}

export const split = defineNode({
  type: 'split',
  category: 'split',
  title: 'Split',
  help: 'Sets rows aside for testing. A plain split picks the rows that PySpark’s randomSplit picks on one partition.',
  icon: Split,
  keywords: ['train', 'test', 'partition', 'holdout', 'sample', 'group', 'time'],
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
        help: 'Each value of this column, or each range of a quantity, is divided in the same ratio.',
        types: DISCRETE_TYPES,
      })
      .optional(),
    groupBy: param
      .column({
        label: 'Keep together by',
        help: 'All rows with the same value, such as those of one customer, go to the same side and the same fold.',
        types: DISCRETE_TYPES,
      })
      .optional(),
    orderBy: param
      .column({
        label: 'Test on the latest by',
        help: 'The last rows in the order of this column are the test set, and folds go forward in time.',
        types: DISCRETE_TYPES,
      })
      .optional(),
  },

  summary({ ratio, stratify, groupBy, orderBy }) {
    const how = [
      orderBy !== undefined && `by ${orderBy}`,
      stratify !== undefined && `within ${stratify}`,
      groupBy !== undefined && `keeping each ${groupBy} together`,
    ].filter(Boolean);
    const share = Math.round(ratio * 100);
    return `${share} : ${100 - share} ${how.join(', ') || 'at random'}`;
  },

  infer(params, { inputs }) {
    const schema = inputs.table();
    if (params.stratify !== undefined && params.orderBy !== undefined) {
      fail('bad-parameter', 'A split is either stratified or ordered. Clear one of the two.', {
        param: 'orderBy',
      });
    }
    for (const key of ['stratify', 'groupBy', 'orderBy'] as const) {
      const name = params[key];
      if (name !== undefined) findColumn(schema, name, { param: key, types: DISCRETE_TYPES });
    }
    return { tables: { train: schema, test: schema } };
  },

  run(params, context) {
    const table = withSplitKeys(context.inputs.table(), params);
    if (params.orderBy !== undefined)
      checkOrder(findColumn(table, params.orderBy) as Field & ScalarData, context);
    const isTraining = chooseTrainingRows(table, params);
    const train = takeRows(table, rowsWhere(table.rowCount, isTraining));
    const test = takeRows(
      table,
      rowsWhere(table.rowCount, (row) => !isTraining(row)),
    );
    warnIfEmpty(train.rowCount, test.rowCount, params, context);
    return { tables: { train, test } };
  },

  spark: {
    statements({ ratio, seed, stratify, groupBy, orderBy }, { inputs, variable }) {
      const table = inputs.table().variable;
      let parts = construct('random_split', { ratio, seed }, table);
      if (stratify !== undefined)
        parts = construct('stratified_split', { by: stratify, ratio, seed }, table);
      if (groupBy !== undefined)
        parts = construct('grouped_split', { by: groupBy, ratio, seed, stratify }, table);
      if (orderBy !== undefined)
        parts = construct('ordered_split', { by: orderBy, ratio, group: groupBy }, table);
      return [assign(`${variable('train').text}, ${variable('test').text}`, parts)];
    },
    async report(params, context) {
      const table = context.inputs.table();
      const order = params.orderBy === undefined ? undefined : findColumn(table, params.orderBy);
      if (order?.type === 'text' || order?.type === 'index') {
        const probe = call('list_ordered_values', table.variable, order.name);
        adviseOnOrder(order, await context.ask<string[]>(probe), context);
      }
      const train = await countOutputRows(context, 'train');
      warnIfEmpty(train, await countOutputRows(context, 'test'), params, context);
      await noteIfRowsDiffer(context);
      return {};
    },
  },
});
