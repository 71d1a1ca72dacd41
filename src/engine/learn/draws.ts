import { sortRowIndices } from '../table/sort';
import type { Table } from '../table/types';
import { XorShiftRandom } from './random';

/**
 * One uniform number per row: Spark's `rand(seed)` over the rows sorted by every column that is not
 * a vector. Splits, folds and resampling all start from it, so the order of a file does not matter.
 */
export function drawUniformPerRow(table: Table, seed: number): Float64Array {
  const keys = table.columns.flatMap((data) =>
    data.type === 'vector' ? [] : [{ data, missingFirst: true }],
  );
  const random = new XorShiftRandom(seed);
  const draws = new Float64Array(table.rowCount);
  for (const row of sortRowIndices(table.rowCount, keys)) draws[row] = random.nextDouble();
  return draws;
}

/** The rows by ascending group, and within a group by ascending draw. */
function shuffleWithinGroups(draws: Float64Array, groups?: Int32Array): Uint32Array {
  const byDraw = { data: { type: 'number' as const, values: draws } };
  const byGroup = groups
    ? [{ data: { type: 'number' as const, values: Float64Array.from(groups) } }]
    : [];
  return sortRowIndices(draws.length, [...byGroup, byDraw]);
}

/** Each row's rank, from 0, among the rows of its group in the order of their draws. */
export function rankWithinGroups(draws: Float64Array, groups: Int32Array): Uint32Array {
  const order = shuffleWithinGroups(draws, groups);
  const ranks = new Uint32Array(draws.length);
  for (let i = 1; i < order.length; i++) {
    if (groups[order[i]] === groups[order[i - 1]]) ranks[order[i]] = ranks[order[i - 1]] + 1;
  }
  return ranks;
}
