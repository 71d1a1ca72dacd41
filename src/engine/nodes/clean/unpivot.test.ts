import { expect, test } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { columnCells, makeTable, tableContents } from '../../../../test/support/tables';
import { countSharedRows } from '../../table/row-ids';

const wide = makeTable(
  { id: [1, 2], a: [1, null], b: [0.5, 2], day: ['2024-01-31', null] },
  { day: 'date' },
);
const stack = async (table) => (await runNode('unpivot', { columns: ['a', 'b'] }, table)).table;

// From pandas: melt(ignore_index=False).sort_index(kind='stable').
test('goes row by row, keeps gaps and widens integers', async () => {
  expect(tableContents(await stack(wide))).toEqual({
    id: [1, 1, 2, 2],
    day: ['2024-01-31', '2024-01-31', null, null],
    name: ['a', 'b', 'a', 'b'],
    value: [1, 0.5, null, 2],
  });
});

test('types that do not mix become text, with a warning', async () => {
  const { table, problems } = await runNode('unpivot', { columns: ['a', 'day'] }, wide);
  expect(columnCells(table, 'value')).toEqual(['1', '2024-01-31', null, null]);
  expect(problems.map(({ code }) => code)).toEqual(['mixed-types']);
});

test.each([{ name: 'id' }, { value: 'name' }])('refuses the clash %o', async (names) => {
  const { problems } = await tryNode('unpivot', { columns: ['a'], ...names }, wide);
  expect(problems[0].message).toContain('Two columns would be named');
});

test('a cell is the same row on every branch, and another cell is not', async () => {
  const keep = async (where, table) => (await runNode('filter', { where }, table)).table;
  const long = await stack(wide);
  expect(countSharedRows(await stack(await keep('id = 2', wide)), long)).toBe(2);
  expect(countSharedRows(await keep("name = 'a'", long), await keep("name = 'b'", long))).toBe(0);
});
