import { expect, test } from 'vitest';
import { XorShiftRandom } from './random';

test("starts as Spark's documented rand(0) does", () => {
  expect(new XorShiftRandom(0).nextDouble()).toBe(0.7604953758285915);
});
