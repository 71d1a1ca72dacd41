import { allocateShared } from '../../table/buffers';
import { buildColumnData } from '../../table/cells';
import { flagMissing, getCodes, getExactValues, type ScalarData } from '../../table/columns';
import { buildDictionary, getStrings } from '../../table/dictionary';
import { recode } from '../../table/levels';
import type { IndexData, NumericData, TextData } from '../../table/types';

function withExact(filled: NumericData, data: NumericData, fill: NumericData): NumericData {
  if (!data.exact && !fill.exact) return filled;
  const own = getExactValues(data);
  const exact = allocateShared(BigInt64Array, filled.values.length);
  for (let row = 0; row < exact.length; row++) {
    const isGap = Number.isNaN(data.values[data.rows ? data.rows[row] : row]);
    exact[row] = (isGap ? fill.exact?.[0] : own?.[row]) ?? BigInt(filled.values[row]);
  }
  return { ...filled, exact };
}

function fillNumbers(data: NumericData, fill: NumericData): NumericData {
  const { type, values, rows } = data;

  const choices = Float64Array.of(0, fill.values[0]);
  const filled = allocateShared(Float64Array, (rows ?? values).length);
  for (let i = 0; i < filled.length; i++) {
    const value = values[rows ? rows[i] : i];
    choices[0] = value;
    filled[i] = choices[flagMissing(value)];
  }
  return withExact({ type, values: filled }, data, fill);
}

function fillCodes(data: TextData | IndexData, fill: string): TextData | IndexData {
  const known = data.type === 'index' ? data.levels : getStrings(data.dictionary);
  const names = known.includes(fill) ? known : [...known, fill];
  const codes = recode(getCodes(data), [...known.keys()], names.indexOf(fill));
  if (data.type === 'index') return { type: 'index', codes, levels: [...names] };
  return {
    type: 'text',
    codes,
    dictionary: names === known ? data.dictionary : buildDictionary(names),
  };
}

/** A copy of the column with `fill`, written as reports show it, in place of each missing value. */
export function fillMissing(data: ScalarData, fill: string | number | boolean): ScalarData {
  if (data.type === 'text' || data.type === 'index') return fillCodes(data, String(fill));
  return fillNumbers(data, buildColumnData(data.type, [fill]) as NumericData);
}
