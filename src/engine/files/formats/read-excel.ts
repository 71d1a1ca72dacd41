import { readFile, stat } from 'node:fs/promises';
import { read, SSF, type CellObject, type WorkBook } from '@e965/xlsx';
import { unzipSync } from 'fflate';
import { fail } from '../../../shared/problems';
import { didYouMean, formatNames, pluralize } from '../../../shared/wording';
import { checkTableBytes } from '../../table/buffers';
import { TextBuilder } from '../../table/builders';
import { MAX_TABLE_BYTES } from '../../table/memory';
import { serialToDateTime } from '../cells/dates';
import { detectLayout, isBlank, LAYOUT_ROWS, type Row } from '../cells/layout';
import { countNamedColumns, resolveNames, withNames } from '../names';
import {
  refuseDamaged,
  type Decimal,
  type RawBatch,
  type ReadContext,
  type ReadOptions,
  type Source,
} from '../source';

const SAMPLE_ROWS = 1000;
const DAYS_FROM_1900_TO_1904 = 1462;
/** Excel counts a 29 February 1900, which did not exist. */
const FIRST_TRUE_SERIAL = 61;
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

function parseWorkbook(bytes: Buffer, sheets: string | undefined, sheetRows: number): WorkBook {
  try {
    refuseUnpackedSize(measureUnpackedSize(bytes));
    const skipped = { cellText: false, cellHTML: false, cellFormula: false };
    return read(bytes, { ...skipped, dense: true, cellNF: true, raw: true, sheets, sheetRows });
  } catch (error) {
    if (/password|encrypt/i.test(String(error))) {
      fail('bad-file', 'The workbook has a password. Save it without one.', { param: 'path' });
    }
    return refuseDamaged('Excel', error);
  }
}

function formatSerial(serial: number, format: string, is1904: boolean): string {
  const isDuration = /\[[hms]/i.test(format);
  const letters = format.replace(/\[.*?\]|".*?"|\\./g, '');
  if (isDuration || (serial < 1 && !/[dy]/i.test(letters)))
    return SSF.format(isDuration ? '[h]:mm:ss' : 'hh:mm:ss', serial);
  const shift = is1904 ? DAYS_FROM_1900_TO_1904 : Number(serial < FIRST_TRUE_SERIAL && serial >= 1);
  const { days, microseconds = 0 } = serialToDateTime(serial + shift);
  const text = new Date(days * 86_400_000 + microseconds / 1000).toJSON() ?? String(serial);
  return microseconds === 0 ? text.slice(0, 10) : text.slice(0, -1);
}

/** Formats cells as text that parses back to the same type and value. */
function createCellFormatter(
  book: WorkBook,
  decimal: Decimal,
  hasDecimalCommas: boolean,
): (cell: CellObject | undefined) => string {
  const is1904 = book.Workbook?.WBProps?.date1904 === true;
  const dateFormats = new Map<string, boolean>();
  return (cell) => {
    if (cell?.v === undefined || cell.t === 'e') return '';
    if (cell.v instanceof Date) return cell.v.toJSON()?.replace('T00:00:00.000Z', '') ?? '';
    if (typeof cell.v !== 'number') return String(cell.v).trim();
    const format = String(cell.z ?? '');
    const isDate = dateFormats.get(format) ?? SSF.is_date(format);
    dateFormats.set(format, isDate);
    if (isDate) return formatSerial(cell.v, format, is1904);
    // A postcode is often a number that is shown with leading zeros.
    if (/^0{3,}$/.test(format) && Number.isInteger(cell.v) && cell.v >= 0)
      return String(cell.v).padStart(format.length, '0');
    const text =
      Math.abs(cell.v) > Number.MAX_SAFE_INTEGER ? cell.v.toExponential() : String(cell.v);
    // With a fourth decimal, 1.234 cannot be taken for a thousand among texts such as 1,5.
    const isOpen = hasDecimalCommas && /^-?[1-9]\d{0,2}\.\d{3}$/.test(text);
    return (isOpen ? `${text}0` : text).replace('.', decimal);
  };
}

/** The rows that are not blank. */
function readSheetRows(
  book: WorkBook,
  name: string,
  { decimal = '.', skipRows = 0 }: ReadOptions,
): Row[] {
  const sheet: (CellObject[] | undefined)[] = book.Sheets[name]?.['!data'] ?? [];
  const hasDecimalCommas = sheet.some((stored) =>
    stored?.some((cell) => cell?.t === 's' && /^\W*\d[\d.\s]*,\d+\s*$/.test(String(cell.v))),
  );
  const formatCell = createCellFormatter(book, decimal, hasDecimalCommas);
  const rows: Row[] = [];
  let cellCount = 0;
  sheet.forEach((stored, row) => {
    if (row < skipRows || !stored) return;
    cellCount += stored.length;
    checkTableBytes(8 * cellCount, 'The sheet');
    const cells = Array.from(stored, formatCell);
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

export async function openExcel(
  path: string,
  options: ReadOptions,
  context: ReadContext,
): Promise<Source> {
  refuseUnpackedSize((await stat(path)).size);
  const bytes = await readFile(path);
  const sampleRows = SAMPLE_ROWS + (options.skipRows ?? 0);
  const sampled = parseWorkbook(bytes, undefined, sampleRows);
  const sheet = chooseSheet(sampled, options, context);
  const lastRow = Number(/\d+$/.exec(sampled.Sheets[sheet]?.['!ref'] ?? '')?.[0] ?? 0);
  const isWhole = lastRow < sampleRows && !sampled.Sheets[sheet]?.['!fullref'];
  const firstRows = readSheetRows(sampled, sheet, options);
  const layout = detectLayout(firstRows.slice(0, LAYOUT_ROWS), options, context);

  function buildBatch(all: Row[]): RawBatch {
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
    const data = rows.slice(layout.headerRows);
    checkTableBytes(8 * data.length * names.length, 'The sheet');
    const columns = names.map((_, column) => {
      context.checkCancelled?.();
      const builder = new TextBuilder(data.length);
      for (const { cells } of data) builder.push(cells[margin + column] || null);
      return builder.finish();
    });
    return { columns: withNames(names, columns), rowCount: data.length };
  }

  let whole: RawBatch | undefined;
  return {
    detected: {
      sheet,
      sheets: sampled.SheetNames,
      header: layout.header,
      skipRows: layout.skipRows,
    },
    sample: async () => ({ ...buildBatch(firstRows), isWhole }),
    async *batches() {
      yield (whole ??= buildBatch(
        isWhole ? firstRows : readSheetRows(parseWorkbook(bytes, sheet, 0), sheet, options),
      ));
    },
  };
}
