import { expect, test } from 'vitest';
import { replaySlots, slotCells } from '../../../../test/support/features';
import { runNode } from '../../../../test/support/run';
import { makeTable } from '../../../../test/support/tables';
import { series } from '../../../../test/support/pipelines';
import { withSplitKeys } from '../../table/split-keys';

const encode = async (input, smoothing = 0) =>
  (await runNode('target-encode', { columns: ['shop'], label: 'y', smoothing }, input)).table;
const readMeans = (table) => slotCells(table, 'shop_target')['shop: mean y'];

// With five rows, each is a fold of its own.
const FIVE = { shop: ['a', 'a', 'a', 'b', 'b'], y: [1.5, 2.5, 5, 10, 11] };

test('a training row is encoded from the other folds', async () => {
  expect(readMeans(await encode(makeTable(FIVE)))).toEqual([3.75, 3.25, 2, 11, 10]);
});

test('scored rows get the smoothed mean of all training rows, the training table too', async () => {
  const table = await encode(makeTable(FIVE), 1);
  const [a, b] = [(9 + 6) / 4, (21 + 6) / 3];
  const scored = await replaySlots(table, 'shop_target', makeTable({ shop: ['A ', 'b', 'c'] }));
  expect(scored.slots['shop: mean y']).toEqual([a, b, 6]);
  expect(scored.problems).toMatchObject([{ code: 'unseen-category' }]);

  const assembled = (await runNode('assemble', { columns: ['shop_target'] }, table)).table;
  const own = await replaySlots(assembled, 'features', assembled);
  expect(own.slots['shop: mean y']).toEqual([a, a, a, b, b]);
});

test('after a grouped split, a row is never encoded from its own group', async () => {
  const input = makeTable({
    shop: series(40, (row) => row % 10),
    y: series(40, (row) => (row % 10) + 0.5),
  });
  const means = readMeans(await encode(withSplitKeys(input, { groupBy: 'shop' })));
  expect(means).toEqual(series(40, () => 5));
});

test('after an ordered split, a row is encoded from earlier rows only', async () => {
  const day = series(60, (row) => row);
  const input = makeTable({ shop: day.map(() => 'a'), day, y: day.map((row) => row + 0.5) });
  const means = readMeans(await encode(withSplitKeys(input, { orderBy: 'day' })));
  // The label rises, so the mean of earlier rows is at most half the row's own label.
  expect(day.slice(20).filter((row) => means[row] > row / 2 + 1e-9)).toEqual([]);
  expect(means[0]).toBe(30);
});
