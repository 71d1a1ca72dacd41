import { sortRowIndices } from '../table/sort';

/** Sets of rows that a split or a fold keeps whole: single rows, groups, or the rows of one time. */
export interface Units {
  /** The unit of each row, or -1 for a row that is left out. */
  codes: Int32Array;
  sizes: number[];
}

/** Rows with equal keys form a unit. A row without a key is a unit of its own. */
export function findUnits(rowCount: number, keys?: Int32Array, skipped?: Uint8Array): Units {
  const byKey = new Int32Array((keys?.reduce((max, key) => Math.max(max, key), -1) ?? -1) + 1);
  byKey.fill(-1);
  const codes = new Int32Array(rowCount).fill(-1);
  const sizes: number[] = [];
  for (let row = 0; row < rowCount; row++) {
    if (skipped?.[row]) continue;
    const key = keys ? keys[row] : -1;
    codes[row] = key >= 0 && byKey[key] >= 0 ? byKey[key] : sizes.push(0) - 1;
    if (key >= 0) byKey[key] = codes[row];
    sizes[codes[row]]++;
  }
  return { codes, sizes };
}

function findMinima({ codes, sizes }: Units, values: ArrayLike<number>): Float64Array {
  const minima = new Float64Array(sizes.length).fill(Infinity);
  codes.forEach((unit, row) => {
    if (unit >= 0) minima[unit] = Math.min(minima[unit], values[row]);
  });
  return minima;
}

/** A uniform number for each unit. The lowest draw alone would favour the large units. */
export function drawPerUnit(units: Units, draws: Float64Array): Float64Array {
  return findMinima(units, draws).map(
    (lowest, unit) => -Math.expm1(units.sizes[unit] * Math.log1p(-lowest)),
  );
}

/** For each unit, the rarest of its rows' strata. Strata are whole numbers from -1. */
export function findUnitStrata({ codes, sizes }: Units, strata: ArrayLike<number>): Float64Array {
  const counts: number[] = [];
  codes.forEach((unit, row) => {
    if (unit >= 0) counts[strata[row] + 1] = (counts[strata[row] + 1] ?? 0) + 1;
  });
  const rarest = new Float64Array(sizes.length).fill(NaN);
  codes.forEach((unit, row) => {
    if (unit < 0) return;
    const [own, other] = [strata[row], rarest[unit]];
    if (Number.isNaN(other) || (counts[own + 1] - counts[other + 1] || own - other) < 0)
      rarest[unit] = own;
  });
  return rarest;
}

/** The units in ascending order of the keys, which hold a number for each. */
export function sortUnits(...keys: Float64Array[]): Uint32Array {
  return sortRowIndices(
    keys[0].length,
    keys.map((values) => ({ data: { type: 'number' as const, values } })),
  );
}

/** The rows of each time, and their order. All rows of a group count as of its first time. */
export function findTimeUnits(
  times: Int32Array,
  groups?: Int32Array,
  skipped?: Uint8Array,
): { units: Units; order: Uint32Array } {
  // A row without a time comes first, so that it is never validated.
  let keys = times.map((time) => time + 1);
  if (groups) {
    const grouped = findUnits(times.length, groups, skipped);
    const starts = findMinima(grouped, keys);
    keys = keys.map((_, row) => starts[grouped.codes[row]] ?? 0);
  }
  const units = findUnits(times.length, keys, skipped);
  return { units, order: sortUnits(findMinima(units, keys)) };
}

/** For each unit, how many rows come before its middle when the units are in this order. */
export function findMidpoints({ sizes }: Units, order: Uint32Array): Float64Array {
  const midpoints = new Float64Array(sizes.length);
  let before = 0;
  for (const unit of order) {
    midpoints[unit] = before + sizes[unit] / 2;
    before += sizes[unit];
  }
  return midpoints;
}
