import { expect, it } from 'vitest';
import { createTestContext, runNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';
import { lineModel, trainOn } from '../../../../test/support/trained';
import { silentReporter } from '../../../shared/problems';
import { XorShiftRandom } from '../../learn/random';
import { formatModel, parseModel } from '../model/model-file';
import { computeContributions, withTermMeans } from './contributions';
import { scoreTable } from './score';

const context = { ...createTestContext(), ...silentReporter };

// Every combination occurs equally often, so a tree's covers are the columns' own distributions,
// and the game can be played on raw rows with nothing but the model's predictions.
const LEVELS = { a: [0, 1, 2, 5], b: ['p', 'q', 'r'], c: [1, 3, null], d: [0, 1], e: [2, 4] };
const NAMES = Object.keys(LEVELS);
const combinations = Object.values(LEVELS).reduce(
  (rows, levels) => rows.flatMap((row) => levels.map((level) => [...row, level])),
  [[]],
);
const toColumns = (rows) =>
  Object.fromEntries(NAMES.map((name, i) => [name, rows.map((row) => row[i])]));
const random = new XorShiftRandom(7);
const training = [...combinations, ...combinations, ...combinations];
const signal = training.map(
  ([a, b, c, d, e]) => a * (b === 'q' ? 2 : 0.5) + (c ?? 6) * d + e + random.below(600) / 100 + 0.5,
);
const LABELS = {
  amount: signal,
  two: signal.map((value) => (value > 10 ? 'yes' : 'no')),
  three: signal.map((value) => 'xyz'[Number(value > 8) + Number(value > 12)]),
};

const logOdds = (scores, row) => Math.log(scores[1][row] / scores[0][row]);
const centred = (scores, row) =>
  Math.log(scores[2][row]) - scores.reduce((sum, own) => sum + Math.log(own[row]), 0) / 3;
const last = (scores, row) => scores.at(-1)[row];
const logarithm = (scores, row) => Math.log(scores[0][row]);

async function bruteForce(model, row, measure) {
  const subsets = [...Array(2 ** NAMES.length).keys()];
  const mixed = subsets.flatMap((subset) =>
    combinations.map((other) => other.map((cell, i) => ((subset >> i) & 1 ? row[i] : cell))),
  );
  const scores = await scoreTable(model, makeTable(toColumns(mixed)), context);
  const { length } = combinations;
  const worth = subsets.map(
    (subset) =>
      combinations.reduce((sum, _, i) => sum + measure(scores, subset * length + i), 0) / length,
  );
  const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
  const values = NAMES.map((_, i) =>
    subsets
      .filter((subset) => !((subset >> i) & 1))
      .reduce((sum, subset) => {
        const size = subset.toString(2).replaceAll('0', '').length;
        const weight = (factorial(size) * factorial(NAMES.length - size - 1)) / factorial(5);
        return sum + weight * (worth[subset | (1 << i)] - worth[subset]);
      }, 0),
  );
  return { base: worth[0], values };
}

const forest = { bootstrap: false, numTrees: 4, maxDepth: 8 };
const boosted = { rounds: 15, earlyStopping: false, minRowsPerLeaf: 3 };

it.each([
  ['linear-regression', 'amount', { regParam: 0.01 }, last, 'y'],
  ['linear-regression', 'amount', { labelTransform: 'log' }, logarithm, 'ln(y)'],
  ['logistic-regression', 'two', { regParam: 0.01 }, logOdds, 'log-odds of yes'],
  ['logistic-regression', 'three', { regParam: 0.01 }, centred, 'centred log-probability of z'],
  ['linear-svm', 'two', { regParam: 0.1 }, logOdds, 'log-odds of yes'],
  ['naive-bayes', 'two', { modelType: 'gaussian' }, logOdds, 'log-odds of yes'],
  ['naive-bayes', 'three', {}, centred, 'centred log-probability of z'],
  ['decision-tree', 'amount', { maxDepth: 12 }, last, 'y'],
  ['random-forest', 'two', forest, last, 'probability of yes'],
  ['random-forest', 'three', forest, last, 'probability of z'],
  ['gradient-boosting', 'two', { maxIter: 5 }, logOdds, 'log-odds of yes'],
  ['boosted-trees', 'amount', { ...boosted, loss: 'poisson' }, logarithm, 'ln(y)'],
  ['boosted-trees', 'amount', { ...boosted, splinePenalty: 1 }, last, 'y'],
  ['boosted-trees', 'three', boosted, centred, 'centred log-probability of z'],
  ['auto-model', 'two', { effort: 'quick' }, logOdds, 'log-odds of yes'],
])(
  '%s of %s gives the Shapley values of brute force',
  async (type, label, params, measure, units) => {
    const raw = makeTable({ ...toColumns(training), y: LABELS[label] });
    const roles = { a: 'number', b: 'category', c: 'number', d: 'number', e: 'number' };
    const { table } = await runNode('prepare', { label: 'y', roles }, raw);
    const trained = (await runNode(type, params, table)).model;
    const model = parseModel(formatModel(withTermMeans(trained, context)), context);
    const { players, outputs } = await computeContributions(
      model,
      makeTable(toColumns(combinations)),
      context,
    );
    const found = outputs.at(-1);
    expect(players.names).toEqual(NAMES);
    expect(found.units).toBe(units);
    for (const row of [8, 61, 139]) {
      const { base, values } = await bruteForce(model, combinations[row], measure);
      expect(found.base).toBeCloseTo(base, 7);
      expect(found.values.map((own) => own[row])).toEqual(
        values.map((own) => expect.closeTo(own, 7)),
      );
    }
  },
);

it('gives a feature of several columns its own contribution', async () => {
  const raw = makeTable({ ...toColumns(training), y: signal });
  const { table } = await runNode('formula', { formula: 'y ~ a + b + d:e' }, raw);
  const scaled = await runNode('linear-regression', {}, table);
  const { players } = await computeContributions(scaled.model, raw, context);
  expect(players.names).toEqual(['a', 'b', 'd:e']);
});

it('adds every row’s contributions in Explain, also without the training means', async () => {
  const model = await lineModel(['idle', 'x']);
  const table = makeTable({ x: [0, 10], idle: [5, 6], y: [1, 21] });
  const params = { output: 'contributions' };
  const close = (...values) => values.map((value) => expect.closeTo(value, 6));
  const known = await runNode('explain', params, { model, table });
  expect(columnCells(known.table, 'contribution_x')).toEqual(close(-5, 15));
  expect(columnCells(known.table, 'base_value')).toEqual(close(6, 6));

  const old = { ...model, training: undefined };
  const own = await runNode('explain', params, { model: old, table });
  expect(columnCells(own.table, 'contribution_x')).toEqual(close(-10, 10));
  expect(own.problems.map(({ code }) => code)).toContain('no-training-means');
  await expect(computeContributions(old, table, context)).rejects.toThrow('save the model again');
});

it('averages a sample of a large training table, also where its rows alternate', async () => {
  const x = Array.from({ length: 100_000 }, (_, row) => row % 2);
  const table = makeTable({ x, y: x.map((own) => 10 * own) });
  const model = await trainOn('linear-regression', { label: 'y' }, table, ['x']);
  const { outputs } = await computeContributions(model, makeTable({ x: [1] }), context);
  expect(outputs[0].base).toBeCloseTo(5, 1);
  expect(outputs[0].base + outputs[0].values[0][0]).toBeCloseTo(10, 6);
});

it('draws the partial dependence that scikit-learn gives', async () => {
  const table = makeTable({
    x: [1, 2, 3, 4, 1, 2, 3, 4, 2, 4],
    z: [0, 1, 0, 1, 1, 0, 1, 0, 0, 1],
    y: [1.5, 7, 4, 20, 3, 2, 13, 6, 2.5, 22],
  });
  const model = await trainOn('decision-tree', { label: 'y' }, table, ['x', 'z']);
  const { view } = await runNode('explain', {}, { model, table });
  // partial_dependence(DecisionTreeRegressor().fit(X, y), X, [0], method='brute')
  expect(view.reasons.dependences.find(({ column }) => column === 'x')).toMatchObject({
    numbers: [1, 2, 3, 4],
    curves: [{ means: [2.25, 4.625, 8.5, 13.5].map((mean) => expect.closeTo(mean, 9)) }],
  });
});
