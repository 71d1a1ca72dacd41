import { expect, test } from 'vitest';
import {
  expectClose,
  expectSameEquations,
  expectSameEstimates,
  fitCells,
  recordedCases,
  trainingRows,
} from '../../../../test/support/models';
import { runNode, tryNode } from '../../../../test/support/run';
import { makeTable } from '../../../../test/support/tables';

const TYPE = 'logistic-regression';

test.each(recordedCases('mllib', TYPE))('agrees with MLlib: $title', async ({ fit, answer }) => {
  expectSameEquations((await fit()).model, answer);
});

test.each(recordedCases('peers', TYPE))(
  'agrees with statsmodels at the default tolerance: $title',
  async ({ fit, answer }) => {
    const outcome = await fit();
    expectSameEstimates(outcome, answer, 1e-4);
    expect(outcome.problems).toEqual([]);
  },
);

test('shows the odds ratio of a level against its reference', async () => {
  // Odds of 3 to 2 against odds of 1 to 3.
  const cells = { group: [...'aaaaabbbb'], y: [1, 1, 1, 0, 0, 1, 0, 0, 0] };
  const { view } = await fitCells(TYPE, cells);
  const [coefficient] = view.equations[0].coefficients;
  expect(view.references).toEqual([{ column: 'group', levels: ['b'] }]);
  expect(coefficient).toMatchObject({ slot: 'group=a', column: 'group' });
  const error = Math.sqrt(1 / 3 + 1 / 2 + 1 + 1 / 3);
  expectClose([coefficient.oddsRatio, coefficient.standardError], [4.5, error], 1e-6);
});

test('notes a level that holds one class, and fits the others as usual', async () => {
  const cells = { group: [...'aaaabbbcc'], y: [1, 1, 1, 0, 1, 0, 0, 0, 0] };
  const { problems, scores } = await fitCells(TYPE, cells);
  expect(problems).toMatchObject([
    { code: 'separation', severity: 'note', message: expect.stringMatching(/group=c/) },
  ]);
  expectClose(
    [0, 4, 7].map((row) => scores[1][row]),
    [3 / 4, 1 / 3, 0],
    0,
    1e-6,
  );
  expect((await fitCells(TYPE, cells, { regParam: 0.1 })).codes).toEqual([]);
});

test.each([[[0, 0, 0, 1, 1, 1]], [[0, 0, 1, 1, 2, 2]]])(
  'stays finite on separable classes %j',
  async (y) => {
    const { scores, codes } = await fitCells(TYPE, { x: [1, 2, 3, 4, 5, 6], y });
    expect(codes).toEqual(['separation']);
    expectClose(
      y.map((own, row) => scores[own][row]),
      y.map(() => 1),
      1e-5,
    );
  },
);

test('warns of collinear features', async () => {
  const cells = { a: [1, 2, 3, 4, 5], b: [9, 8, 7, 6, 5], y: [0, 1, 0, 1, 1] };
  expect((await fitCells(TYPE, cells)).codes).toEqual(['collinear-features']);
});

test('predicts the class shares from a constant feature', async () => {
  const { scores, codes } = await fitCells(TYPE, { flat: [2, 2, 2, 2], y: [1, 0, 0, 0] });
  expectClose(scores[1], [0.25, 0.25, 0.25, 0.25], 1e-12);
  expect(codes).toEqual([]);
});

test('warns when it runs out of iterations', async () => {
  const { problems, view } = await runNode(
    TYPE,
    { label: 'left', maxIter: 2 },
    await trainingRows(),
  );
  expect(problems).toMatchObject([{ code: 'not-converged', fix: { param: 'maxIter' } }]);
  expect(view.loss.values).toHaveLength(3);
});

test('refuses the binomial family for three classes', async () => {
  const { problems } = await tryNode(
    TYPE,
    { label: 'tier', family: 'binomial' },
    await trainingRows(),
  );
  expect(problems).toMatchObject([{ code: 'bad-parameter', param: 'family' }]);
});

test('a weighted ridge fit on many rows ends where the gradient is zero', async () => {
  const rows = Array.from({ length: 40_000 }, (_, row) => row);
  const a = rows.map((row) => Math.sin(row));
  const b = rows.map((row) => a[row] + Math.cos(1.7 * row));
  const label = rows.map((row) => Number(a[row] + b[row] + 3 * Math.sin(row * row) > 3));
  const weight = label.map((value) => (value ? 9 : 0.5));
  const given = makeTable({ a, b, label, weight });
  const { table } = await runNode('assemble', { columns: ['a', 'b'] }, given);
  const params = { weight: 'weight', regParam: 0.01, standardization: false };
  const { result, problems } = await runNode('logistic-regression', params, table);
  const { intercept, coefficients } = result;
  const total = weight.reduce((sum, value) => sum + value);
  const slope = (feature: number[]) =>
    rows.reduce((sum, row) => {
      const margin = intercept + coefficients.a * a[row] + coefficients.b * b[row];
      return (
        sum + (weight[row] * (1 / (1 + Math.exp(-margin)) - label[row]) * feature[row]) / total
      );
    }, 0);
  expect(slope(rows.map(() => 1))).toBeCloseTo(0, 5);
  expect(slope(a) + 0.01 * coefficients.a).toBeCloseTo(0, 5);
  expect(slope(b) + 0.01 * coefficients.b).toBeCloseTo(0, 5);
  expect(problems.map(({ code }) => code)).not.toContain('not-converged');
});
