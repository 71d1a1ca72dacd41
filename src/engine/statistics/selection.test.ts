import { expect, test } from 'vitest';
import { XorShiftRandom } from '../learn/random';
import { countDistinctValues, dropMissing, findMiddleValues } from './selection';

const random = new XorShiftRandom(1);

test.each([
  ['fractions with gaps', 60_001, (i) => (i % 3 ? Math.round(random.nextDouble() * 1e5) / 7 : NaN)],
  ['flags', 30_000, (i) => i % 2],
  ['mostly one value', 30_000, (i) => (i % 9 ? -0 : i)],
  ['a period that fools the sample', 40_960, (i) => (i % 10 ? i + 0.5 : -1)],
  ['few values, some infinite', 5, (i) => [Infinity, 0, -0, -Infinity, 2][i]],
])('gives the middle and the distinct count that sorting gives: %s', (_, length, make) => {
  const all = Float64Array.from({ length }, (_, i) => make(i));
  const sorted = all.filter((value) => !Number.isNaN(value)).sort();
  const middle = [sorted[(sorted.length - 1) >> 1], sorted[sorted.length >> 1]];
  const present = dropMissing(all);
  expect([...findMiddleValues(present)].map((value) => value + 0)).toEqual(
    middle.map((value) => value + 0),
  );
  expect(countDistinctValues(present)).toBe(new Set(sorted).size);
});
