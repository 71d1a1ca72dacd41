import { allocateShared } from '../../table/buffers';
import type { KernelContext } from '../../threads/thread-pool';
import type { Examples } from '../fitting';
import type { Moments } from '../moments';
import { XorShiftRandom } from '../random';

const MIN_ROWS = 8000;
const ROWS_PER_COEFFICIENT = 64;
const MIN_STRIDE = 4;
const MAX_STRIDE = 1000;
/** Neighbouring rows share cache lines, so they are drawn together. */
const RUN = 16;
/** A row is always kept if it holds more than one part in this many of some slot's variance. */
const RARE = 400;

/**
 * For a sampled Hessian of `size` coefficients, how many rows each row stands for: 0 where it is
 * left out. There is no sample where it would save little.
 */
export function drawHessianSample(
  { design, weights }: Examples,
  moments: Moments,
  size: number,
  context: KernelContext,
): Uint16Array | undefined {
  const { rows } = design;
  const wanted = Math.max(MIN_ROWS, ROWS_PER_COEFFICIENT * size);
  const stride = Math.min(MAX_STRIDE, Math.floor(rows / wanted));
  if (stride < MIN_STRIDE) return undefined;
  const sample = allocateShared(Uint16Array, rows);
  const random = new XorShiftRandom(0);
  if (weights) {
    // Heavy rows make up most of the Hessian, so a row's chance follows its weight.
    const weightPerDraw = (stride * moments.totalWeight) / rows;
    for (let row = 0; row < rows; row++) {
      const own = Math.max(1, Math.min(MAX_STRIDE, Math.round(weightPerDraw / weights[row])));
      if (random.below(own) === 0) sample[row] = own;
    }
  } else {
    for (let row = 0; row < rows; row += RUN * stride) {
      const start = row + RUN * random.below(stride);
      sample.fill(stride, start, start + RUN);
    }
  }

  const getOutlierDistance = (slot: number): number =>
    Math.sqrt((moments.slots[slot].variance * rows) / RARE);
  for (const { slot, values } of design.numbers) {
    context.checkCancelled();
    const { mean, min, max } = moments.slots[slot];
    const reach = getOutlierDistance(slot);
    if (Math.max(max - mean, mean - min) <= reach) continue;
    for (let row = 0; row < rows; row++) if (Math.abs(values[row] - mean) > reach) sample[row] = 1;
  }
  for (const { codes, slotOfCode } of design.groups) {
    context.checkCancelled();
    const counts = new Int32Array(slotOfCode.length);
    for (let row = 0; row < rows; row++) counts[codes[row]]++;
    if (!counts.some((count) => count > 0 && count < RARE)) continue;
    for (let row = 0; row < rows; row++) if (counts[codes[row]] < RARE) sample[row] = 1;
  }
  return sample;
}
