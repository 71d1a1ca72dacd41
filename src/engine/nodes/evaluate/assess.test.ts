import { describe, expect, it } from 'vitest';
import { series } from '../../../../test/support/pipelines';
import { makeTable } from '../../../../test/support/tables';
import { XorShiftRandom } from '../../learn/random';
import { assessFolds, assessModel } from '../../recipe/assessment/assessment';
import { computeClassBaseline, computeMeanBaseline } from '../../recipe/assessment/baseline';
import { compareEvaluations, computeIntervals } from '../../recipe/assessment/uncertainty';
import { evaluateNumbers } from './assess';
import { summariseClassifier } from './classifier-summary';

const near = (values) => values.map((value) => expect.closeTo(value, 8));
const toLabel = (values) => makeTable({ y: values }).columns[0];

/** `scores` has a list for each class, or only that of class 1. */
function classify(actual, ...scores) {
  const all = scores.length > 1 ? scores : [scores[0].map((p) => 1 - p), scores[0]];
  const model = { classes: { values: [...all.keys()] }, threshold: 0.5 };
  return summariseClassifier(model, {
    label: toLabel(actual),
    scores: all.map((own) => Float64Array.from(own)),
  });
}

const regress = (actual, predicted) =>
  evaluateNumbers({ label: toLabel(actual), scores: [Float64Array.from(predicted)] });

const y = series(40, (i) => Number((i * 7) % 10 < 4));
const strong = y.map((own, i) => Math.round((((i * 13) % 17) / 17) * 6 + 3.5 * own + 1e-9) / 10);
const weak = y.map((own, i) => (((i * 11) % 19) / 19) * 0.8 + 0.15 * own);

it('gives DeLong’s variance and paired test, as computed from all pairs in NumPy', () => {
  const [first, second] = [classify(y, strong), classify(y, weak)];
  expect(computeIntervals(first).areaUnderROC).toEqual(near([0.870083490965, 0.982175911181]));
  expect(compareEvaluations('areaUnderROC', first, second)).toMatchObject({
    interval: near([0.144989937853, 0.537301728813]),
    outcome: 'better',
  });
  expect(compareEvaluations('areaUnderROC', second, first).outcome).toBe('worse');
});

it('does not take eight right answers for certainty', () => {
  const actual = series(8, (i) => i % 2);
  // statsmodels' Wilson interval of 8 in 8.
  expect(computeIntervals(classify(actual, actual)).accuracy).toEqual(near([0.675592435116, 1]));
});

it('gives SciPy’s t interval for the logarithm of a mean error', () => {
  const evaluation = regress(
    [1, 2, 1, 3, 0.5, 2.5],
    series(6, () => 0),
  );
  expect(computeIntervals(evaluation).mae).toEqual(near([0.89740101, 3.09535843]));
});

it('scales the variance of a sample to all the rows', () => {
  const sample = regress([1, 2, 1, 3], [0, 0, 0, 0]);
  // The errors have the mean 1.75 and the variance 11/12.
  const [, high] = computeIntervals({ ...sample, rows: 4e6 }).mae;
  expect(Math.log(high / 1.75)).toBeCloseTo((1.959964 * Math.sqrt(11 / 12 / 4e6)) / 1.75, 8);
});

describe('95% intervals hold the true value about 95 times in 100', () => {
  const random = new XorShiftRandom(11);
  const normal = () =>
    Math.sqrt(-2 * Math.log(1 - random.nextDouble())) * Math.cos(2 * Math.PI * random.nextDouble());
  const drawClasses = (shares) => (rows) => {
    const actual = series(rows, () => random.nextDouble()).map((u) =>
      shares.findIndex((s) => u < s),
    );
    const models = [1.5, 1].map((skill) => {
      const odds = shares.map((_, k) =>
        actual.map((own) => Math.exp(normal() + skill * (own === k))),
      );
      const totals = actual.map((_, row) => odds.reduce((all, own) => all + own[row], 0));
      return odds.map((own) => own.map((value, row) => value / totals[row]));
    });
    return models.map((scores) => classify(actual, ...scores));
  };
  const drawNumbers = (rows) => {
    const signal = series(rows, normal);
    const actual = signal.map((value) => value + normal() / 2);
    return [0.2, 0.5].map((noise) =>
      regress(
        actual,
        signal.map((x) => x + noise * normal()),
      ),
    );
  };

  it.each([
    ['two classes', drawClasses([0.75, 1])],
    ['three classes', drawClasses([0.5, 0.8, 1])],
    ['numbers', drawNumbers],
  ])('%s', (_, draw) => {
    const [truth, other] = draw(30_000).map(({ metrics }) => metrics);
    const samples = series(300, () => draw(200));
    const intervals = samples.map(([first]) => computeIntervals(first));
    for (const name of Object.keys(truth)) {
      const gap = Math.abs(truth[name] - other[name]) * (name === 'var' ? -1 : 1);
      const paired = samples.map((pair) => compareEvaluations(name, ...pair).interval);
      const cover = (all, value) => all.filter(([a, b]) => a <= value && value <= b).length / 300;
      const shares = [
        cover(
          intervals.map((own) => own[name]),
          truth[name],
        ),
        cover(paired, gap),
      ];
      for (const share of shares) {
        expect(share, name).toBeGreaterThan(0.89);
        expect(share, name).toBeLessThan(0.995);
      }
    }
  });
});

it('learns the baseline from the training rows, unless their classes were balanced', () => {
  const tested = Object.entries({ a: 1, b: 3 });
  expect(computeClassBaseline(['a', 'b'], tested, Object.entries({ a: 8, b: 2 }))).toMatchObject({
    source: 'training',
    prediction: 'a',
    metrics: {
      accuracy: 0.25,
      areaUnderROC: 0.5,
      areaUnderPR: 0.75,
      logLoss: expect.closeTo(-(Math.log(0.8) + 3 * Math.log(0.2)) / 4, 12),
    },
  });
  for (const training of [Object.entries({ a: 5, b: 5 }), undefined]) {
    expect(computeClassBaseline(['a', 'b'], tested, training)).toMatchObject({
      source: 'evaluated',
      metrics: { accuracy: 0.75 },
    });
  }
});

it('is not swayed by rounding, nor by one huge value', () => {
  const judge = (actual, predicted) => {
    const evaluation = regress(actual, predicted);
    const baseline = computeMeanBaseline(evaluation.actual, toLabel([0, 2]));
    return assessModel(evaluation, baseline).comparison.outcome;
  };
  const actual = series(100, (i) => 5 + (i % 7));
  expect(
    judge(
      actual,
      series(100, () => 1 + 1e-14),
    ),
  ).toBe('within-noise');
  const skewed = actual.with(0, 5000);
  expect(
    judge(
      skewed,
      skewed.map((value, i) => value + (i % 3)),
    ),
  ).toBe('better');
});

it('widens the interval of folds as Nadeau and Bengio do', () => {
  const { interval, verdict } = assessFolds(
    'areaUnderROC',
    [0.8, 0.7, 0.9, 0.75, 0.85],
    series(5, () => 0.5),
  );
  expect(interval).toEqual(near([0.652756762889, 0.947243237111]));
  expect(verdict).toBe(
    'The model beats the baseline: AUC 0.800 (95% interval 0.653 to 0.947), against 0.500 for guessing.',
  );
});
