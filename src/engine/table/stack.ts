import { allocateShared } from './buffers';
import { buildColumnData, buildTextData } from './cells';
import { getCodes, getColumnLength, getExactValues, getNumbers, type ScalarData } from './columns';
import { buildDictionary, getStrings } from './dictionary';
import { recode } from './levels';
import { takeColumnRows } from './select-rows';
import type { ColumnType, IndexData, NumericData, TextData } from './types';

export function createMissingColumn(type: ScalarData['type'], length: number): ScalarData {
  const one: ScalarData =
    type === 'index'
      ? { type, levels: [], codes: buildTextData([null]).codes }
      : buildColumnData(type, [null]);
  return takeColumnRows(one, allocateShared(Uint32Array, length));
}

/** Codes of different tables mean different things, so an index is combined as text. */
export function levelsAsText(data: IndexData): TextData {
  const distinct = buildTextData(data.levels);
  return { ...distinct, codes: recode(getCodes(data), distinct.codes, -1) };
}

function concatNumbers(parts: NumericData[], length: number): NumericData {
  const values = allocateShared(Float64Array, length);
  const exact = parts.some((part) => part.exact)
    ? allocateShared(BigInt64Array, length)
    : undefined;
  let start = 0;
  for (const part of parts) {
    const numbers = getNumbers(part);
    values.set(numbers, start);
    exact?.set(
      getExactValues(part) ?? BigInt64Array.from(numbers, (value) => BigInt(value || 0)),
      start,
    );
    start += numbers.length;
  }
  return { type: parts[0].type, values, exact };
}

function concatCodes(parts: (TextData | IndexData)[], length: number): TextData | IndexData {
  const known = new Map<string, number>();
  const codes = allocateShared(Int32Array, length);
  let start = 0;
  for (const part of parts) {
    const names = part.type === 'index' ? part.levels : getStrings(part.dictionary);
    for (const name of names) if (!known.has(name)) known.set(name, known.size);
    const mapping = names.map((name) => known.get(name) ?? -1);
    codes.set(recode(getCodes(part), mapping, -1), start);
    start += getColumnLength(part);
  }
  const names = [...known.keys()];
  if (parts[0].type === 'index') return { type: 'index', codes, levels: names };
  return { type: 'text', codes, dictionary: buildDictionary(names) };
}

/** The selected rows in buffers of their own. */
export function copyColumn(data: NumericData | TextData): NumericData | TextData {
  if (data.type === 'text')
    return { type: 'text', codes: getCodes(data), dictionary: data.dictionary };
  return { type: data.type, values: getNumbers(data), exact: getExactValues(data) };
}

/** Columns of one type, end to end. */
export function concatColumns(parts: ScalarData[]): ScalarData {
  const length = parts.reduce((sum, part) => sum + getColumnLength(part), 0);
  return parts[0].type === 'text' || parts[0].type === 'index'
    ? concatCodes(parts as (TextData | IndexData)[], length)
    : concatNumbers(parts as NumericData[], length);
}

/** Each type can hold the values of the types before it. */
const WIDENING_ORDERS: ColumnType[][] = [
  ['boolean', 'integer', 'number'],
  ['date', 'timestamp'],
  ['index', 'text'],
];

/** The type that can hold the values of all these types, if there is one. */
export function findWidestType(types: readonly ColumnType[]): ColumnType | undefined {
  const order = WIDENING_ORDERS.find((candidates) =>
    types.every((type) => candidates.includes(type)),
  );
  return order?.findLast((type) => types.includes(type));
}
