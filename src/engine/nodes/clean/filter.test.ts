import { expect, test } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';

const input = makeTable({ n: [1, null, 3, 4], text: ['a', 'b', 'a', null] });

test('keeps the rows where the condition is true, over the same buffers', async () => {
  const first = await runNode('filter', { where: 'n > 1' }, input);
  expect(first.table.columns[0].values).toBe(input.columns[0].values);
  const second = await runNode('filter', { where: "NOT text = 'b'" }, first.table);
  expect(columnCells(second.table, 'n')).toEqual([3]);
});

test('keeps the order of many rows', async () => {
  const n = Array.from({ length: 300_000 }, (_, row) => row + 0.5);
  const { table } = await runNode('filter', { where: 'n % 100000 = 7.5' }, makeTable({ n }));
  expect(columnCells(table, 'n')).toEqual([7.5, 100_007.5, 200_007.5]);
});

test('needs a condition', async () => {
  const { problems } = await tryNode('filter', { where: 'n + 1' }, input);
  expect(problems).toMatchObject([{ code: 'bad-expression', param: 'where', span: [0, 5] }]);
});
