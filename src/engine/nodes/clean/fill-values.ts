import type { ScalarData } from '../../table/columns';
import { levelsOf } from '../../table/levels';
import type { NumericData, Scalar } from '../../table/types';

function finiteValues({ values, rows }: NumericData): Float64Array {
  const kept = new Float64Array((rows ?? values).length);
  let count = 0;
  for (let i = 0; i < kept.length; i++) {
    // Written in any case and overwritten if not finite, which spares an unpredictable branch.
    const value = values[rows ? rows[i] : i];
    kept[count] = value;
    count += +(Math.abs(value) < Infinity);
  }
  return kept.subarray(0, count);
}

/** Of the finite values, or null where there is none. */
export function meanOf(data: NumericData): number | null {
  const finite = finiteValues(data);
  let sum = 0;
  for (let i = 0; i < finite.length; i++) sum += finite[i];
  // A second pass takes up the rounding, so that the mean of a constant column is that constant.
  const rough = sum / finite.length;
  let drift = 0;
  for (let i = 0; i < finite.length; i++) drift += finite[i] - rough;
  const mean = rough + drift / finite.length;
  return Number.isFinite(mean) ? mean : null;
}

/** Moves the value of this rank into its sorted place, with none larger before it. */
function placeRank(values: Float64Array, rank: number): void {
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

/** Of the finite values; halfway between the middle two of an even count. */
export function medianOf(data: NumericData): number | null {
  const room = finiteValues(data);
  const count = room.length;
  if (count === 0) return null;
  const middle = count >> 1;
  placeRank(room, middle);
  if (count % 2 === 1) return room[middle];
  let below = room[0];
  for (let i = 1; i < middle; i++) below = Math.max(below, room[i]);
  return below / 2 + room[middle] / 2;
}

/** The most frequent value, and the smallest of those that tie. Of an index, its level. */
export function modeOf(data: ScalarData): Scalar {
  const { counts, values } = levelsOf(data);
  if (counts.length === 0) return null;
  const most = counts.reduce((best, count, code) => (count > counts[best] ? code : best), 0);
  return values[most];
}
