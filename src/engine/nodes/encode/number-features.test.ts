import { expect, test } from 'vitest';
import { replaySlots, slotCells } from '../../../../test/support/features';
import { runNode } from '../../../../test/support/run';
import { makeTable } from '../../../../test/support/tables';
import { buildDesign } from '../../table/vector';

test('fills with the median, marks the gaps, and keeps them for trees', async () => {
  const input = makeTable({ x: [1, null, 2, 9, Infinity] });
  const { table, problems } = await runNode('number-features', { columns: ['x'] }, input);
  expect(slotCells(table, 'x_number')).toEqual({
    x: [1, 2, 2, 9, 2],
    'x is missing': [0, 1, 0, 0, 1],
  });
  expect([...buildDesign(table.columns[1]).numbers[0].withGaps]).toEqual([1, NaN, 2, 9, NaN]);
  expect(problems).toMatchObject([{ code: 'infinite-values' }]);
});

test('a stray word in new rows is filled and reported', async () => {
  const { table } = await runNode(
    'number-features',
    { columns: ['x'] },
    makeTable({ x: [1, 2, 9] }),
  );
  const { slots, problems } = await replaySlots(
    table,
    'x_number',
    makeTable({ x: ['7', 'unknown'] }),
  );
  expect(slots).toEqual({ x: [7, 2] });
  expect(problems.map(({ code }) => code)).toEqual(['lost-values', 'filled-values']);
});
