import { allocateShared } from './buffers';
import type { ColumnData, IndexData, NumericData, Selection, TextData } from './types';

export type ScalarData = NumericData | TextData | IndexData;

export function isNumeric<T extends ColumnData>(data: T): data is T & NumericData {
  return 'values' in data;
}

export function getColumnLength(data: ColumnData): number {
  if (data.type === 'vector') return data.length;
  return (data.rows ?? (isNumeric(data) ? data.values : data.codes)).length;
}

/** One number per row. Do not write to it: without a selection it is the column's own buffer. */
export function getNumbers(data: NumericData | IndexData): Float64Array {
  if (data.type === 'index') {
    const codes = getCodes(data);
    const numbers = allocateShared(Float64Array, codes.length);
    for (let i = 0; i < codes.length; i++) numbers[i] = codes[i] < 0 ? NaN : codes[i];
    return numbers;
  }
  const { values, rows } = data;
  if (!rows) return values;
  const gathered = allocateShared(Float64Array, rows.length);
  for (let i = 0; i < rows.length; i++) gathered[i] = values[rows[i]];
  return gathered;
}

/** One code per row, -1 where missing. Read-only, like `getNumbers`. */
export function getCodes({ codes, rows }: Pick<IndexData, 'codes' | 'rows'>): Int32Array {
  if (!rows) return codes;
  const gathered = allocateShared(Int32Array, rows.length);
  for (let i = 0; i < rows.length; i++) gathered[i] = codes[rows[i]];
  return gathered;
}

/** The 64-bit value of each row, where the column has values that do not fit a double. */
export function getExactValues({ exact, rows }: NumericData): BigInt64Array | undefined {
  if (!exact || !rows) return exact;
  const gathered = allocateShared(BigInt64Array, rows.length);
  for (let i = 0; i < rows.length; i++) gathered[i] = exact[rows[i]];
  return gathered;
}

/** Counts the missing rows, and sets them to 1 in `marks` if that is given. */
export function countMissing(data: ColumnData, marks?: Uint8Array): number {
  if (data.type === 'vector') {
    const own = new Uint8Array(data.length);
    for (const source of data.sources) countMissing(source, own);
    if (marks) own.forEach((mark, row) => (marks[row] |= mark));
    return own.reduce((sum, mark) => sum + mark, 0);
  }
  const length = getColumnLength(data);
  return isNumeric(data)
    ? countNaN(data.values, data.rows, length, marks)
    : countNegative(data.codes, data.rows, length, marks);
}

/** Stops at the first missing row. */
export function hasMissing(data: ScalarData): boolean {
  if (!isNumeric(data)) return countMissing(data) > 0;
  const { values, rows } = data;
  if (!rows) return values.includes(NaN);
  for (let i = 0; i < rows.length; i++) if (Number.isNaN(values[rows[i]])) return true;
  return false;
}

/**
 * 1 for a missing number, else 0. Unlike `Number.isNaN` this compiles without a branch, which makes
 * a loop over randomly placed gaps five times faster.
 */
export function flagMissing(value: number): number {
  return 1 - +(value >= -Infinity);
}

function countNaN(
  values: Float64Array,
  rows: Selection | undefined,
  length: number,
  marks?: Uint8Array,
): number {
  let count = 0;
  if (rows && !marks) {
    for (let i = 0; i < length; i++) count += flagMissing(values[rows[i]]);
    return count;
  }
  for (let i = 0; i < length; i++) {
    const isMissing = flagMissing(values[rows ? rows[i] : i]);
    count += isMissing;
    if (marks) marks[i] |= isMissing;
  }
  return count;
}

function countNegative(
  codes: Int32Array,
  rows: Selection | undefined,
  length: number,
  marks?: Uint8Array,
): number {
  let count = 0;
  for (let i = 0; i < length; i++) {
    if (codes[rows ? rows[i] : i] >= 0) continue;
    count++;
    if (marks) marks[i] = 1;
  }
  return count;
}
