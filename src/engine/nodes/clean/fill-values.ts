import { countMissing, type ScalarData } from '../../table/columns';
import { computeLevels } from '../../table/levels';
import type { NumericData, Scalar } from '../../table/types';
import { defineKernel } from '../../threads/thread-pool';

/** Fresh memory for each column would cost more than the pass over it. */
let scratch: WeakRef<Float64Array> | undefined;

/** Valid only until the next call. */
function keepFinite({ values, rows }: NumericData): Float64Array {
  const { length } = rows ?? values;
  let kept = scratch?.deref();
  if (!kept || kept.length < length) scratch = new WeakRef((kept = new Float64Array(length)));
  let count = 0;
  for (let i = 0; i < length; i++) {
    // Written in any case and overwritten if not finite, which avoids an unpredictable branch.
    const value = values[rows ? rows[i] : i];
    kept[count] = value;
    count += +(Math.abs(value) < Infinity);
  }
  return kept.subarray(0, count);
}

/** The mean of the finite values, or null if there are none. */
function computeMean(data: NumericData): number | null {
  const finite = keepFinite(data);
  let sum = 0;
  for (let i = 0; i < finite.length; i++) sum += finite[i];
  // A second pass corrects the rounding error, so that the mean of a constant column is that constant.
  const rough = sum / finite.length;
  let drift = 0;
  for (let i = 0; i < finite.length; i++) drift += finite[i] - rough;
  const mean = rough + drift / finite.length;
  return Number.isFinite(mean) ? mean : null;
}

/** Moves the value of this rank into its sorted place, with none larger before it. */
function quickselect(values: Float64Array, rank: number): void {
  let low = 0;
  let high = values.length - 1;
  while (low < high) {
    // A random pivot affects only the time taken, and no ordering of rows can defeat it.
    const pivot = values[low + Math.floor(Math.random() * (high - low + 1))];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const moved = values[left];
      values[left++] = values[right];
      values[right--] = moved;
    }
    if (rank <= right) high = right;
    else if (rank >= left) low = left;
    else return;
  }
}

/** The median of the finite values. For an even count, the mean of the middle two. */
export function computeMedian(data: NumericData): number | null {
  const values = keepFinite(data);
  const count = values.length;
  if (count === 0) return null;
  const middle = count >> 1;
  quickselect(values, middle);
  if (count % 2 === 1) return values[middle];
  let below = values[0];
  for (let i = 1; i < middle; i++) below = Math.max(below, values[i]);
  return below / 2 + values[middle] / 2;
}

/** The most frequent value, and the smallest of those that tie. For an index, its level. */
function computeMode(data: ScalarData): Scalar {
  const { counts, values } = computeLevels(data);
  if (counts.length === 0) return null;
  const most = counts.reduce((best, count, code) => (count > counts[best] ? code : best), 0);
  return values[most];
}

export interface Learned {
  value: Scalar;
  missing: number;
}

export interface LearnJob {
  data: ScalarData;
  /** Absent where a constant fills the column. */
  statistic?: keyof typeof STATISTICS;
}

const STATISTICS = { mean: computeMean, median: computeMedian, mode: computeMode };

/** Counts a column's gaps and finds the value for them. */
export const learnFill = defineKernel<undefined, LearnJob, Learned>({
  name: 'learn-fill',
  prepare:
    () =>
    ({ data, statistic }) => ({
      value: statistic ? STATISTICS[statistic](data as NumericData) : null,
      missing: countMissing(data),
    }),
});
