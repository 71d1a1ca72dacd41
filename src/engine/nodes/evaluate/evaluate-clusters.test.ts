import { expect, it } from 'vitest';
import { runNode } from '../../../../test/support/run';
import { makeTable } from '../../../../test/support/tables';
import { trainOn } from '../../../../test/support/trained';

const points = makeTable({ x: [0, 1, 2, 10, 11, 12], y: [0, 1, 0, 5, 6, 5] });
const evaluate = async (table) =>
  runNode(
    'evaluate-clusters',
    {},
    { model: await trainOn('k-means', { k: 2 }, points, ['x', 'y']), table },
  );

it('gives scikit-learn’s squared-Euclidean silhouette', async () => {
  const { result } = await evaluate(points);
  expect(result).toMatchObject({
    metrics: { silhouette: expect.closeTo(0.9785471250631165, 12) },
    sizes: [3, 3],
    // SciPy's t interval of its silhouette_samples.
    intervals: { silhouette: [expect.closeTo(0.9727013181, 8), expect.closeTo(0.984392932, 8)] },
  });
});

it('has no silhouette where all rows fall in one cluster', async () => {
  const { result, problems } = await evaluate(makeTable({ x: [0, 1], y: [0, 0] }));
  expect(result.metrics.silhouette).toBeNull();
  expect(problems).toMatchObject([{ code: 'one-class' }]);
});
