import { expect, test } from 'vitest';
import illConditioned from '../../../../test/fixtures/ill-conditioned.json';
import {
  expectClose,
  expectSameEquations,
  expectSameEstimates,
  fitCells,
  recordedCases,
} from '../../../../test/support/models';

const TYPE = 'linear-regression';
const x = [1, 2, 4, 7, 11, 16];
const line = x.map((value) => 3 + 2.5 * value);

test.each(recordedCases('mllib', TYPE))('agrees with MLlib: $title', async ({ fit, answer }) => {
  expectSameEquations((await fit()).model, answer);
});

test.each(recordedCases('peers', TYPE))(
  'agrees with statsmodels: $title',
  async ({ fit, answer }) => {
    expectSameEstimates(await fit(), answer, 1e-8);
  },
);

test.each(illConditioned)('keeps its digits on $name data', async (table) => {
  expectSameEstimates(await fitCells(TYPE, { ...table.features, y: table.label }), table, 1e-6);
});

test('keeps its digits on a feature far from zero', async () => {
  const { result } = await fitCells(TYPE, { time: x.map((value) => 1.7e12 + value), y: line });
  expectClose([result.coefficients.time], [2.5], 1e-10);
});

test('names collinear features, shares their effect, and still judges the others', async () => {
  const other = [1, 0, 0, 1, 1, 0];
  const cells = {
    x,
    other,
    twice: x.map((value) => 2 * value),
    y: line.map((y, i) => y + other[i]),
  };
  const { result, problems } = await fitCells(TYPE, cells);
  expect(problems).toMatchObject([
    { code: 'collinear-features', message: expect.stringMatching(/"x", "twice" can/) },
  ]);
  expectClose(Object.values(result.coefficients), [1.25, 1, 0.625], 1e-5);
  expect(result.standardErrors).toEqual({ x: null, other: expect.any(Number), twice: null });
  expect((await fitCells(TYPE, cells, { regParam: 0.1 })).codes).toEqual([]);
});

test('gives a constant feature no effect, and a constant label its value', async () => {
  const flat = x.map(() => 0.1);
  const { result, codes } = await fitCells(TYPE, { flat, x, y: line });
  expectClose([result.intercept, ...Object.values(result.coefficients)], [3, 0, 2.5], 1e-12);
  expect(codes).toEqual([]);
  const constant = await fitCells(TYPE, { x, y: flat });
  expect(constant.result).toMatchObject({ intercept: 0.1, coefficients: { x: 0 } });
});

test('passes through every row when there are more features than rows', async () => {
  const cells = { a: [1, 2, 4], b: [3, 1, 2], c: [0, 5, 1], d: [2, 2, 7], y: [1.5, 4, -2] };
  const { scores, codes } = await fitCells(TYPE, cells);
  expectClose(scores, cells.y, 1e-8);
  expect(codes).toEqual(['collinear-features']);
});

test('fits the mean of each of thousands of levels', async () => {
  const level = Array.from({ length: 15_000 }, (_, row) => `level ${row % 5000}`);
  const y = level.map((_, row) => ((row % 5000) % 7) + Math.floor(row / 5000) - 1);
  const { scores, codes } = await fitCells(TYPE, { level, y }, { tol: 1e-12 });
  expectClose(scores[0].slice(0, 5000), y.slice(5000, 10_000), 0, 1e-3);
  expect(codes).toEqual([]);
});

test('ignores rows that weigh nothing', async () => {
  const cells = { x: [1e9, ...x], y: [-5, ...line], w: [0, ...x.map(() => 2)] };
  const { result } = await fitCells(TYPE, cells, { weight: 'w' });
  expectClose([result.intercept, result.coefficients.x], [3, 2.5], 1e-10);
});

test('rows of weight 0 do not count in standard errors', async () => {
  const { result } = await fitCells(
    TYPE,
    { x: [0, 1, 2, 3, 4, 5, 6, 7], y: [1, 3, 2, 5, 4, 7, 90, -40], w: [1, 2, 1, 2, 1, 2, 0, 0] },
    { weight: 'w' },
  );
  // statsmodels' WLS on the first six rows.
  expect(result.standardErrors.x).toBeCloseTo(0.24325212770525984, 10);
  expect(result.pValues.x).toBeCloseTo(0.01242995553250884, 10);
});
