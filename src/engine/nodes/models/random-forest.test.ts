import { expect, test } from 'vitest';
import {
  expectClose,
  measureQuality,
  recordedCases,
  trainingRows,
} from '../../../../test/support/models';
import { runNode, tryNode } from '../../../../test/support/run';
import { randomForest } from './random-forest';

const TYPE = 'random-forest';

async function fitState(params, type = TYPE) {
  return (await runNode(type, { label: 'tier', ...params }, await trainingRows())).model.state;
}

test.each(recordedCases('mllib', TYPE))(
  "is as good as MLlib's: $title",
  async ({ fit, answer }) => {
    const { model, result } = await fit();
    expectClose([await measureQuality(model)], [answer.quality], 0, 0.005);
    expectClose(Object.values(result.importances), answer.importances, 0, 0.02);
  },
);

test('cut short, is the forest of fewer trees', async () => {
  const many = await fitState({ numTrees: 6 });
  for (const numTrees of [1, 4]) {
    expect(randomForest.learner.rounds.truncate(many, numTrees)).toEqual(
      await fitState({ numTrees }),
    );
  }
  expect(await fitState({ numTrees: 6, seed: 1 })).not.toEqual(many);
});

test('without any sampling, is the decision tree', async () => {
  const tree = await fitState({}, 'decision-tree');
  for (const featureSubsetStrategy of ['all', '1.0', 12]) {
    expect(await fitState({ numTrees: 1, bootstrap: false, featureSubsetStrategy })).toEqual(tree);
  }
});

test.each(['half', 0, '1.5'])('refuses the subset strategy %s', async (featureSubsetStrategy) => {
  const run = tryNode(TYPE, { label: 'left', featureSubsetStrategy }, await trainingRows());
  await expect(run).rejects.toThrow(/sqrt/);
});
