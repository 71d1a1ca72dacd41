import { expect, test } from 'vitest';
import { replayedCells } from '../../../../test/support/replay';
import { runNode, tryNode } from '../../../../test/support/run';
import { columnCells, makeTable, tableContents } from '../../../../test/support/tables';

const input = makeTable({ a: [1], b: ['x'] });

test('swaps names in place, also on new rows', async () => {
  const { table } = await runNode('rename', { names: { a: 'b', b: 'a' } }, input);
  expect(Object.entries(tableContents(table))).toEqual([
    ['b', [1]],
    ['a', ['x']],
  ]);
  expect(await replayedCells(table, 'b', makeTable({ a: [7], b: ['y'] }))).toEqual([7]);
});

test('takes any name, but not one twice', async () => {
  const { table } = await runNode('rename', { names: { a: '__proto__' } }, input);
  expect(columnCells(table, '__proto__')).toEqual([1]);
  const { problems } = await tryNode('rename', { names: { a: 'b' } }, input);
  expect(problems[0].message).toMatch(/"a" and "b" would both be named "b"/);
});
