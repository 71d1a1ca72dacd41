import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { scalarAt } from '../../table/cells';
import { getCodes, getNumbers } from '../../table/columns';
import { stringAt } from '../../table/dictionary';
import type { Sheet, Writer } from '../sheet';
import { excerpt, type FileData } from '../source';

interface CellFormat {
  missing: string;
  text(text: string): string;
  /** A date, a timestamp or an infinity. */
  word(word: string): string;
}

/** What a spreadsheet would evaluate. A number with a sign is harmless. */
const FORMULA = /^(?![-+]?[\d.,]*$)(?:[\t\r]|\s*[=+\-@＝＋－＠])/;

function formatCells(data: FileData, rowCount: number, format: CellFormat): string[] {
  const cells = new Array<string>(rowCount).fill(format.missing);
  if (data.type === 'text') {
    const known = new Map<number, string>();
    getCodes(data).forEach((code, row) => {
      if (code < 0) return;
      cells[row] = known.get(code) ?? format.text(stringAt(data.dictionary, code));
      known.set(code, cells[row]);
    });
    return cells;
  }
  const { type } = data;
  getNumbers(data).forEach((value, row) => {
    if (Number.isNaN(value)) return;
    if (type === 'number' && Number.isFinite(value)) {
      // The point keeps a column of whole values from coming back as integers.
      cells[row] = Number.isInteger(value) && Math.abs(value) < 1e21 ? `${value}.0` : String(value);
    } else {
      const cell = String(scalarAt(data, row));
      cells[row] = type === 'integer' || type === 'boolean' ? cell : format.word(cell);
    }
  });
  return cells;
}

function formatLines(
  { columns, rowCount }: Sheet,
  format: CellFormat,
  join: (cells: string[]) => string,
): string[] {
  const cells = columns.map((data) => formatCells(data, rowCount, format));
  return Array.from({ length: rowCount }, (_, row) => join(cells.map((column) => column[row])));
}

function writeText(path: string, name: string, chunks: AsyncIterable<string>): Promise<void> {
  const file = createWriteStream(path);
  return /\.gz$/i.test(name) ? pipeline(chunks, createGzip(), file) : pipeline(chunks, file);
}

export const writeCsv: Writer = async (path, sheets, { name, spreadsheetSafe }, context) => {
  const delimiter = /\.(tsv|tab)(\.gz)?$/i.test(name) ? '\t' : ',';
  let guarded: string | undefined;
  const text = (cell: string): string => {
    const isFormula = spreadsheetSafe && FORMULA.test(cell);
    if (isFormula) guarded ??= cell;
    const safe = isFormula ? `'${cell}` : cell;
    // Other separators are quoted too, so that no program mistakes one for this file's separator.
    return /[",;|\t\r\n]|^[\s']|\s$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  };
  async function* chunks(): AsyncGenerator<string> {
    let isFirst = true;
    for await (const sheet of sheets) {
      const lines = formatLines(sheet, { missing: '', text, word: String }, (cells) =>
        cells.join(delimiter),
      );
      if (isFirst) lines.unshift(sheet.names.map(text).join(delimiter));
      isFirst = false;
      if (lines.length > 0) yield `${lines.join('\n')}\n`;
    }
  }
  await writeText(path, name, chunks());
  if (guarded === undefined) return;
  context.note(
    'guarded-formula',
    `Text such as ${excerpt(guarded)} got a leading apostrophe, so that spreadsheets do not evaluate it.`,
    { param: 'spreadsheetSafe' },
  );
};

function formatRecords(sheet: Sheet): string[] {
  const keys = sheet.names.map((name) => `${JSON.stringify(name)}:`);
  const format = { missing: 'null', text: JSON.stringify, word: JSON.stringify };
  return formatLines(
    sheet,
    format,
    (cells) => `{${cells.map((cell, column) => keys[column] + cell).join(',')}}`,
  );
}

export const writeJsonLines: Writer = (path, sheets, { name }) => {
  async function* chunks(): AsyncGenerator<string> {
    for await (const sheet of sheets)
      if (sheet.rowCount > 0) yield `${formatRecords(sheet).join('\n')}\n`;
  }
  return writeText(path, name, chunks());
};

export const writeJson: Writer = (path, sheets, { name }) => {
  async function* chunks(): AsyncGenerator<string> {
    let separator = '\n';
    yield '[';
    for await (const sheet of sheets) {
      if (sheet.rowCount === 0) continue;
      yield separator + formatRecords(sheet).join(',\n');
      separator = ',\n';
    }
    yield '\n]\n';
  }
  return writeText(path, name, chunks());
};
