import { expect, onTestFinished, test, vi } from 'vitest';
import { chain, folderWith, LOAD, series } from '../../../../test/support/pipelines';
import { runNodes } from '../../../../test/support/run';
import { ResultCache } from '../../runtime/cache';
import { registry } from '../registry';

const ASSEMBLE = ['assemble', 'assemble', { columns: ['x'] }];
const pipeline = (type, model, tuning) =>
  chain(
    LOAD,
    ASSEMBLE,
    ['model', type, { label: 'y', ...model }],
    ['tune', 'tune', tuning, { model: 'model' }],
  );
const runTune = async (columns, ...settings) =>
  (await runNodes(pipeline(...settings), folderWith(columns))).nodes.tune;

const x = series(100, (row) => row);
const overlapping = { x, y: x.map((value) => Number(value + ((value * 37) % 60) > 85)) };
const penalties = (...values) => [{ node: 'model', param: 'regParam', values }];

test.each([0.01, 5])(
  'gives the winner’s own result, with the model set to %d',
  async (regParam) => {
    const folder = folderWith(overlapping);
    const run = async (model) =>
      (
        await runNodes(
          pipeline('logistic-regression', model, { grid: penalties(5, 0.01), metric: 'logLoss' }),
          folder,
        )
      ).nodes;
    const [{ tune }, { model }] = [await run({ regParam }), await run({ regParam: 0.01 })];
    expect([tune.result.model, tune.view.winner.view]).toEqual([model.result, model.view]);
    expect(tune.view.axes[0].label).toBe('Penalty strength');
  },
);

test('applying the winner or a threshold repeats no fit in a fold, and gives a fresh run’s result', async () => {
  const [folder, cache] = [folderWith(overlapping), new ResultCache(Infinity)];
  const fit = vi.spyOn(registry.get('logistic-regression'), 'run');
  onTestFinished(() => fit.mockRestore());
  const countTrials = async (model, tuning = {}) => {
    const nodes = pipeline('logistic-regression', model, {
      grid: penalties(5, 0.01),
      metric: 'f1',
      ...tuning,
    });
    const fresh = await runNodes(nodes, folder);
    fit.mockClear();
    const { tune } = (await runNodes(nodes, folder, 10, cache)).nodes;
    expect(tune.result).toEqual(fresh.nodes.tune.result);
    return fit.mock.calls.filter(([, context]) => context.isTrial).length;
  };
  expect(await countTrials({})).toBe(10);
  expect(await countTrials({ regParam: 0.01 })).toBe(0);
  expect(await countTrials({ regParam: 0.01, threshold: 0.27 })).toBe(0);
  expect(await countTrials({}, { grid: penalties(5, 0.01, 1) })).toBe(5);
  expect(await countTrials({ threshold: 0.275 })).toBe(10);
  expect(await countTrials({}, { seed: 1 })).toBe(10);
  expect(await countTrials({ elasticNetParam: 1 }, { seed: 1 })).toBe(10);
});

test('learns the baseline in each fold', async () => {
  const { result } = await runTune(
    { x: [0, 1, 2], y: [0.5, 1.5, 4.5] },
    'linear-regression',
    {},
    { numFolds: 3 },
  );
  // Each value's distance from the mean of the other two.
  expect(result.baseline.folds.toSorted()).toEqual([1, 2.5, 3.5]);
});

test('warns of a winner that is no better than the baseline', async () => {
  const noise = { x, y: x.map((value) => value % 2) };
  const { problems } = await runTune(noise, 'logistic-regression', {}, {});
  expect(problems).toMatchObject([{ code: 'no-better-than-baseline' }]);
  expect((await runTune(overlapping, 'logistic-regression', {}, {})).problems).toEqual([]);
});

test('a fold that lacks the eleventh value of a label still does regression', async () => {
  const scores = { x: x.slice(0, 41), y: series(41, (row) => row >> 2) };
  expect(await runTune(scores, 'decision-tree', {}, {})).toMatchObject({
    status: 'done',
    result: { metric: 'rmse' },
  });
});

test('names a class that a fold lacks, and still averages over all classes', async () => {
  const y = [...'aaaabbbbc'];
  const columns = { x: y.map((name) => 'abc'.indexOf(name)), y };
  const { problems, result } = await runTune(
    columns,
    'decision-tree',
    {},
    { numFolds: 2, metric: 'recall' },
  );
  expect(problems).toMatchObject([
    {
      code: 'class-missing-in-fold',
      message: expect.stringMatching(/1 of the 2 folds .* no training row of "c"/),
    },
    { code: 'class-missing-in-fold', severity: 'note' },
  ]);
  expect(result.candidates[0].folds).toEqual([4 / 5, 1]);
});
