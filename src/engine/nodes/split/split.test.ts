import { expect, test } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';

const count = (length) => Array.from({ length }, (_, i) => i);
const mixed = makeTable({
  k: count(30).map((i) => ['b', 'a', null, 'é', 'Z'][i % 5]),
  v: count(30).map((i) => [2.5, null, -1][i % 3]),
  n: count(30),
});

// From PySpark 4.3: randomSplit([ratio, 1 - ratio], seed) on one partition.
test.each([
  [0.7, 42, [2, 3, 4, 11, 13, 14, 15, 16, 18, 20, 25, 26, 29]],
  [0.5, -3, [3, 4, 6, 7, 9, 10, 11, 12, 16, 18, 20, 21, 24, 25, 26, 27]],
])('ratio %d and seed %d pick the rows that PySpark picks', async (ratio, seed, expected) => {
  const { tables } = await runNode('split', { ratio, seed }, mixed);
  expect(columnCells(tables.test, 'n')).toEqual(expected);
  expect(columnCells(tables.train, 'n')).toEqual(count(30).filter((n) => !expected.includes(n)));
});

test('shares the buffers of its input', async () => {
  const { tables } = await runNode('split', {}, mixed);
  expect(tables.train.columns[2].values).toBe(mixed.columns[2].values);
});

test('a stratified split divides each class, and the missing one, in the ratio', async () => {
  const y = count(100).map((i) => (i < 10 ? 'rare' : i < 30 ? null : 'common'));
  const { tables } = await runNode('split', { stratify: 'y' }, makeTable({ y, n: count(100) }));
  const tested = columnCells(tables.test, 'y');
  expect(
    ['rare', null, 'common'].map((value) => tested.filter((cell) => cell === value).length),
  ).toEqual([2, 4, 14]);
});

test('an ordered split tests on the latest rows, and refuses rows without a time', async () => {
  const day = ['2024-03-01', '2024-01-01', '2024-04-01', '2024-02-01'];
  const { tables } = await runNode(
    'split',
    { ratio: 0.5, orderBy: 'day' },
    makeTable({ day }, { day: 'date' }),
  );
  expect(columnCells(tables.test, 'day')).toEqual(['2024-03-01', '2024-04-01']);
  expect((await tryNode('split', { orderBy: 'v' }, mixed)).problems).toMatchObject([
    { code: 'missing-values' },
  ]);
});
