import { expect, test } from 'vitest';
import {
  expectClose,
  expectSameScores,
  fitCells,
  recordedCases,
} from '../../../../test/support/models';

const TYPE = 'naive-bayes';

test.each(recordedCases('mllib', TYPE))('agrees with MLlib: $title', async ({ fit, answer }) => {
  await expectSameScores((await fit()).model, answer);
});

test("shows each class's prior, means and deviations", async () => {
  const { view } = await fitCells(
    TYPE,
    { x: [1, 3, 10, 10, 16], y: [0, 0, 1, 1, 1] },
    { modelType: 'gaussian' },
  );
  const shown = view.classes.map(({ prior, values, stds }) => [prior, values, stds]);
  expectClose(shown, [0.4, 2, 1, 0.6, 12, Math.sqrt(8)], 1e-6);
});

test.each(['multinomial', 'complement', 'bernoulli', 'gaussian'])(
  'stays finite on what a class never shows: %s',
  async (modelType) => {
    const cells = { a: [1, 1, 0, 0], b: [0, 0, 1, 1], never: [0, 0, 0, 0], y: [0, 0, 1, 1] };
    const { scores } = await fitCells(TYPE, cells, { modelType, smoothing: 0 });
    expectClose(scores[1], cells.y, 0, 1e-9);
  },
);

test.each([
  ['multinomial', [1, -1, 0], /"x" has negative/],
  ['bernoulli', [1, 0.5, 0], /"x" has values other than 0 and 1/],
])('names a feature that the %s kind cannot take', async (modelType, x, message) => {
  await expect(fitCells(TYPE, { x, y: [0, 1, 1] }, { modelType })).rejects.toThrow(message);
});
