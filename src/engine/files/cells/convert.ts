import { allocateShared } from '../../table/buffers';
import { NumberBuilder, TextBuilder } from '../../table/builders';
import { scalarAt } from '../../table/cells';
import { getStrings } from '../../table/dictionary';
import { recode } from '../../table/levels';
import type { NumericData, TextData } from '../../table/types';
import type { CellParser } from './readings';

/** Rewrites each distinct text; null makes it missing. */
export function mapTexts(data: TextData, change: (text: string) => string | null): TextData {
  const texts = getStrings(data.dictionary);
  const changed = texts.map(change);
  if (changed.every((text, code) => text === texts[code])) return data;
  const builder = new TextBuilder();
  const mapping = changed.map((text) => (text === null ? -1 : builder.internString(text)));
  return { ...builder.finish(), codes: recode(data.codes, mapping, -1) };
}

/** Plain line ends, and accents joined to their letters, so that equal words compare equal. */
export function normalizeText(text: string): string {
  if (!/\r|\p{M}|[\u1100-\u11ff]/u.test(text)) return text;
  return text.replace(/\r\n?/g, '\n').normalize('NFC');
}

/** Cells that do not parse are missing. The parser was chosen so that only markers fail. */
export function readTexts({ codes, dictionary }: TextData, parser: CellParser): NumericData {
  const texts = getStrings(dictionary);
  const distinct = new NumberBuilder(parser.type, texts.length);
  distinct.extend(texts.length);
  texts.forEach((text, code) => {
    const value = parser.parse(text.trim()) ?? NaN;
    if (typeof value === 'bigint') distinct.setInteger(code, value);
    else distinct.values[code] = value;
  });
  const { values: valueOfCode, exact: exactOfCode } = distinct.finish();
  const values = allocateShared(Float64Array, codes.length);
  for (let row = 0; row < codes.length; row++) {
    values[row] = codes[row] < 0 ? NaN : valueOfCode[codes[row]];
  }
  if (!exactOfCode) return { type: parser.type, values };
  const exact = allocateShared(BigInt64Array, codes.length);
  codes.forEach((code, row) => (exact[row] = exactOfCode[code] ?? 0n));
  return { type: parser.type, values, exact };
}

export function asText(data: NumericData): TextData {
  const builder = new TextBuilder(data.values.length);
  for (let row = 0; row < data.values.length; row++) {
    const cell = scalarAt(data, row);
    builder.push(cell === null ? null : String(cell));
  }
  return builder.finish();
}

/** A marker such as -999 also stands for -999.0, and for that number in a typed file. */
export function blankMarkedNumbers(
  { type, values }: NumericData,
  markers: readonly string[],
): void {
  if (type !== 'integer' && type !== 'number') return;
  const numbers = markers.filter((text) => /^-?\d{1,15}(\.\d+|,(?!\d{3}$)\d+)?$/.test(text));
  for (const marker of numbers.map((text) => Number(text.replace(',', '.')))) {
    for (let row = 0; row < values.length; row++) if (values[row] === marker) values[row] = NaN;
  }
}
