import { shared } from '../../table/buffers';
import { dataOfCells, textData } from '../../table/cells';
import { codesOf, exactOf, lengthOf, numbersOf, type ScalarData } from '../../table/columns';
import { dictionaryOf, stringsOf } from '../../table/dictionary';
import { recode } from '../../table/levels';
import { takeColumnRows } from '../../table/select-rows';
import type { IndexData, NumericData, TextData } from '../../table/types';

export function createMissingColumn(type: ScalarData['type'], length: number): ScalarData {
  const one: ScalarData =
    type === 'index'
      ? { type, levels: [], codes: textData([null]).codes }
      : dataOfCells(type, [null]);
  return takeColumnRows(one, shared(Uint32Array, length));
}

/** Codes of different tables mean different things, so an index is combined as text. */
export function levelsAsText(data: IndexData): TextData {
  const distinct = textData(data.levels);
  return { ...distinct, codes: recode(codesOf(data), distinct.codes, -1) };
}

function concatNumbers(parts: NumericData[], length: number): NumericData {
  const values = shared(Float64Array, length);
  const exact = parts.some((part) => part.exact) ? shared(BigInt64Array, length) : undefined;
  let start = 0;
  for (const part of parts) {
    const numbers = numbersOf(part);
    values.set(numbers, start);
    exact?.set(exactOf(part) ?? BigInt64Array.from(numbers, (value) => BigInt(value || 0)), start);
    start += numbers.length;
  }
  return { type: parts[0].type, values, exact };
}

function concatCodes(parts: (TextData | IndexData)[], length: number): TextData | IndexData {
  const known = new Map<string, number>();
  const codes = shared(Int32Array, length);
  let start = 0;
  for (const part of parts) {
    const names = part.type === 'index' ? part.levels : stringsOf(part.dictionary);
    for (const name of names) if (!known.has(name)) known.set(name, known.size);
    const mapping = names.map((name) => known.get(name) ?? -1);
    codes.set(recode(codesOf(part), mapping, -1), start);
    start += lengthOf(part);
  }
  const names = [...known.keys()];
  if (parts[0].type === 'index') return { type: 'index', codes, levels: names };
  return { type: 'text', codes, dictionary: dictionaryOf(names) };
}

/** Columns of one type, end to end. */
export function concatColumns(parts: ScalarData[]): ScalarData {
  const length = parts.reduce((sum, part) => sum + lengthOf(part), 0);
  return parts[0].type === 'text' || parts[0].type === 'index'
    ? concatCodes(parts as (TextData | IndexData)[], length)
    : concatNumbers(parts as NumericData[], length);
}
