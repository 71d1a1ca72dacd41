import { scratchArena } from '../../learn/wasm';
import { scalarAt } from '../../table/cells';
import { stringAt } from '../../table/dictionary';
import type { NumericData, Selection, TextData } from '../../table/types';
import { defineKernel } from '../../threads/thread-pool';
import type { FileData } from '../source';
import { addPowers, getRoutines } from './wasm';

export interface CsvFormat {
  delimiter: string;
  spreadsheetSafe: boolean;
}

export interface FormatJob {
  columns: FileData[];
  start: number;
  end: number;
}

export interface FormattedRows {
  bytes: Uint8Array;
  /** The first text that got an apostrophe. */
  guarded?: string;
}

/** As in assembly/format.ts. */
const [NUMBER, INTEGER, TEXT] = [0, 1, 2];
/** The longest number with its separator. */
const CELL_BYTES = 26;
/** What a spreadsheet would evaluate. A number with a sign is harmless. */
const FORMULA = /^(?![-+]?[\d.,]*$)(?:[\t\r]|\s*[=+\-@＝＋－＠])/;

/** Quotes and guards text, and remembers the first that needed a guard. */
export class TextEscaper {
  guarded?: string;

  constructor(private readonly format: CsvFormat) {}

  escape(cell: string): string {
    const isFormula = this.format.spreadsheetSafe && FORMULA.test(cell);
    if (isFormula) this.guarded ??= cell;
    const safe = isFormula ? `'${cell}` : cell;
    // Other separators are quoted too, so that no program mistakes one for this file's separator.
    return /[",;|\t\r\n]|^[\s']|\s$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  }
}

function gather(values: Float64Array, rows: Selection, start: number, target: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] = values[rows[start + i]];
}

/** The cells that are not plain numbers, each distinct one formatted once. */
class Texts {
  readonly texts: string[] = [];
  readonly lengths: number[] = [];
  /** Of all the cells. */
  bytes = 0;

  constructor(private readonly escaper: TextEscaper) {}

  addTexts({ codes, rows, dictionary }: TextData, start: number, target: Float64Array): void {
    // Each slot remembers the last code that fell on it, and its position in `texts`.
    const slots = new Int32Array(512).fill(-1);
    let bytes = 0;
    for (let i = 0; i < target.length; i++) {
      const code = codes[rows ? rows[start + i] : start + i];
      const slot = 2 * (code & 255);
      target[i] = NaN;
      if (code < 0) continue;
      if (slots[slot] !== code) {
        slots[slot] = code;
        slots[slot + 1] = this.add(this.escaper.escape(stringAt(dictionary, code)));
      }
      target[i] = slots[slot + 1];
      bytes += this.lengths[slots[slot + 1]];
    }
    this.bytes += bytes;
  }

  addValues(data: NumericData, start: number, target: Float64Array): void {
    const known = new Map<number, number>();
    for (let i = 0; i < target.length; i++) {
      const value = data.values[data.rows ? data.rows[start + i] : start + i];
      target[i] = NaN;
      if (Number.isNaN(value)) continue;
      const position = known.get(value) ?? this.add(String(scalarAt(data, start + i)));
      if (!data.exact) known.set(value, position);
      target[i] = position;
      this.bytes += this.lengths[position];
    }
  }

  private add(text: string): number {
    this.lengths.push(Buffer.byteLength(text));
    return this.texts.push(text) - 1;
  }
}

function formatBlock({ columns, start, end }: FormatJob, format: CsvFormat): FormattedRows {
  const arena = scratchArena();
  const [rows, width] = [end - start, columns.length];
  const cells = arena.allocate(Float64Array, rows * width);
  const kinds = arena.allocate(Uint8Array, width);
  const escaper = new TextEscaper(format);
  const texts = new Texts(escaper);
  columns.forEach((data, column) => {
    const target = cells.subarray(column * rows, (column + 1) * rows);
    const isPlain = data.type === 'number' || (data.type === 'integer' && !data.exact);
    kinds[column] = !isPlain ? TEXT : data.type === 'number' ? NUMBER : INTEGER;
    if (data.type === 'text') texts.addTexts(data, start, target);
    else if (!isPlain) texts.addValues(data, start, target);
    else if (data.rows) gather(data.values, data.rows, start, target);
    else target.set(data.values.subarray(start, end));
  });
  const encoded = Buffer.from(texts.texts.join(''));
  const copy = arena.allocate(Uint8Array, encoded.length);
  copy.set(encoded);
  const bounds = arena.allocate(Uint32Array, texts.lengths.length + 1);
  bounds[0] = copy.byteOffset;
  texts.lengths.forEach((length, i) => (bounds[i + 1] = bounds[i] + length));
  const powers = addPowers(arena);
  const output = arena.allocate(Uint8Array, CELL_BYTES * rows * width + texts.bytes);
  const last = getRoutines(arena).formatRows(
    ...[cells.byteOffset, rows, kinds.byteOffset, width, bounds.byteOffset],
    ...[format.delimiter.charCodeAt(0), powers, output.byteOffset],
  );
  return { bytes: output.slice(0, last - output.byteOffset), guarded: escaper.guarded };
}

/** Turns a range of rows into the bytes of their lines. */
export const formatRows = defineKernel<CsvFormat, FormatJob, FormattedRows>({
  name: 'format-csv',
  prepare: (format) => (job) => formatBlock(job, format),
});
