import { expect } from 'vitest';
import type { Model } from '../../src/engine/recipe/model/model';
import { scoreTable } from '../../src/engine/recipe/scoring/score';
import type { Scalar, Table } from '../../src/engine/table/types';
import { silentReporter } from '../../src/shared/problems';
import mllib from '../fixtures/mllib.json';
import peers from '../fixtures/peers.json';
import { customers, TEST_SEED, withFeatures } from './customers';
import { createTestContext, runNode } from './run';
import { columnCells, makeTable } from './tables';

const MIXED = ['age', 'income', 'noise', 'member', 'visits', 'city_vector', 'plan_vector'];

const prepared = new Map<string, Promise<Table>>();
const testRows = customers(5000, TEST_SEED);

export function trainingRows(rows = 600, features = MIXED) {
  const key = `${rows} ${features}`;
  if (!prepared.has(key)) prepared.set(key, withFeatures(customers(rows), features));
  return prepared.get(key);
}

/** The recorded cases of a node type, for `test.each`, each with a `fit` of the same rows. */
export function recordedCases(source: 'mllib' | 'peers', type: string) {
  return { mllib, peers }[source]
    .filter((each) => each.type === type)
    .map(({ params, features, rows, answer }) => ({
      title: `${Object.entries(params).map((entry) => entry.join('='))} on ${rows} rows`,
      params,
      answer,
      fit: async (more = {}) =>
        runNode(type, { ...params, ...more }, await trainingRows(rows, features)),
    }));
}

/** Fits `y` from all other columns; text columns are one-hot encoded. */
export async function fitCells(type: string, cells: Record<string, Scalar[]>, params = {}) {
  const names = Object.keys(cells).filter((name) => name !== 'y' && name !== 'w');
  const features = names.map((name) =>
    typeof cells[name][0] === 'string' ? `${name}_vector` : name,
  );
  const table = await withFeatures(makeTable(cells), features);
  const outcome = await runNode(
    type,
    type === 'k-means' ? params : { label: 'y', ...params },
    table,
  );
  const codes = outcome.problems.map(({ code }) => code);
  return { ...outcome, codes, scores: await scoreModel(outcome.model, table) };
}

/** By class, or one list of predictions; on the test customers unless given a table. */
export async function scoreModel(model: Model, table = testRows) {
  const scores = await scoreTable(model, table, { ...createTestContext(), ...silentReporter });
  return scores.map((own) => [...own]);
}

export function expectClose(
  actual: unknown[],
  expected: unknown[],
  relative: number,
  absolute = 1e-12,
) {
  const [got, wanted] = [actual.flat(2), expected.flat(2)] as number[][];
  expect(got).toHaveLength(wanted.length);
  const isClose = (value: number, i: number) =>
    value !== null && Math.abs(value - wanted[i]) <= relative * Math.abs(wanted[i]) + absolute;
  // Compared as lists, so that a failure shows every value that is off.
  expect(got.map((value, i) => (isClose(value, i) ? wanted[i] : value))).toEqual(wanted);
}

export function mean(values: number[]) {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** That a model gives the recorded predictions on the test customers. */
export async function expectSameScores(model: Model, answer) {
  const scores = await scoreModel(model);
  const firstRows = answer.scores.map((_, row) => scores.map((own) => own[row]));
  expectClose(firstRows, answer.scores, 1e-8);
  expectClose(scores.map(mean), answer.meanScores, 1e-8);
}

/** R² or the area under the ROC curve, on the test customers. */
export async function measureQuality(model: Model) {
  const predictions = (await scoreModel(model)).at(-1);
  const actual = columnCells(testRows, model.label.name) as number[];
  if (model.task === 'regression') {
    const middle = mean(actual);
    const error = mean(actual.map((value, row) => (value - predictions[row]) ** 2));
    return 1 - error / mean(actual.map((value) => (value - middle) ** 2));
  }
  const [negatives, positives] = [0, 1].map((own) =>
    predictions.filter((_, row) => actual[row] === own),
  );
  let wins = 0;
  for (const high of positives)
    for (const low of negatives) wins += (1 + Math.sign(high - low)) / 2;
  return wins / (positives.length * negatives.length);
}

/** That a linear model has MLlib's equations, as far as they are recorded. */
export function expectSameEquations(model: Model, answer) {
  const { equations } = model.state;
  const shown = answer.coefficients[0].length;
  expectClose(
    equations.map(({ coefficients }) => coefficients.slice(0, shown)),
    answer.coefficients,
    1e-4,
  );
  expectClose(
    equations.map(({ intercept }) => intercept),
    answer.intercepts,
    1e-4,
  );
}

/** That a linear model's result and view hold the estimates of statsmodels. */
export function expectSameEstimates({ result, view }, answer, relative: number) {
  const { coefficients, intercept } = view.equations[0];
  expectClose(
    [...Object.values(result.coefficients), result.intercept],
    answer.estimates,
    relative,
  );
  const errors = [...Object.values(result.standardErrors), result.interceptStandardError];
  expectClose(errors, answer.standardErrors, relative);
  expectClose(
    [...Object.values(result.pValues), result.interceptPValue],
    answer.pValues,
    100 * relative,
  );
  expectClose(
    [...coefficients, intercept].map(({ interval }) => interval),
    answer.intervals,
    10 * relative,
  );
}
