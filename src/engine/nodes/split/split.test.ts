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

const splitCells = async (params, cells, name) => {
  const { tables } = await runNode('split', params, makeTable(cells));
  return [columnCells(tables.train, name), columnCells(tables.test, name)];
};

test.each([
  ['pairs', (i) => `k${i >> 1}`],
  ['triples', (i) => `k${Math.floor(i / 3)}`],
  ['single rows', (i) => `k${i}`],
  ['a quantity', (i) => i * 1.5],
])('a split stratified by %s keeps its ratio', async (_, make) => {
  const [, tested] = await splitCells({ stratify: 'k' }, { k: count(100).map(make) }, 'k');
  expect(tested).toHaveLength(20);
});

test('a quantity is stratified by its deciles', async () => {
  const [, tested] = await splitCells({ stratify: 'n' }, { n: count(200) }, 'n');
  const sizes = count(10).map((bin) => tested.filter((n) => Math.floor(n / 20) === bin).length);
  expect(sizes).toEqual(count(10).map(() => 4));
});

test('the rows of small strata are tested as often as any', async () => {
  const k = count(200).map((i) => (i < 100 ? `k${i}` : 'common'));
  let small = 0;
  for (const seed of count(20)) {
    const [, tested] = await splitCells({ stratify: 'k', seed }, { k }, 'k');
    small += tested.filter((cell) => cell !== 'common').length;
  }
  expect(Math.abs(small / 20 - 20)).toBeLessThan(2);
});

test.each([
  [[1, 1, 1, 2, 2, 2, 3, 3, 3, 4], [4]],
  [
    [1, 1, 1, 1, 1, 1, 1, 2, 2, 2],
    [2, 2, 2],
  ],
  [
    [1, 1, 1, 1, 1, 2, 2, 2, 2, 2],
    [2, 2, 2, 2, 2],
  ],
  [
    [1, 2, 2, 2, 2, 2, 2, 2, 2, 2],
    [2, 2, 2, 2, 2, 2, 2, 2, 2],
  ],
])('an ordered split of %j cuts between two times', async (t, expected) => {
  expect((await splitCells({ orderBy: 't' }, { t }, 't'))[1]).toEqual(expected);
});

test('a grouped split keeps each group whole, and rows without a group apart', async () => {
  const who = count(400).map((i) => (i < 100 ? null : Math.floor(Math.sqrt(i * 40))));
  const [trained, tested] = await splitCells({ groupBy: 'who' }, { who, n: count(400) }, 'who');
  expect([...new Set(tested.filter((cell) => trained.includes(cell)))]).toEqual([null]);
  // The largest group has 7 rows.
  expect(Math.abs(tested.length - 80)).toBeLessThanOrEqual(3);
});

test('a grouped split can be stratified or ordered', async () => {
  const who = count(200).map((i) => i >> 1);
  const cells = {
    who,
    y: who.map((n) => Number(n < 10)),
    t: count(200).map((i) => (i % 2 ? 500 - i : i)),
  };
  const [, classes] = await splitCells({ groupBy: 'who', stratify: 'y' }, cells, 'y');
  expect([classes.length, classes.filter(Boolean).length]).toEqual([40, 4]);
  const [, latest] = await splitCells({ groupBy: 'who', orderBy: 't' }, cells, 'who');
  expect(latest).toEqual(who.slice(160));
});

test.each([
  [['W1', 'W2', 'W10']],
  [['Feb 2022', 'Mar 2022', 'Apr 2023']],
  [['March 2022', 'May 2022', 'June 2022']],
  [['11/2022', '12/2022', '01/2023']],
  [['2022-W9', '2022-W10', '2023-W1']],
  [['Q3 2022', 'Q4 2022', 'Q1 2023']],
])('%j is ordered as text, and the fix orders it in time', async (t) => {
  const [table, params] = [makeTable({ t, n: count(3) }), { orderBy: 't', ratio: 0.67 }];
  const [{ code, fix }] = (await runNode('split', params, table)).problems;
  expect(code).toBe('ordered-by-text');
  const fixed = await runNode('split', params, (await runNode(fix.type, fix.params, table)).table);
  expect([fixed.problems, columnCells(fixed.tables.test, 'n')]).toEqual([[], [2]]);
});

test.each([
  [['W01', 'W02', 'W10']],
  [['2022-11', '2022-12', '2023-01']],
  [['2022Q4', '2023Q1', '2023Q2']],
])('%j sorts rightly as text', async (t) => {
  expect((await runNode('split', { orderBy: 't' }, makeTable({ t }))).problems).toEqual([]);
});
