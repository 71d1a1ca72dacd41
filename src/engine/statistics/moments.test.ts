import { expect, test } from 'vitest';
import { computeMoments } from './moments';
import { summarizeColumn } from './summary';

const summarize = (...values: number[]) =>
  summarizeColumn({ type: 'number', values: Float64Array.from(values) });

// 1, 2, 3, 6 has mean 3, and its squared deviations add up to 14.
test.each([1, 1e200, 1e-200, 2.5e307])('mean and deviation scale with the unit %d', (unit) => {
  const values = [1, 2, 3, 6].map((value) => value * unit);
  for (const { mean, std } of [summarize(...values), computeMoments(Float64Array.from(values))]) {
    expect(mean / unit).toBeCloseTo(3, 13);
    expect(std / unit).toBeCloseTo(Math.sqrt(14 / 3), 13);
  }
});

test('a range that overflows a double still has a deviation', () => {
  const { mean, std } = summarize(-1e308, 0, 1e308);
  expect(mean).toBe(0);
  expect(std / 1e308).toBeCloseTo(1, 13);
});

test('a narrow spread far from zero keeps its digits', () => {
  expect(summarize(1e15 + 1, 1e15 + 2, 1e15 + 3)).toMatchObject({ mean: 1e15 + 2, std: 1 });
});

test('an outlier in the first row costs no digits', () => {
  const rows = 100_000;
  const values = new Float64Array(rows).fill(0.1).fill(1e9 + 0.1, 0, 1);
  expect(computeMoments(values).std / (1e9 / Math.sqrt(rows))).toBeCloseTo(1, 10);
});

test('a weight counts as that many rows, and a row without weight as none', () => {
  const moments = computeMoments(Float64Array.of(99, 1, 5), Float64Array.of(0, 3, 1));
  expect(moments).toMatchObject({ mean: 2, variance: 3, min: 1, max: 5 });
});

test('a constant has no spread, and one value or an infinite one has no deviation', () => {
  expect(summarize(0.1, 0.1, 0.1)).toMatchObject({ mean: 0.1, std: 0 });
  expect(summarize(7)).toMatchObject({ mean: 7, std: null });
  expect(summarize(1, Infinity)).toMatchObject({ mean: null, std: null });
  expect(summarize(Infinity, Infinity)).toMatchObject({ mean: null, std: null });
});
