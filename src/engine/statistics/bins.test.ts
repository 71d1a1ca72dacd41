import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chooseBins, countInBins, findExtent } from './bins';

test('a few finite bins take every finite value, whatever the magnitudes', () => {
  const columns = fc.array(fc.double({ noNaN: true, noDefaultInfinity: true }), { minLength: 1 });
  const property = fc.property(columns, (numbers) => {
    const values = Float64Array.from([...numbers, NaN, -Infinity]);
    const bins = chooseBins(findExtent(values), 20, false);
    const [counts] = countInBins(values, bins);
    expect([bins.start, bins.width].every(Number.isFinite)).toBe(true);
    expect(counts.length).toBeLessThanOrEqual(22);
    expect(counts.reduce((sum, count) => sum + count)).toBe(numbers.length);
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
});
