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
  compare(a: number, b: number): number;
  decode(code: number): Scalar;
}

function encodeNumbers(data: NumericData): Unsorted {
  const numbers = getNumbers(data);
  const exact = getExactValues(data);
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
    compare: data.type === 'index' ? (a, b) => a - b : (a, b) => compareText(names[a], names[b]),
    decode: (code) => names[code],
  };
}

export function computeLevels(data: ScalarData): Levels {
  const { codes, size, compare, decode } = encodeValues(data);
  const counts = new Uint32Array(size + 1);
  for (let row = 0; row < codes.length; row++) counts[codes[row] + 1]++;
  const used = Array.from({ length: size }, (_, code) => code)
    .filter((code) => counts[code + 1] > 0)
    .sort(compare);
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
  const lookup = Int32Array.from(mapping);
  const result = allocateShared(Int32Array, codes.length);
  for (let row = 0; row < codes.length; row++) {
    result[row] = codes[row] < 0 ? missing : lookup[codes[row]];
  }
  return result;
}
