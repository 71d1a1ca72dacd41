import { findExtent } from './bins';

const COUNTING_RANGE = 2 ** 16;

/** The values that are not missing, ascending. */
export function sortPresentValues(values: Float64Array): Float64Array {
  const all = new Float64Array(values.length);
  let length = 0;
  let areIntegers = true;
  for (let row = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) continue;
    areIntegers &&= Number.isSafeInteger(values[row]);
    all[length++] = values[row];
  }
  const present = all.subarray(0, length);
  const extent = areIntegers && findExtent(present);
  if (!extent || extent.max - extent.min >= COUNTING_RANGE) return present.sort();
  const counts = new Uint32Array(extent.max - extent.min + 1);
  for (let i = 0; i < length; i++) counts[present[i] - extent.min]++;
  let end = 0;
  counts.forEach((count, step) => present.fill(extent.min + step, end, (end += count)));
  return present;
}

/** Interpolates between neighbours, as NumPy does by default. */
export function quantile(sorted: Float64Array, share: number): number {
  const place = (sorted.length - 1) * share;
  const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return below === above ? below : below * (1 - (place % 1)) + above * (place % 1);
}

export function countDistinct(sorted: Float64Array | BigInt64Array): number {
  let count = Math.min(1, sorted.length);
  for (let i = 1; i < sorted.length; i++) count += Number(sorted[i] !== sorted[i - 1]);
  return count;
}

export interface Box {
  count: number;
  /** The whiskers: the outermost values within 1.5 interquartile ranges of the box. */
  low: number;
  high: number;
  q1: number;
  median: number;
  q3: number;
  /** An even sample of the values beyond the whiskers, including the extremes. */
  outliers: number[];
  outlierCount: number;
}

const OUTLIERS_PER_SIDE = 25;

function thinOut(values: Float64Array): number[] {
  if (values.length <= OUTLIERS_PER_SIDE) return [...values];
  const step = (values.length - 1) / (OUTLIERS_PER_SIDE - 1);
  return Array.from({ length: OUTLIERS_PER_SIDE }, (_, i) => values[Math.round(i * step)]);
}

export function computeBox(sorted: Float64Array): Box | null {
  if (sorted.length === 0) return null;
  const [q1, median, q3] = [0.25, 0.5, 0.75].map((share) => quantile(sorted, share));
  const reach = 1.5 * (q3 - q1);
  const first = sorted.findIndex((value) => value >= q1 - reach);
  const last = sorted.findLastIndex((value) => value <= q3 + reach);
  return {
    count: sorted.length,
    low: Math.min(q1, sorted[first]),
    high: Math.max(q3, sorted[last]),
    q1,
    median,
    q3,
    outliers: [...thinOut(sorted.subarray(0, first)), ...thinOut(sorted.subarray(last + 1))],
    outlierCount: sorted.length - (last + 1 - first),
  };
}
