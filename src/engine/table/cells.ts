import { allocateShared, copyToShared } from './buffers';
import { isNumeric, type ScalarData } from './columns';
import { buildDictionary, stringAt } from './dictionary';
import type {
  Cell,
  ColumnData,
  NumericData,
  NumericType,
  Scalar,
  Table,
  TextData,
  VectorData,
} from './types';

const MILLISECONDS_PER_DAY = 86_400_000;

export function formatDate(days: number): string {
  const date = new Date(days * MILLISECONDS_PER_DAY);
  return Number.isNaN(date.getTime()) ? String(days) : date.toISOString().split('T')[0];
}

export function formatTimestamp(microseconds: bigint): string {
  const fraction = ((microseconds % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const date = new Date(Number((microseconds - fraction) / 1000n));
  if (Number.isNaN(date.getTime())) return String(microseconds);
  const whole = date.toISOString().slice(0, -5);
  if (fraction === 0n) return whole;
  return `${whole}.${String(fraction).padStart(6, '0').replace(/000$/, '')}`;
}

function readNumericCell({ type, values, exact }: NumericData, position: number): Scalar {
  const value = values[position];
  if (Number.isNaN(value)) return null;
  switch (type) {
    case 'boolean':
      return value !== 0;
    case 'date':
      return formatDate(value);
    case 'timestamp':
      return formatTimestamp(exact ? exact[position] : BigInt(Math.round(value)));
    case 'integer':
      return exact && !Number.isSafeInteger(value) ? String(exact[position]) : value;
    case 'number':
      // JSON has no infinity, and null would pass for a missing value.
      return Number.isFinite(value) ? value : String(value);
  }
}

export function scalarAt(data: ScalarData, row: number): Scalar {
  const position = data.rows ? data.rows[row] : row;
  if (isNumeric(data)) return readNumericCell(data, position);
  const code = data.codes[position];
  if (code < 0) return null;
  return data.type === 'index' ? code : stringAt(data.dictionary, code);
}

function vectorAt({ slots, sources }: VectorData, row: number): (number | null)[] {
  return slots.map(({ source, level, center, scale, offset }) => {
    const data = sources[source];
    const position = data.rows ? data.rows[row] : row;
    const stored = data.type === 'index' ? data.codes[position] : data.values[position];
    if (Number.isNaN(stored) || (data.type === 'index' && stored < 0)) return null;
    const raw = level === undefined ? stored : Number(stored === level);
    return (raw - center) * scale + offset;
  });
}

export function cellAt(data: ColumnData, row: number): Cell {
  return data.type === 'vector' ? vectorAt(data, row) : scalarAt(data, row);
}

export function getFirstRows(table: Table, count: number): Cell[][] {
  const length = Math.min(count, table.rowCount);
  return Array.from({ length }, (_, row) => table.columns.map((column) => cellAt(column, row)));
}

export function buildTextData(cells: readonly (string | null)[]): TextData {
  const known = new Map<string, number>();
  const codes = allocateShared(Int32Array, cells.length);
  cells.forEach((cell, row) => {
    if (cell !== null && !known.has(cell)) known.set(cell, known.size);
    codes[row] = cell === null ? -1 : (known.get(cell) ?? -1);
  });
  return { type: 'text', codes, dictionary: buildDictionary([...known.keys()]) };
}

function parseInt64(type: 'integer' | 'timestamp', cell: boolean | number | string): bigint {
  if (type === 'integer') return BigInt(cell);
  const [whole, fraction = ''] = String(cell).split('.');
  return BigInt(Date.parse(`${whole}Z`)) * 1000n + BigInt(fraction.padEnd(6, '0').slice(0, 6));
}

/** The reverse of `scalarAt`, for small columns: results, fills and tests. */
export function buildColumnData(
  type: NumericType | 'text',
  cells: readonly Scalar[],
): NumericData | TextData {
  if (type === 'text')
    return buildTextData(cells.map((cell) => (cell === null ? null : String(cell))));
  if (type === 'integer' || type === 'timestamp') {
    const integers = cells.map((cell) => (cell === null ? null : parseInt64(type, cell)));
    const values = copyToShared(
      Float64Array,
      integers.map((whole) => Number(whole ?? NaN)),
    );
    if (!values.some((value) => Math.abs(value) > Number.MAX_SAFE_INTEGER)) return { type, values };
    const exact = allocateShared(BigInt64Array, cells.length);
    exact.set(integers.map((whole) => whole ?? 0n));
    return { type, values, exact };
  }
  const numbers = cells.map((cell) => {
    if (cell === null) return NaN;
    return type === 'date' ? Date.parse(String(cell)) / MILLISECONDS_PER_DAY : Number(cell);
  });
  return { type, values: copyToShared(Float64Array, numbers) };
}
