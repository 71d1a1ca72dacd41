import type { Design, LevelGroup } from '../table/design';
import type { KernelContext } from '../threads/thread-pool';
import { sum } from './vectors';

/** Weighted, and over the rows whose weight is not zero. */
export interface Spread {
  mean: number;
  /** Divided by the total weight. Exactly 0 for a constant. */
  variance: number;
  min: number;
  max: number;
}

export interface Moments {
  totalWeight: number;
  /** Turns a variance into the unbiased one: n / (n - 1) without weights. */
  correction: number;
  slots: Spread[];
}

export function spreadOf(values: Float64Array, weights?: Float64Array): Spread {
  // Sums about a value of the column keep the digits of one that lies far from zero.
  const origin = values[weights ? weights.findIndex((weight) => weight > 0) : 0];
  let total = 0;
  let first = 0;
  let second = 0;
  const extremes = Float64Array.of(origin, origin);
  // V8 boxes a variable that a branch of a long loop may skip, which makes it ten times slower.
  for (let row = 0; row < values.length; row++) {
    const weight = weights ? weights[row] : 1;
    const distance = values[row] - origin;
    total += weight;
    first += weight * distance;
    second += weight * distance * distance;
    if (values[row] < extremes[0] && weight > 0) extremes[0] = values[row];
    if (values[row] > extremes[1] && weight > 0) extremes[1] = values[row];
  }
  const [min, max] = extremes;
  const shift = first / total;
  return { mean: origin + shift, variance: Math.max(0, second / total - shift * shift), min, max };
}

/** The total weight of the rows that hold each of `count` codes or classes. */
export function weightByCode(
  codes: Int32Array | Float64Array,
  count: number,
  weights?: Float64Array,
): Float64Array {
  const totals = new Float64Array(count);
  for (let row = 0; row < codes.length; row++) totals[codes[row]] += weights ? weights[row] : 1;
  return totals;
}

function addLevelSpreads(
  { codes, slotOfCode }: LevelGroup,
  { on, off }: Design,
  weights: Float64Array | undefined,
  slots: Spread[],
): void {
  const totals = weightByCode(codes, slotOfCode.length, weights);
  const total = sum(totals);
  slotOfCode.forEach((slot, code) => {
    if (slot < 0) return;
    const share = totals[code] / total;
    const step = on[slot] - off[slot];
    const seen = [share > 0 ? on[slot] : off[slot], share < 1 ? off[slot] : on[slot]];
    slots[slot] = {
      mean: off[slot] + share * step,
      variance: share * (1 - share) * step * step,
      min: Math.min(...seen),
      max: Math.max(...seen),
    };
  });
}

export function momentsOf(
  design: Design,
  weights: Float64Array | undefined,
  context: KernelContext,
): Moments {
  const slots = new Array<Spread>(design.width);
  for (const { slot, values } of design.numbers) {
    context.checkCancelled();
    slots[slot] = spreadOf(values, weights);
  }
  for (const group of design.groups) {
    context.checkCancelled();
    addLevelSpreads(group, design, weights, slots);
  }
  const totalWeight = weights ? sum(weights) : design.rows;
  const squares = weights ? weights.reduce((all, weight) => all + weight * weight, 0) : design.rows;
  const freedom = totalWeight - squares / totalWeight;
  return { totalWeight, correction: freedom > 0 ? totalWeight / freedom : 1, slots };
}
