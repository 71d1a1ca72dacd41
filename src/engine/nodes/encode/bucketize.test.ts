import { expect, test } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';

test('a bucket includes its lower end, and the last its upper end too', async () => {
  const { table, result } = await runNode(
    'bucketize',
    { column: 'x', splits: [0, 18, 65] },
    makeTable({ x: [0, 17.9, 18, 65, null] }),
  );
  expect(columnCells(table, 'x_index')).toEqual([0, 0, 1, 1, null]);
  expect(result.levels.x).toEqual(['[0, 18)', '[18, 65]']);
});

test('refuses a value outside the boundaries unless the ends are open', async () => {
  const table = makeTable({ x: [-5, 1, 99] });
  const closed = await tryNode('bucketize', { column: 'x', splits: [0, 1, 2] }, table);
  expect(closed.problems[0].message).toContain('2 values outside 0 to 2');
  const open = await runNode('bucketize', { column: 'x', splits: ['-Infinity', 1, 'inf'] }, table);
  expect(columnCells(open.table, 'x_index')).toEqual([0, 1, 1]);
});

// From PySpark 4.3: QuantileDiscretizer with relativeError 0.
test.each([
  [3, [null, 4, 7, null]],
  [4, [null, 3, 5, 8, null]],
])('cuts %d buckets where MLlib does', async (buckets, splits) => {
  const { result } = await runNode(
    'bucketize',
    { column: 'x', buckets },
    makeTable({ x: [5, 1, 9, 3, 7, 2, 8, 4, 6, 10] }),
  );
  expect(result.splits).toEqual(splits);
});

test.each([
  [{}],
  [{ splits: [0, 2, 1] }],
  [{ splits: [0, 'one', 2] }],
  [{ splits: [0, 1, 2], buckets: 2 }],
])('refuses %j', async (params) => {
  expect(
    (await tryNode('bucketize', { column: 'x', ...params }, makeTable({ x: [1] }))).problems,
  ).toMatchObject([{ code: 'bad-parameter' }]);
});
