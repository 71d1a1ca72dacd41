import { expect, test } from 'vitest';
import { withFeatures } from '../../../../test/support/customers';
import {
  expectClose,
  expectSameScores,
  fitCells,
  recordedCases,
  scoreModel,
  trainingRows,
} from '../../../../test/support/models';
import { runNode } from '../../../../test/support/run';
import { makeTable } from '../../../../test/support/tables';

const TYPE = 'decision-tree';

test.each(recordedCases('mllib', TYPE))("grows MLlib's tree: $title", async ({ fit, answer }) => {
  const { model, result } = await fit();
  await expectSameScores(model, answer);
  expectClose(Object.values(result.importances), answer.importances, 1e-8);
});

test.each([
  ['age', 'age ≤ 35', 'no'],
  ['city_vector', 'city is Oslo', 'yes'],
  ['city_index', 'city_index is Oslo', 'yes'],
])(
  'words a split on %s in the terms of its column, scaled or not',
  async (feature, condition, prediction) => {
    const cells = {
      age: [20, 30, 40, 50, 60],
      city: ['Lyon', 'Pune', 'Oslo', 'Oslo', 'Oslo'],
      y: ['no', 'no', 'yes', 'yes', 'yes'],
    };
    const plain = await withFeatures(makeTable(cells), [feature]);
    const scaled = (await runNode('standard-scaler', { withMean: true }, plain)).table;
    for (const table of [plain, scaled]) {
      const { view, model } = await runNode(TYPE, { label: 'y' }, table);
      expect(view.tree).toMatchObject({ rows: 5, split: { condition, yes: { prediction } } });
      expect((await scoreModel(model, table))[1]).toEqual([0, 0, 1, 1, 1]);
    }
  },
);

test('is a single leaf where nothing can be gained', async () => {
  for (const cells of [
    { x: [1, 2, 3], y: [0.1, 0.1, 0.1] },
    { x: [4, 4, 4], y: [0, 0.1, 0.2] },
  ]) {
    const { view, scores, result } = await fitCells(TYPE, cells);
    expect(view.tree.split).toBeUndefined();
    expect(result.importances).toEqual({ x: 0 });
    expectClose(scores, [0.1, 0.1, 0.1], 1e-12);
  }
});

test('tells small steps in a label far from zero', async () => {
  const y = [0.5, 0.5, 1.5, 1.5].map((value) => 1e13 + value);
  expect((await fitCells(TYPE, { x: [1, 2, 3, 4], y })).scores).toEqual([y]);
});

test('learns every row, given more bins than a byte or a 16-bit entry can number', async () => {
  const count = 34_000;
  const a = Array.from({ length: count }, (_, row) => row);
  const b = a.map((row) => (row * 7919) % count);
  const y = b.map((value) => Number(value > 33_000));
  const { scores } = await fitCells(TYPE, { a, b, y }, { maxBins: count });
  expect(scores[1]).toEqual(y);
});

test('does not reuse the bins of other settings or weights', async () => {
  const used = await trainingRows();
  for (const params of [{}, { maxBins: 4 }, { maxBins: 4, weight: 'weight' }, { maxDepth: 8 }]) {
    const [first, second] = [used, structuredClone(used)].map((table) =>
      runNode(TYPE, { label: 'spend', ...params }, table),
    );
    expect((await first).model.state).toEqual((await second).model.state);
  }
});

test('refuses to score a tree that leads back into itself', async () => {
  const { model } = await runNode(TYPE, { label: 'left' }, await trainingRows());
  const [root] = model.state.trees;
  root.split.left = root;
  await expect(scoreModel(model)).rejects.toThrow(/damaged/);
});
