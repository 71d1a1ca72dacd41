import { expect, test } from 'vitest';
import { makeTable } from '../../../test/support/tables';
import { readPage } from './page';
import { searchRows } from './search';

const table = makeTable(
  {
    town: ['Köln', null, 'a.b', 'KÖLN-Süd'],
    price: [12.5, 7, null, -3],
    at: [null, '2024-01-31T10:15:00', null, null],
    paid: [true, null, false, null],
  },
  { at: 'timestamp' },
);

test.each([
  ['köln', [0, 3]],
  ['.', [0, 2]],
  ['2.5', [0]],
  ['31 10:15', [1]],
  ['TRUE', [0]],
  ['null', []],
])('finds "%s" in cells of any type', (text, rows) => {
  expect([...searchRows(table, text)]).toEqual(rows);
});

test('found rows can be sorted, and keep their numbers', () => {
  const window = { firstRow: 0, rows: 10, firstColumn: 1, columns: 1, search: 'köln' };
  const page = readPage(table, { ...window, sort: { column: 1, descending: false } }, 'towns');
  expect(page).toEqual({ positions: [3, 0], cells: [[-3], [12.5]] });
});
