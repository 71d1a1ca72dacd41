/** `count` bins of equal width. Each holds its lower edge, and the last its upper edge too. */
export interface Bins {
  start: number;
  width: number;
  count: number;
}

export interface Extent {
  min: number;
  max: number;
}

/** The range of the finite values; undefined where there are none. */
export function findExtent(values: Float64Array): Extent | undefined {
  let min = Infinity;
  let max = -Infinity;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value < min && value !== -Infinity) min = value;
    if (value > max && value !== Infinity) max = value;
  }
  return min <= max ? { min, max } : undefined;
}

// In doubles 0.3 / 0.1 is just under 3, and 0.3 belongs in the bin that starts at 0.3.
const EDGE_TOLERANCE = 1e-9;

function roundWidth(minWidth: number): number {
  const power = 10 ** Math.floor(Math.log10(minWidth));
  const width = power * ([1, 2, 5].find((factor) => factor * power >= minWidth) ?? 10);
  return Number.isFinite(width) ? width : minWidth;
}

/** Up to about `limit` bins, on round edges. With `whole`, each spans equally many integers. */
export function chooseBins({ min, max }: Extent, limit: number, isInteger: boolean): Bins {
  const minWidth = Math.max(max / limit - min / limit, Math.abs(min) * 1e-13);
  if (min === max || minWidth < 1e-300) return { start: min, width: 1, count: 1 };
  const width = isInteger ? Math.max(1, roundWidth(minWidth)) : roundWidth(minWidth);
  const start = Math.max(-Number.MAX_VALUE, Math.floor(min / width + EDGE_TOLERANCE) * width);
  const span = max / width - start / width;
  const count = isInteger
    ? Math.floor(span + EDGE_TOLERANCE) + 1
    : Math.ceil(span - EDGE_TOLERANCE);
  return { start, width, count: Math.max(1, count) };
}

/** Counts the finite values by bin, in one list for each group. `groups` has a code for each row. */
export function countInBins(
  values: Float64Array,
  { start, width, count }: Bins,
  groups?: { codes: Int32Array; size: number },
): number[][] {
  const size = groups?.size ?? 1;
  const codes = groups?.codes;
  const counts = new Uint32Array(size * count);
  const origin = start / width - EDGE_TOLERANCE;
  for (let row = 0; row < values.length; row++) {
    if (!Number.isFinite(values[row])) continue;
    const bin = Math.max(0, Math.min(count - 1, Math.floor(values[row] / width - origin)));
    counts[(codes ? codes[row] * count : 0) + bin]++;
  }
  return Array.from({ length: size }, (_, group) => [
    ...counts.subarray(group * count, (group + 1) * count),
  ]);
}
