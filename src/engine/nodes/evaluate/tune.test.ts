import { expect, test } from 'vitest';
import { chain, folderWith, LOAD, problemsIn, series } from '../../../../test/support/pipelines';
import { runNodes } from '../../../../test/support/run';
import { XorShiftRandom } from '../../learn/random';

const tuning = (params = {}) => ['tune', 'tune', params, { model: 'model' }];
const ASSEMBLE = ['assemble', 'assemble', { columns: ['x'] }];

function noisy(rows) {
  const random = new XorShiftRandom(3);
  const x = series(rows, () => random.nextDouble());
  return {
    x,
    junk: series(rows, () => random.nextDouble()),
    y: x.map((value) => Number(value + random.nextDouble() > 1.3)),
  };
}

test('leaving one out gives the errors of lines through the other points', async () => {
  const folder = folderWith({ x: [0, 1, 2], y: [0, 1, 4] });
  const nodes = chain(
    LOAD,
    ASSEMBLE,
    ['model', 'linear-regression', { label: 'y' }],
    tuning({ numFolds: 3 }),
  );
  const { score, candidates } = (await runNodes(nodes, folder)).nodes.tune.result;
  expect(candidates[0].folds.toSorted()).toEqual(
    [1, 2, 2].map((error) => expect.closeTo(error, 9)),
  );
  expect(score).toBeCloseTo(5 / 3, 9);
  expect(candidates[0].std).toBeCloseTo(Math.sqrt(2) / 3, 9);
});

test('searches the parameters of a step, and gives the winner refitted on all training rows', async () => {
  const grid = [
    { node: 'assemble', param: 'columns', values: [['junk'], ['x']] },
    { node: 'model', param: 'threshold', values: [0.4, 0.6] },
  ];
  const { nodes } = await runNodes(
    chain(
      LOAD,
      ['split', 'split'],
      ['assemble', 'assemble', { columns: ['junk'] }],
      ['model', 'logistic-regression', { label: 'y' }],
      tuning({ grid }),
      ['right', 'assemble', { columns: ['x'] }, { table: 'split.train' }],
      ['direct', 'logistic-regression', { label: 'y', threshold: 0.4 }],
      ['a', 'evaluate-classifier', {}, { model: 'tune', table: 'split.test' }],
      ['b', 'evaluate-classifier', {}, { model: 'direct', table: 'split.test' }],
    ),
    folderWith(noisy(300)),
  );
  // The threshold cannot change AUC, so the tie goes to the first.
  expect(nodes.tune.result.best).toEqual({ 'assemble.columns': ['x'], 'model.threshold': 0.4 });
  expect(nodes.tune.result.candidates.map(({ params }) => params['model.threshold'])).toEqual([
    0.4, 0.6, 0.4, 0.6,
  ]);
  expect(nodes.a.result).toEqual(nodes.b.result);
  expect(nodes.tune.view.stability.slots).toMatchObject([{ name: 'x', folds: { length: 5 } }]);
});

test('refits feature selection in each fold, so pure noise scores as chance', async () => {
  const random = new XorShiftRandom(5);
  const noise = Object.fromEntries(
    series(500, (i) => [`g${i}`, series(60, () => random.nextDouble())]),
  );
  const nodes = chain(
    LOAD,
    ['assemble', 'assemble', { columns: { except: ['y'] } }],
    ['pick', 'select-features', { label: 'y', selectionThreshold: 15 }],
    ['model', 'logistic-regression', { label: 'y', regParam: 0.1 }],
    tuning(),
    ['optimistic', 'evaluate-classifier', {}, { model: 'model', table: 'load' }],
  );
  const report = await runNodes(nodes, folderWith({ ...noise, y: series(60, (row) => row % 2) }));
  expect(report.nodes.optimistic.result.metrics.areaUnderROC).toBeGreaterThan(0.9);
  expect(report.nodes.tune.result.score).toBeLessThan(0.7);
});

test('stratifies, and resamples only the training part of a fold', async () => {
  const folder = folderWith({ x: series(50, () => 1), y: series(50, (row) => Number(row < 5)) });
  const nodes = chain(
    LOAD,
    ['more', 'resample', { label: 'y', method: 'over' }],
    ['weights', 'class-weights', { label: 'y' }],
    ['keep', 'select', { columns: ['x', 'y', 'weight'] }],
    ASSEMBLE,
    ['model', 'logistic-regression', { label: 'y', threshold: 0.3, weight: 'weight' }],
    tuning({ metric: 'accuracy' }),
  );
  // Balanced rows give every row a probability of a half, so all are called positive: 1 in 10 is.
  expect((await runNodes(nodes, folder)).nodes.tune.result.candidates[0].folds).toEqual(
    series(5, () => 0.1),
  );
});

test('filters both parts of a fold, also on a derived column', async () => {
  const folder = folderWith({
    x: series(40, (row) => row),
    y: series(40, (row) => (row < 36 ? 2 * row : -1000)),
  });
  const nodes = chain(
    LOAD,
    ['gap', 'derive', { name: 'gap', expression: 'y - x' }],
    ['sane', 'filter', { where: 'gap >= 0' }],
    ASSEMBLE,
    ['model', 'linear-regression', { label: 'y' }],
    tuning(),
  );
  expect((await runNodes(nodes, folder)).nodes.tune.result.score).toBeCloseTo(0, 8);
});

test('one boosting run scores each number of trees as a run of its own would', async () => {
  const folder = folderWith(noisy(200));
  const foldsFor = async (values) => {
    const grid = [{ node: 'model', param: 'maxIter', values }];
    const nodes = chain(
      LOAD,
      ASSEMBLE,
      ['model', 'gradient-boosting', { label: 'y', maxDepth: 2 }],
      tuning({ grid, metric: 'logLoss' }),
    );
    return (await runNodes(nodes, folder)).nodes.tune.result.candidates.map(({ folds }) => folds);
  };
  expect(await foldsFor([3, 9, 6])).toEqual([
    ...(await foldsFor([3])),
    ...(await foldsFor([9])),
    ...(await foldsFor([6])),
  ]);
});

test('warns of a fitted step that it cannot refit', async () => {
  const nodes = chain(
    LOAD,
    ASSEMBLE,
    ['scale', 'standard-scaler'],
    ['split', 'split'],
    ['model', 'logistic-regression', { label: 'y' }],
    tuning(),
  );
  expect(problemsIn(await runNodes(nodes, folderWith(noisy(100))))).toEqual([
    'scale fitted-before-split',
    'tune not-refitted',
  ]);
});

test.each([
  [[{ node: 'modle', param: 'regParam', values: [1] }], /Did you mean "model"/],
  [[{ node: 'model', param: 'regParm', values: [1] }], /Did you mean "regParam"/],
  [[{ node: 'model', param: 'regParam', values: [-1] }], /-1/],
  [[{ node: 'model', param: 'regParam', values: [] }], /at least one/],
  [
    [{ node: 'assemble', param: 'columns', values: [['x'], ['z']] }],
    /Candidate 2, fold 1: "assemble" failed.*"z"/,
  ],
  [
    ['regParam', 'tol'].map((param) => ({
      node: 'model',
      param,
      values: series(100, (i) => i + 1),
    })),
    /10,000 candidates/,
  ],
])('names what is wrong with a grid (%#)', async (grid, message) => {
  const nodes = chain(
    LOAD,
    ASSEMBLE,
    ['model', 'logistic-regression', { label: 'y' }],
    tuning({ grid }),
  );
  const { tune } = (await runNodes(nodes, folderWith(noisy(40)))).nodes;
  expect(tune).toMatchObject({
    status: 'failed',
    problems: [{ message: expect.stringMatching(message) }],
  });
});

test('every fold takes the same class as positive, however close the counts', async () => {
  const folder = folderWith({
    x: series(21, () => 1),
    y: series(21, (row) => (row < 10 ? 'a' : 'b')),
  });
  const model = ['model', 'logistic-regression', { label: 'y', threshold: 0 }];
  const nodes = chain(LOAD, ASSEMBLE, model, tuning({ metric: 'precision' }));
  // All rows are called positive, so precision is the share of "a", which each fold has twice.
  const { folds } = (await runNodes(nodes, folder)).nodes.tune.result.candidates[0];
  expect(folds).toEqual([2 / 5, 0.5, 0.5, 0.5, 0.5]);
});
