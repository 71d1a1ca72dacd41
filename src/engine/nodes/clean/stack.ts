import { allocateShared } from '../../table/buffers';
import { buildColumnData, buildTextData } from '../../table/cells';
import {
  getCodes,
  getColumnLength,
  getExactValues,
  getNumbers,
  type ScalarData,
} from '../../table/columns';
import { buildDictionary, getStrings } from '../../table/dictionary';
import { recode } from '../../table/levels';
import { takeColumnRows } from '../../table/select-rows';
import type { IndexData, NumericData, TextData } from '../../table/types';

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

/** Columns of one type, end to end. */
export function concatColumns(parts: ScalarData[]): ScalarData {
  const length = parts.reduce((sum, part) => sum + getColumnLength(part), 0);
  return parts[0].type === 'text' || parts[0].type === 'index'
    ? concatCodes(parts as (TextData | IndexData)[], length)
    : concatNumbers(parts as NumericData[], length);
}
