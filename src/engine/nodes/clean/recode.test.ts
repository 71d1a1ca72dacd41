import { expect, test } from 'vitest';
import { runNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';

const run = (cells, values, types = {}) =>
  runNode('recode', { column: 'x', values }, makeTable({ x: cells }, types));

test.each([
  [['a', 'b', null, 'toString'], { a: 'b', b: 'a' }, 'text', ['b', 'a', null, 'toString']],
  [['a', 'n/a', '?'], { 'n/a': null, '?': '' }, 'text', ['a', null, null]],
  [[1, 99, 2], { '99.0': null, 2: '3' }, 'integer', [1, null, 3]],
  [[1, 2], { 1: 0.5 }, 'number', [0.5, 2]],
  [[1, 2, null], { 1: 'low' }, 'text', ['low', '2', null]],
  [[true, false], { true: false }, 'boolean', [false, false]],
  [[true, false], { true: 'yes', false: 'no' }, 'text', ['yes', 'no']],
])('recodes %j by %j', async (cells, values, type, expected) => {
  const { table } = await run(cells, values);
  expect([table.columns[0].type, columnCells(table, 'x')]).toEqual([type, expected]);
});

test('keeps dates, and every digit of long integers', async () => {
  const days = await run(['1900-01-01', '2024-01-31'], { '1900-01-01': null }, { x: 'date' });
  expect(columnCells(days.table, 'x')).toEqual([null, '2024-01-31']);
  const ids = await run(
    ['9007199254740993', '9007199254740992'],
    { '9007199254740993': 1 },
    { x: 'integer' },
  );
  expect(columnCells(ids.table, 'x')).toEqual([1, '9007199254740992']);
});

test('suggests merges, and has no more once they are accepted', async () => {
  const cells = ['north', 'North', 'NORTH ', 'N.', 'south', 'south', 'South', 'A', 'A-'];
  const [{ fix }] = (await run(cells, { 'N.': 'North' })).problems;
  expect(fix.value).toEqual({ 'N.': 'North', north: 'North', 'NORTH ': 'North', South: 'south' });
  expect((await run(cells, fix.value)).problems).toEqual([]);
});

test('says which listed values no row has', async () => {
  expect((await run(['a'], { A: 'b' })).problems[0].message).toBe('No row of "x" has "A".');
});
