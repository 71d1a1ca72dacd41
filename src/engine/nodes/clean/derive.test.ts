import { expect, test } from 'vitest';
import { replayedCells } from '../../../../test/support/replay';
import { runNode } from '../../../../test/support/run';
import { columnCells, makeTable, tableContents } from '../../../../test/support/tables';

const input = makeTable({ a: [6, 1, null], A: [2, 0, 1] });

test('replaces a column in place, tells names apart by case and counts new gaps', async () => {
  const { table, problems } = await runNode('derive', { name: 'a', expression: 'a / A' }, input);
  expect(Object.entries(tableContents(table))).toEqual([
    ['a', [3, null, null]],
    ['A', [2, 0, 1]],
  ]);
  expect(problems).toMatchObject([{ code: 'new-missing-values' }]);
  expect(problems[0].message).toMatch(/in 1 row .* row 2/);
});

test('makes a constant, and works on no rows', async () => {
  const params = { name: 'c', expression: "'x'" };
  expect(columnCells((await runNode('derive', params, input)).table, 'c')).toEqual(['x', 'x', 'x']);
  expect(columnCells((await runNode('derive', params, makeTable({ a: [] }))).table, 'c')).toEqual(
    [],
  );
});

test('is replayed on numbers where it was fitted on integers, without rounding', async () => {
  const doubled = await runNode('derive', { name: 'c', expression: 'a * 2' }, input);
  expect(await replayedCells(doubled.table, 'c', makeTable({ a: [1.25] }))).toEqual([2.5]);
  const named = await runNode('derive', { name: 'c', expression: "'n' || a" }, input);
  expect(await replayedCells(named.table, 'c', makeTable({ a: [1] }, { a: 'number' }))).toEqual([
    'n1',
  ]);
});
