import fc from 'fast-check';
import { snappyUncompress } from 'hyparquet';
import { expect, test } from 'vitest';
import { compress } from './snappy';

test('another library restores any mixture of noise and repeats', () => {
  const piece = fc
    .tuple(fc.uint8Array({ maxLength: 400, size: 'max' }), fc.constantFrom(1, 1, 2, 3, 200))
    .map(([bytes, times]) => Buffer.concat(Array(times).fill(bytes)));
  const property = fc.property(fc.array(piece, { maxLength: 8 }), (pieces) => {
    const input = Buffer.concat([...pieces, ...pieces]);
    const restored = new Uint8Array(input.length);
    snappyUncompress(compress(input), restored);
    expect(input.equals(restored)).toBe(true);
  });
  fc.assert(property, { seed: 3, numRuns: 200 });
});

test('repeats shrink', () => {
  expect(compress(new Uint8Array(64_000)).length).toBeLessThan(3100);
});
