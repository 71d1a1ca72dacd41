import { expect, test } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { makeTable, tableContents } from '../../../../test/support/tables';

const input = makeTable({ k: ['b', null, 'a', 'b', 'b', 'a'], n: [1, 5, null, 4, 1, null] });
const functions = ['count', 'distinct', 'sum', 'mean', 'min', 'max', 'std', 'median'];
const measures = [
  { function: 'count' },
  ...functions.map((name) => ({ function: name, column: 'n' })),
];

test('measures each group, in order, with the missing key last', async () => {
  const { table } = await runNode('aggregate', { by: ['k'], measures }, input);
  expect(tableContents(table)).toEqual({
    k: ['a', 'b', null],
    count: [2, 3, 1],
    count_n: [0, 3, 1],
    distinct_n: [0, 2, 1],
    sum_n: [null, 6, 5],
    mean_n: [null, 2, 5],
    min_n: [null, 1, 5],
    max_n: [null, 4, 5],
    std_n: [null, expect.closeTo(Math.sqrt(3), 12), null],
    median_n: [null, 1, 5],
  });
  expect(table.columns.slice(0, 2).map(({ lineage }) => lineage.kind)).toEqual([
    'loaded',
    'opaque',
  ]);
});

test('without keys gives one row, even of no rows', async () => {
  expect(tableContents((await runNode('aggregate', {}, input)).table)).toEqual({ count: [6] });
  expect(tableContents((await runNode('aggregate', {}, makeTable({ a: [] }))).table)).toEqual({
    count: [0],
  });
});

test('sums flags, and copes with infinity', async () => {
  const odd = makeTable({ flag: [true, true, false], x: [1.5, Infinity, 2] });
  const params = {
    measures: [
      { function: 'sum', column: 'flag' },
      { function: 'std', column: 'x' },
    ],
  };
  expect(tableContents((await runNode('aggregate', params, odd)).table)).toEqual({
    sum_flag: [2],
    std_x: [null],
  });
});

test.each([
  [{ measures: [{ function: 'mean' }] }, 'bad-parameter'],
  [{ measures: [{ function: 'mean', column: 'k' }] }, 'wrong-type'],
  [{ by: ['k'], measures: [{ function: 'count', name: 'k' }] }, 'bad-parameter'],
])('refuses %j', async (params, code) => {
  expect((await tryNode('aggregate', params, input)).problems).toMatchObject([{ code }]);
});

// From pandas: groupby('shop')[['week', 'sold']].mean().
test.each([[['week', 'sold']], [{}]])('takes one function over the columns %j', async (columns) => {
  const sales = makeTable({
    shop: [1, 1, 2],
    week: [2, 4, 5],
    note: ['a', 'b', 'c'],
    sold: [1, null, 7],
  });
  const params = { by: ['shop'], measures: [{ function: 'mean', columns }] };
  const { table } = await runNode('aggregate', params, sales);
  expect(tableContents(table)).toEqual({ shop: [1, 2], mean_week: [3, 5], mean_sold: [1, 7] });
});
