import { allocateShared } from './buffers';
import { scalarAt } from './cells';
import { getCodes, getExactValues, getNumbers, isNumeric, type ScalarData } from './columns';
import { compareText, getStrings } from './dictionary';
import type { NumericData, Scalar } from './types';

/** The distinct values that a column's rows hold, ascending, and which of them each row has. */
export interface Levels {
  /** -1 where missing. */
  codes: Int32Array;
  /** For an index these are its levels, not its codes. */
  values: Scalar[];
  counts: number[];
  missing: number;
}

interface Unsorted {
  codes: Int32Array;
  size: number;
  /** Absent where the codes are in order already. */
  compare?(a: number, b: number): number;
  decode(code: number): Scalar;
}

/** Labels, counts and row numbers need no hash table: their distance from the lowest is a code. */
function encodeCloseIntegers(data: NumericData, numbers: Float64Array): Unsorted | undefined {
  const extremes = Float64Array.of(Infinity, -Infinity);
  for (let row = 0; row < numbers.length; row++) {
    const value = numbers[row];
    if (Math.floor(value) < value) return undefined;
    if (value < extremes[0]) extremes[0] = value;
    if (value > extremes[1]) extremes[1] = value;
  }
  const [lowest, highest] = extremes;
  const size = highest - lowest + 1;
  if (!(size > 0 && size <= 2 * numbers.length)) return undefined;
  const codes = new Int32Array(numbers.length).fill(-1);
  const firstRows = new Int32Array(size);
  for (let row = numbers.length - 1; row >= 0; row--) {
    if (!Number.isNaN(numbers[row])) firstRows[(codes[row] = (numbers[row] - lowest) | 0)] = row;
  }
  return { codes, size, decode: (code) => scalarAt(data, firstRows[code]) };
}

function encodeNumbers(data: NumericData): Unsorted {
  const numbers = getNumbers(data);
  const exact = getExactValues(data);
  const close = !exact && encodeCloseIntegers(data, numbers);
  if (close) return close;
  const keys = exact ?? numbers;
  const known = new Map<number | bigint, number>();
  const firstRows: number[] = [];
  const codes = new Int32Array(numbers.length).fill(-1);
  for (let row = 0; row < numbers.length; row++) {
    if (Number.isNaN(numbers[row])) continue;
    let code = known.get(keys[row]);
    if (code === undefined) {
      code = firstRows.push(row) - 1;
      known.set(keys[row], code);
    }
    codes[row] = code;
  }
  return {
    codes,
    size: firstRows.length,
    compare: (a, b) => (keys[firstRows[a]] < keys[firstRows[b]] ? -1 : 1),
    decode: (code) => scalarAt(data, firstRows[code]),
  };
}

function encodeValues(data: ScalarData): Unsorted {
  if (isNumeric(data)) return encodeNumbers(data);
  const names = data.type === 'index' ? data.levels : getStrings(data.dictionary);
  return {
    codes: getCodes(data),
    size: names.length,
    compare: data.type === 'index' ? undefined : (a, b) => compareText(names[a], names[b]),
    decode: (code) => names[code],
  };
}

/** The missing rows first, and then those of each code. */
function countCodes(codes: Int32Array, size: number): Uint32Array {
  const counts = new Uint32Array(size + 1);
  for (let row = 0; row < codes.length; row++) counts[codes[row] + 1]++;
  return counts;
}

export function computeLevels(data: ScalarData): Levels {
  const { codes, size, compare, decode } = encodeValues(data);
  const counts = countCodes(codes, size);
  const used: number[] = [];
  for (let code = 0; code < size; code++) if (counts[code + 1] > 0) used.push(code);
  if (compare) used.sort(compare);
  const ranks = new Int32Array(size);
  used.forEach((code, rank) => (ranks[code] = rank));
  return {
    codes: recode(codes, ranks, -1),
    values: used.map(decode),
    counts: used.map((code) => counts[code + 1]),
    missing: counts[0],
  };
}

/** Translates each code through `mapping`, and -1 to `missing`. */
export function recode(codes: Int32Array, mapping: ArrayLike<number>, missing: number): Int32Array {
  const lookup = new Int32Array(mapping.length + 1);
  lookup[0] = missing;
  lookup.set(mapping, 1);
  const result = allocateShared(Int32Array, codes.length);
  for (let row = 0; row < codes.length; row++) result[row] = lookup[codes[row] + 1];
  return result;
}
