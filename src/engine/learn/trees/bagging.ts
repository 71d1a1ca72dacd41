import { XorShiftRandom } from '../random';

const MAX_DRAWS = 20;

/** Each tree has a stream of its own, so it does not depend on how many trees there are. */
export function randomForTree(seed: number, tree: number): XorShiftRandom {
  return new XorShiftRandom(BigInt(seed) + (BigInt(tree + 1) << 32n));
}

/** Walks up the Poisson distribution, which starts at `chanceOfNone`, until it passes the draw. */
function poisson(draw: number, rate: number, chanceOfNone: number): number {
  let count = 0;
  let chance = chanceOfNone;
  for (let rest = draw - chance; rest >= 0 && count < MAX_DRAWS; rest -= chance) {
    chance *= rate / ++count;
  }
  return count;
}

/**
 * Sets how often each row is drawn: `rate` times on average, and at most once without replacement.
 */
export function drawRows(
  counts: Uint8Array,
  weights: Float64Array | undefined,
  { rate, withReplacement }: { rate: number; withReplacement: boolean },
  random: XorShiftRandom,
): void {
  counts.fill(1);
  if (!withReplacement && rate === 1) return;
  const chanceOfNone = Math.exp(-rate);
  for (let row = 0; row < counts.length; row++) {
    const draw = (random.nextInt32() >>> 0) / 2 ** 32;
    counts[row] = withReplacement ? poisson(draw, rate, chanceOfNone) : Number(draw < rate);
  }
  // From a handful of rows none may be drawn, and a tree needs some.
  if (!counts.some((count, row) => count > 0 && weights?.[row] !== 0)) counts.fill(1);
}
