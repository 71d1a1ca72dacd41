import { expect, test } from 'vitest';
import { expectClose, fitCells, recordedCases } from '../../../../test/support/models';

const TYPE = 'linear-svm';

test.each(recordedCases('peers', TYPE))(
  'agrees with scikit-learn: $title',
  async ({ fit, answer }) => {
    const { result, problems } = await fit();
    expectClose(Object.values(result.coefficients), answer.estimates.slice(0, -1), 5e-3);
    expectClose([result.intercept], answer.estimates.slice(-1), 0, 2e-3);
    expect(problems).toEqual([]);
  },
);

test('puts the margins on the nearest rows of separable classes', async () => {
  const { result } = await fitCells(TYPE, { x: [0, 1, 5, 9], y: [0, 0, 1, 1] }, { regParam: 0.01 });
  expectClose([result.intercept, result.coefficients.x], [-1.5, 0.5], 1e-3);
});

test('sets each of three classes against the rest', async () => {
  const cells = { a: [0, 1, 9, 8, 0, 1], b: [0, 1, 0, 1, 9, 8], y: [...'ppqqrr'] };
  const { result, scores, codes } = await fitCells(TYPE, cells);
  expect(Object.keys(result.classes)).toEqual(['p', 'q', 'r']);
  const winners = cells.y.map((_, row) => scores.findIndex((own) => own[row] > 0.5));
  expect(winners).toEqual([0, 0, 1, 1, 2, 2]);
  expect(codes).toEqual([]);
});

const repeat = (values) => Array(4000).fill(values).flat();

test('finds the same margins on many rows', async () => {
  // The rows at 0 and 6 lie on the margins, and the two crossed ones within them.
  const cells = { x: repeat([-9, 0, 0, 4, 2, 6, 6, 20]), y: repeat([0, 0, 0, 0, 1, 1, 1, 1]) };
  const { result, codes } = await fitCells(TYPE, cells);
  expectClose([result.intercept, result.coefficients.x], [-1, 1 / 3], 2e-3);
  expect(codes).not.toContain('not-converged');
});

test('gives up a rare class that lies among many rows of the other', async () => {
  const cells = { x: repeat([0, 1, 2, 3, 4, 5, 6, 4]), y: repeat([0, 0, 0, 0, 0, 0, 0, 1]) };
  const { result, codes } = await fitCells(TYPE, cells);
  expectClose([result.intercept, result.coefficients.x], [-1, 0], 0, 1e-3);
  expect(codes).toEqual([]);
});
