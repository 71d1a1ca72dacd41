import { expect, test } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';

async function cast(cells, to, from?) {
  const { table, problems } = await runNode(
    'cast',
    { types: { x: to } },
    makeTable({ x: cells }, from && { x: from }),
  );
  expect(table.columns[0].type).toBe(to);
  return { cells: columnCells(table, 'x'), messages: problems.map(({ message }) => message) };
}

test('converts what it can without a word', async () => {
  expect(await cast([' 12 ', '9007199254740993', '3.0', '1e3', null], 'integer')).toEqual({
    cells: [12, '9007199254740993', 3, 1000, null],
    messages: [],
  });
  expect(await cast(['Yes', 'no'], 'boolean')).toEqual({ cells: [true, false], messages: [] });
  expect(await cast(['2024-01-31'], 'timestamp', 'date')).toEqual({
    cells: ['2024-01-31T00:00:00'],
    messages: [],
  });
});

test.each([
  [['1', 'n/a', '1,5'], 'number', undefined, [1, null, null], /2 values .* "n\/a" in row 2/],
  [['31/01/2024'], 'date', undefined, [null], /1 value .*to_date/],
  [[2, -1.9], 'integer', undefined, [2, -1], /1 value .*"-1.9" in row 2 is now "-1"/],
  [['1.5'], 'integer', undefined, [1], /"1.5" in row 1 is now "1"/],
  [[0, 1, 7], 'boolean', undefined, [false, true, true], /"7" in row 3/],
  [['9007199254740993'], 'number', 'integer', [9007199254740992], /"9007199254740993"/],
  [['2024-01-31T10:00:00'], 'date', 'timestamp', ['2024-01-31'], /10:00:00/],
])('names the loss in %j as %s', async (cells, to, from, expected, message) => {
  expect(await cast(cells, to, from)).toEqual({
    cells: expected,
    messages: [expect.stringMatching(message)],
  });
});

test('refuses a cast without a meaning', async () => {
  const { problems } = await tryNode(
    'cast',
    { types: { x: 'date' } },
    makeTable({ x: [20240131] }),
  );
  expect(problems[0].message).toMatch(/cannot be converted to date.*to_date/);
});
