import { expect, test } from 'vitest';
import { expectClose, fitCells, recordedCases } from '../../../../test/support/models';

const TYPE = 'k-means';

test.each(recordedCases('peers', TYPE))(
  "is as tight as scikit-learn's best: $title",
  async ({ fit, answer }) => {
    expectClose([(await fit()).result.trainingCost], [answer.cost], 0.005);
  },
);

test('numbers the clusters by weight, and centres them on their weighted means', async () => {
  const cells = { x: [0, 1, 2, 20, 24], w: [1, 1, 1, 3, 1] };
  const { result, scores } = await fitCells(TYPE, cells, { weight: 'w' });
  expect(result).toEqual({ centers: [{ x: 21 }, { x: 1 }], sizes: [4, 3], trainingCost: 14 });
  expect(scores).toEqual([[1, 1, 1, 0, 0]]);
});

test('warns where there are fewer distinct rows than clusters', async () => {
  const { result, codes } = await fitCells(TYPE, { x: [5, 5, 5, 8] }, { k: 3 });
  expect(result.sizes).toEqual([3, 1]);
  expect(codes).toEqual(['fewer-clusters']);
});
