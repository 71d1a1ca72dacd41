import { readFile, stat } from 'node:fs/promises';
import { read, utils, type WorkBook } from '@e965/xlsx';
import { unzipSync } from 'fflate';
import { ownValue } from '../../../shared/json';
import { fail, silentReporter } from '../../../shared/problems';
import { didYouMean, formatNames, pluralize } from '../../../shared/wording';
import { checkTableBytes } from '../../table/buffers';
import { TextBuilder } from '../../table/builders';
import { MAX_TABLE_BYTES } from '../../table/memory';
import { detectLayout, isBlank, LAYOUT_ROWS, type Row } from '../cells/layout';
import { getColumnSettings } from '../cells/readings';
import { countNamedColumns, resolveNames } from '../names';
import {
  refuseDamaged,
  type RawBatch,
  type RawColumn,
  type ReadContext,
  type ReadOptions,
  type Source,
} from '../source';
import {
  clearUncomputedZeros,
  createCellFormatter,
  hasDecimalComma,
  hasMixedCells,
  holdsCodes,
  isUnsavedFormula,
  noteTextAsNumbers,
  padDecimals,
  warnOfUnsavedFormulas,
  type StoredCell,
} from './excel-cells';
import { addMissingRows } from './excel-gaps';

const SAMPLE_ROWS = 1000;
/** A smaller workbook is parsed whole at once, even for a preview. */
const SMALL_UNPACKED_BYTES = 2 ** 21;
/** A sheet is unpacked into one string, and a string holds no more. */
const MAX_UNPACKED_BYTES = Math.min(500 * 2 ** 20, MAX_TABLE_BYTES);

function refuseUnpackedSize(bytes: number): void {
  if (bytes <= MAX_UNPACKED_BYTES) return;
  const limit = pluralize(Math.floor(MAX_UNPACKED_BYTES / 2 ** 20), 'MB', 'MB');
  fail(
    'too-large',
    `The workbook unpacks to more than the limit of ${limit}. Save the sheet as CSV.`,
  );
}

function measureUnpackedSize(bytes: Buffer): number {
  if (bytes.toString('latin1', 0, 2) !== 'PK') return bytes.length;
  let size = 0;
  const measure = ({ originalSize }: { originalSize: number }): boolean => {
    size += originalSize;
    return false;
  };
  unzipSync(bytes, { filter: measure });
  return size;
}

/** With `sheetRows`, a large workbook is parsed only that far down. */
function parseWorkbook(
  bytes: Buffer,
  sheets?: string,
  sheetRows = 0,
): WorkBook & { isWhole: boolean } {
  try {
    const size = measureUnpackedSize(bytes);
    refuseUnpackedSize(size);
    const isWhole = sheetRows === 0 || size <= SMALL_UNPACKED_BYTES;
    const wanted = {
      cellNF: true,
      cellFormula: true,
      sheetStubs: true,
      cellText: false,
      cellHTML: false,
    };
    const book = read(bytes, {
      ...wanted,
      dense: true,
      raw: true,
      sheets,
      sheetRows: isWhole ? 0 : sheetRows,
    });
    return { ...book, isWhole };
  } catch (error) {
    if (/password|encrypt/i.test(String(error))) {
      fail('bad-file', 'The workbook has a password. Save it without one.', { param: 'path' });
    }
    return refuseDamaged('Excel', error);
  }
}

function getCells(book: WorkBook, sheet: string): (StoredCell[] | undefined)[] {
  return book.Sheets[sheet]?.['!data'] ?? [];
}

function findUnsavedFormulas(book: WorkBook, sheet: string): string[] {
  return getCells(book, sheet).flatMap(
    (cells, r) =>
      cells?.flatMap((cell, c) => (isUnsavedFormula(cell) ? utils.encode_cell({ r, c }) : [])) ??
      [],
  );
}

/** The rows that are not blank. */
function readSheetRows(
  book: WorkBook,
  name: string,
  { decimal = '.', skipRows = 0 }: ReadOptions,
): Row[] {
  const sheet = getCells(book, name);
  clearUncomputedZeros(book, sheet);
  const formatCell = createCellFormatter(book, decimal);
  const rows: Row[] = [];
  let cellCount = 0;
  sheet.forEach((stored, row) => {
    if (row < skipRows || !stored) return;
    // Cells that have only a style may reach far beyond the table.
    const used = stored.slice(
      0,
      stored.findLastIndex((cell) => cell && (cell.t !== 'z' || cell.f)) + 1,
    );
    cellCount += used.length;
    checkTableBytes(8 * cellCount, 'The sheet');
    const cells = Array.from(used, formatCell);
    if (!isBlank(cells)) rows.push({ line: row + 1, cells });
  });
  return rows;
}

function chooseSheet(book: WorkBook, options: ReadOptions, context: ReadContext): string {
  const { sheet } = options;
  const names = book.SheetNames;
  if (sheet !== undefined) {
    const name = names.find((own) => own === sheet) ?? names[Number(sheet) - 1];
    const hint = didYouMean(String(sheet), names) || ` It has ${formatNames(names)}.`;
    return (
      name ??
      fail('bad-parameter', `The workbook has no sheet "${sheet}".${hint}`, { param: 'sheet' })
    );
  }
  const shown = names.filter((_, position) => !book.Workbook?.Sheets?.[position]?.Hidden);
  const readRows = (name: string): Row[] => readSheetRows(book, name, {});
  const isTable = (name: string): boolean =>
    readRows(name).filter(({ cells }) => cells.filter(Boolean).length > 1).length > 1;
  const filled = shown.filter((name) => readRows(name).length > 0);
  const chosen = filled.find(isTable) ?? filled[0] ?? names[0];
  const others = filled.filter((name) => name !== chosen);
  if (others.length > 0 && (chosen !== filled[0] || others.some(isTable))) {
    context.note(
      'chosen-part',
      `The sheet "${chosen}" is read. The workbook also has ${formatNames(others)}.`,
      { param: 'sheet' },
    );
  }
  return chosen;
}

/** The first rows of the sheet with the table, however far down they are. */
function sampleWorkbook(
  bytes: Buffer,
  options: ReadOptions,
  context: ReadContext,
): { book: ReturnType<typeof parseWorkbook>; sheet: string; firstRows: Row[] } {
  let book = parseWorkbook(bytes, undefined, SAMPLE_ROWS + (options.skipRows ?? 0));
  const likely = chooseSheet(book, options, silentReporter);
  const earlier =
    options.sheet === undefined ? book.SheetNames.slice(0, book.SheetNames.indexOf(likely)) : [];
  const isCut = (name: string): boolean => book.Sheets[name]?.['!fullref'] !== undefined;
  if (
    !book.isWhole &&
    (readSheetRows(book, likely, options).length < LAYOUT_ROWS || earlier.some(isCut))
  )
    book = parseWorkbook(bytes);
  const sheet = chooseSheet(book, options, context);
  return { book, sheet, firstRows: readSheetRows(book, sheet, options) };
}

export async function openExcel(
  path: string,
  options: ReadOptions,
  context: ReadContext,
): Promise<Source> {
  refuseUnpackedSize((await stat(path)).size);
  const bytes = await readFile(path);
  const { book, sheet, firstRows } = sampleWorkbook(bytes, options, context);
  const { isWhole } = book;
  if (firstRows.length === 0) warnOfUnsavedFormulas(findUnsavedFormulas(book, sheet), context);
  const layout = detectLayout(firstRows.slice(0, LAYOUT_ROWS), options, context);

  function buildBatch(parsed: typeof book, all: Row[]): RawBatch {
    if (parsed.isWhole) warnOfUnsavedFormulas(findUnsavedFormulas(parsed, sheet), context);
    const rows = all.filter(({ line }) => line > layout.skipRows);
    const margin = rows.reduce(
      (min, { cells }) => Math.min(min, cells.findIndex(Boolean)),
      Infinity,
    );
    const used = rows.reduce(
      (max, { cells }) => Math.max(max, cells.findLastIndex(Boolean) + 1),
      0,
    );
    const table = { ...layout, headings: layout.headings.slice(margin) };
    const names = resolveNames(table, countNamedColumns(table, used - margin), options, context);
    const stored = getCells(parsed, sheet);
    const lastHeading = rows[layout.headerRows - 1];
    const firstLine = lastHeading ? lastHeading.line + 1 : (rows[0]?.line ?? Infinity);
    const area = { firstLine, margin, width: names.length };
    const data = addMissingRows(rows.slice(layout.headerRows), stored, area, context);
    checkTableBytes(8 * data.length * names.length, 'The sheet');
    const hasDecimalCommas = stored.some((cells) => cells?.some(hasDecimalComma));
    const columns = names.map((name, column): RawColumn => {
      context.checkCancelled?.();
      const builder = new TextBuilder(data.length);
      for (const { cells } of data) builder.push(cells[margin + column] || null);
      const text = builder.finish();
      const own = data.map(({ line }) => stored[line - 1]?.[margin + column]);
      const { type, missing } = getColumnSettings(name, options);
      const isStatedText =
        holdsCodes(own, text) || (hasDecimalCommas && hasMixedCells(own, text, missing));
      if (!isStatedText && !ownValue(options.types, name))
        noteTextAsNumbers(name, own, options.types ?? {}, context);
      const isPadded = hasDecimalCommas && (type ? type !== 'text' : !isStatedText);
      return {
        name,
        data: isPadded ? padDecimals(own, text) : text,
        isStatedText: isStatedText || undefined,
      };
    });
    return { columns, rowCount: data.length };
  }

  let whole: RawBatch | undefined;
  return {
    detected: {
      sheet,
      sheets: book.SheetNames,
      header: layout.header,
      skipRows: layout.skipRows,
    },
    sample: async () => ({ ...buildBatch(book, firstRows), isWhole }),
    async *batches() {
      if (!whole) {
        const parsed = isWhole ? book : parseWorkbook(bytes, sheet);
        whole = buildBatch(parsed, isWhole ? firstRows : readSheetRows(parsed, sheet, options));
      }
      yield whole;
    },
  };
}
