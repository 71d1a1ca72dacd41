import { computeMoments, type ColumnMoments, type Spread } from '../statistics/moments';
import type { Design, LevelGroup } from '../table/design';
import { defineKernel, type KernelContext } from '../threads/thread-pool';
import { cellCount, choosePool, withTaskGroup, type FitContext } from './fitting';
import { sum } from './vectors';

export interface Moments {
  totalWeight: number;
  /** Turns a variance into the unbiased one: n / (n - 1) without weights. */
  correction: number;
  slots: Spread[];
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

function addLevelMoments(
  { codes, slotOfCode }: LevelGroup,
  { rows, on, off }: Design,
  weights: Float64Array | undefined,
  slots: ColumnMoments[],
): void {
  const totals = weightByCode(codes, slotOfCode.length, weights);
  const total = sum(totals);
  slotOfCode.forEach((slot, code) => {
    if (slot < 0) return;
    const share = totals[code] / total;
    const step = on[slot] - off[slot];
    const seen = [share > 0 ? on[slot] : off[slot], share < 1 ? off[slot] : on[slot]];
    slots[slot] = {
      mean: share === 1 ? on[slot] : off[slot] + share * step,
      variance: share * (1 - share) * step * step,
      std: Math.abs(step) * Math.sqrt((share * (1 - share) * rows) / Math.max(1, rows - 1)),
      min: Math.min(...seen),
      max: Math.max(...seen),
    };
  });
}

/** The moments of each slot. A one-hot slot's follow from the share of its level. */
export function computeSlotMoments(
  design: Design,
  weights?: Float64Array,
  context?: KernelContext,
): ColumnMoments[] {
  const numbers = design.numbers.map(({ values }) => {
    context?.checkCancelled();
    return computeMoments(values, weights);
  });
  return completeMoments(numbers, design, weights, context);
}

/** Puts the moments of the numbers in their slots, and adds those of the levels. */
function completeMoments(
  numbers: ColumnMoments[],
  design: Design,
  weights?: Float64Array,
  context?: KernelContext,
): ColumnMoments[] {
  const slots = new Array<ColumnMoments>(design.width);
  design.numbers.forEach(({ slot }, position) => (slots[slot] = numbers[position]));
  for (const group of design.groups) {
    context?.checkCancelled();
    addLevelMoments(group, design, weights, slots);
  }
  return slots;
}

const measureColumn = defineKernel<Float64Array | undefined, Float64Array, ColumnMoments>({
  name: 'column-moments',
  prepare: (weights) => (values) => computeMoments(values, weights),
});

export async function computeDesignMoments(
  design: Design,
  weights: Float64Array | undefined,
  context: FitContext,
): Promise<Moments> {
  const pool = choosePool(cellCount(design), context);
  const numbers = await withTaskGroup(pool, measureColumn, weights, (group) =>
    group.map(design.numbers.map(({ values }) => values)),
  );
  const slots = completeMoments(numbers, design, weights, context);
  const totalWeight = weights ? sum(weights) : design.rows;
  const squares = weights ? weights.reduce((all, weight) => all + weight * weight, 0) : design.rows;
  const degreesOfFreedom = totalWeight - squares / totalWeight;
  return {
    totalWeight,
    correction: degreesOfFreedom > 0 ? totalWeight / degreesOfFreedom : 1,
    slots,
  };
}
