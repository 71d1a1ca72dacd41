import { expect, test, vi } from 'vitest';
import { runNode } from '../../../test/support/run';
import { makeTable } from '../../../test/support/tables';
import { hashValue } from '../table/hash';
import { takeRows } from '../table/select-rows';
import { answer } from './questions';
import { SortOrders } from './sort-orders';

let asked = 0;

function ask(table, name, args, fingerprint = hashValue(asked++)) {
  const subject = {
    fingerprint,
    type: 'load',
    params: {},
    inputs: {},
    output: { tables: { table } },
  };
  return answer({ name, args: { port: 'table', ...args }, subject }, new AbortController());
}

const page = (table, window = {}, fingerprint?) =>
  ask(table, 'page', { firstRow: 0, rows: 99, firstColumn: 0, columns: 9, ...window }, fingerprint);
const people = makeTable({ name: ['Di', 'Al', null, 'Bo'], age: [30, null, 20, 30] });

test('gives a window of rows and columns, cut at the edges', () => {
  expect(page(people, { firstRow: 2, firstColumn: 1 })).toEqual({
    positions: [2, 3],
    cells: [[20], [30]],
  });
  expect(page(people, { firstRow: 9 }).cells).toEqual([]);
});

test('sorts stably with missing values last, and keeps the orders of one result apart', () => {
  const order = (column, descending) =>
    page(people, { sort: { column, descending } }, 'f').positions;
  expect(order(1, false)).toEqual([2, 0, 3, 1]);
  expect(order(1, true)).toEqual([0, 3, 2, 1]);
  expect(order(0, false)).toEqual([1, 3, 0, 2]);
});

test('names the levels of an index and the slots of a vector that are on', async () => {
  const indexed = await runNode('string-indexer', { columns: ['name'] }, people);
  const { table } = await runNode('one-hot', { columns: ['name'] }, indexed.table);
  expect(page(table, { firstColumn: 2, rows: 1 }).cells).toEqual([
    [
      { kind: 'index', code: 2, level: 'Di' },
      { kind: 'vector', slots: [['name=Di', 1]], more: false },
    ],
  ]);
});

test('cuts wide vectors and long text short, but not for copying', async () => {
  const numbers = Array.from({ length: 40 }, (_, i) => i);
  const wide = makeTable({
    essay: ['x'.repeat(999)],
    ...Object.fromEntries(numbers.map((i) => [`c${i}`, [i]])),
  });
  const { table } = await runNode('assemble', { columns: { types: ['numeric'] } }, wide);
  const [shown] = page(table, { columns: 99 }).cells;
  expect([shown[0].start.length, shown[41].slots.length, shown[41].more]).toEqual([300, 16, true]);
  const [whole] = page(table, { columns: 99, whole: true }).cells;
  expect([whole[0].length, JSON.parse(whole[41])]).toEqual([999, numbers]);
});

test('refuses to hand over a whole large table', () => {
  const large = takeRows(people, new Uint32Array(300_000));
  expect(() => page(large, { rows: 300_000 })).toThrow(/600,000 cells.*Save node/);
});

test('profiles only the rows that the table selects', () => {
  const some = takeRows(people, Uint32Array.of(1, 2, 3, 3));
  const [name, age] = ask(some, 'profiles', { columns: [0, 1] });
  expect(name).toMatchObject({
    missing: 1,
    distribution: {
      distinct: 2,
      top: [
        { value: 'Bo', count: 2 },
        { value: 'Al', count: 1 },
      ],
    },
  });
  expect(age).toMatchObject({
    missing: 1,
    distribution: { min: 20, max: 30, counts: [1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2] },
  });
});

test('forgets the least recently used order once the bytes run out', () => {
  const orders = new SortOrders(80);
  const sorted = vi.fn();
  for (const key of 'abacab') orders.get(key, () => (sorted(key), new Uint32Array(10)));
  expect(sorted.mock.calls.join('')).toBe('abcb');
});
