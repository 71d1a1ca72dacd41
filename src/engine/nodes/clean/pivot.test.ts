import { expect, test } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { makeTable, tableContents } from '../../../../test/support/tables';
import { getColumnNames } from '../../table/schema';

const sales = makeTable({
  shop: ['b', 'a', 'a', null, 'b', 'a', 'a'],
  week: [10, 2, 2, 2, null, 10, 2],
  sold: [1, 2, null, 4, 5, null, 7],
});
const byShop = { by: ['shop'], column: 'week', value: 'sold' };

// From pandas: groupby(['shop', 'week'], dropna=False).sold.agg(f).unstack(), with min_count=1.
test.each([
  ['sum', [9, null, 4], [null, 1, null], [null, 5, null]],
  ['mean', [4.5, null, 4], [null, 1, null], [null, 5, null]],
  ['count', [2, null, 1], [0, 1, null], [null, 1, null]],
])('%s keeps gaps in the keys, and orders numbers as numbers', async (name, two, ten, missing) => {
  const { table } = await runNode('pivot', { ...byShop, function: name }, sales);
  expect(getColumnNames(table)).toEqual(['shop', '2', '10', '(missing)']);
  expect(tableContents(table)).toEqual({
    shop: ['a', 'b', null],
    2: two,
    10: ten,
    '(missing)': missing,
  });
});

test('counts rows without a value, and names columns by dates', async () => {
  const days = makeTable({ day: ['2024-02-01', '2023-12-31', '2024-02-01'] }, { day: 'date' });
  const { table } = await runNode('pivot', { column: 'day' }, days);
  expect(Object.entries(tableContents(table))).toEqual([
    ['2023-12-31', [1]],
    ['2024-02-01', [2]],
  ]);
});

test('listed values fix the columns, and empty cells can be 0', async () => {
  const { table, problems } = await runNode(
    'pivot',
    { ...byShop, values: ['10', '3'], zeros: true },
    sales,
  );
  expect(getColumnNames(table)).toEqual(['shop', '10', '3']);
  expect(tableContents(table)).toEqual({ shop: ['a', 'b', null], 10: [0, 1, 0], 3: [0, 0, 0] });
  expect(problems[0].message).toContain('"2"');
});

test('a value that is named like a key does not replace it', async () => {
  const input = makeTable({ id: [1, 1, 1], key: ['id', 'key_id', ''], text: ['x', 'y', 'z'] });
  const { table } = await runNode(
    'pivot',
    { by: ['id'], column: 'key', value: 'text', function: 'max' },
    input,
  );
  expect(tableContents(table)).toEqual({
    id: [1],
    '(empty)': ['z'],
    key_key_id: ['x'],
    key_id: ['y'],
  });
});

test('refuses too many columns, and a column in two roles', async () => {
  const ids = makeTable({ id: Array.from({ length: 10_001 }, (_, i) => i) });
  expect((await tryNode('pivot', { column: 'id' }, ids)).problems[0].code).toBe('too-many-columns');
  expect((await tryNode('pivot', { by: ['id'], column: 'id' }, ids)).problems[0].code).toBe(
    'bad-parameter',
  );
});
