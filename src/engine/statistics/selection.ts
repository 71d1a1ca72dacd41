import { flagMissing } from '../table/columns';
import { sortPresentValues } from './order';

// Medians and distinct counts without sorting the whole column.

const MIN_SAMPLED_LENGTH = 20_000;
const SAMPLE_SIZE = 4096;
/** Four standard errors of the median's place in the sample. */
const SAMPLE_MARGIN = 128;
const FIRST_TABLE_BITS = 10;

export function dropMissing(values: Float64Array): Float64Array {
  const present = new Float64Array(values.length);
  let length = 0;
  for (let row = 0; row < values.length; row++) {
    present[length] = values[row];
    length += 1 - flagMissing(values[row]);
  }
  return present.subarray(0, length);
}

/** The two middle values, which are one and the same in an odd number of them. None is missing. */
export function findMiddleValues(values: Float64Array): Float64Array {
  const { length } = values;
  const ranks = Float64Array.of((length - 1) >> 1, length >> 1);
  if (length >= MIN_SAMPLED_LENGTH) {
    const sample = new Float64Array(SAMPLE_SIZE);
    for (let i = 0; i < SAMPLE_SIZE; i++)
      sample[i] = values[Math.floor((i * length) / SAMPLE_SIZE)];
    sample.sort();
    const low = sample[SAMPLE_SIZE / 2 - SAMPLE_MARGIN];
    const high = sample[SAMPLE_SIZE / 2 + SAMPLE_MARGIN];
    const between = new Float64Array(length);
    let below = 0;
    let count = 0;
    for (let i = 0; i < length; i++) {
      between[count] = values[i];
      below += +(values[i] < low);
      count += +(values[i] >= low) & +(values[i] <= high);
    }
    // A column that repeats in step with the sample can fool it.
    if (below <= ranks[0] && ranks[1] < below + count) {
      if (low === high) return ranks.fill(low);
      const sorted = sortPresentValues(between.subarray(0, count));
      return ranks.map((rank) => sorted[rank - below]);
    }
  }
  const sorted = sortPresentValues(values);
  return ranks.map((rank) => sorted[rank]);
}

/** Counts with a hash table of 2 ** `bits` cells. Undefined if that gets more than half full. */
function countInTable(values: Float64Array, bits: number): number | undefined {
  const words = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  const table = new Float64Array(2 ** bits);
  const mask = table.length - 1;
  let count = 0;
  // An empty cell holds 0, so that value is counted apart. This also merges it with -0.
  let hasZero = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value === 0) {
      hasZero = 1;
      continue;
    }
    const mixed = Math.imul(words[2 * i] ^ Math.imul(words[2 * i + 1], 0x85ebca6b), 0xc2b2ae35);
    let at = Math.imul(mixed ^ (mixed >>> 15), 0x9e3779b1) >>> (32 - bits);
    while (table[at] !== value && table[at] !== 0) at = (at + 1) & mask;
    if (table[at] === value) continue;
    table[at] = value;
    if (2 * ++count > table.length) return undefined;
  }
  return count + hasZero;
}

/** None of the values is missing. */
export function countDistinctValues(values: Float64Array): number {
  const enough = Math.ceil(Math.log2(2 * values.length + 2));
  return countInTable(values, FIRST_TABLE_BITS) ?? (countInTable(values, enough) as number);
}
