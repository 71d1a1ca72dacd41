import { SSF, type CellObject, type WorkBook } from '@e965/xlsx';
import type { Reporter } from '../../../shared/problems';
import { formatNames, pluralize } from '../../../shared/wording';
import { TextBuilder } from '../../table/builders';
import { getStrings } from '../../table/dictionary';
import type { TextData } from '../../table/types';
import { serialToDateTime } from '../cells/dates';
import { isUsualMarker } from '../cells/markers';
import { formatDuration } from '../durations';
import { excerpt, type Decimal } from '../source';
import { looksLikeCodes, wouldMerge } from './codes';

export type StoredCell = CellObject | undefined;

const DAYS_FROM_1900_TO_1904 = 1462;
/** Excel counts a 29 February 1900, which did not exist. */
const FIRST_TRUE_SERIAL = 61;
/** Below this many days, a number that is shown without a date is a length of time. */
const MAX_DURATION_DAYS = 366;
const MILLISECONDS_PER_DAY = 86_400_000;
const TEXT_FORMAT = '@';

function formatSerial(serial: number, format: string, is1904: boolean): string {
  const isElapsed = /\[(h+|m+|s+)\]/i.test(format);
  const letters = format.replace(/\[.*?\]|".*?"|\\./g, '');
  if (isElapsed || (serial < MAX_DURATION_DAYS && !/[dy]|mmm/i.test(letters))) {
    const milliseconds = Math.sign(serial) * Math.round(Math.abs(serial) * MILLISECONDS_PER_DAY);
    return formatDuration(BigInt(milliseconds), 3, isElapsed ? 1 : 2);
  }
  const shift = is1904 ? DAYS_FROM_1900_TO_1904 : Number(serial < FIRST_TRUE_SERIAL && serial >= 1);
  const { days, microseconds = 0 } = serialToDateTime(serial + shift);
  const text = new Date(days * MILLISECONDS_PER_DAY + microseconds / 1000).toJSON();
  if (!text) return String(serial);
  return microseconds === 0 ? text.slice(0, 10) : text.slice(0, -1);
}

/** Formats cells as text that parses back to the same type and value. */
export function createCellFormatter(
  book: WorkBook,
  decimal: Decimal,
): (cell: StoredCell) => string {
  const is1904 = book.Workbook?.WBProps?.date1904 === true;
  const dateFormats = new Map<string, boolean>();
  return (cell) => {
    if (cell?.v === undefined || cell.t === 'e' || cell.t === 'z') return '';
    if (cell.v instanceof Date) return cell.v.toJSON()?.replace('T00:00:00.000Z', '') ?? '';
    if (typeof cell.v !== 'number') return String(cell.v).trim();
    const format = String(cell.z ?? '');
    const isDate = dateFormats.get(format) ?? SSF.is_date(format);
    dateFormats.set(format, isDate);
    if (isDate && Number.isFinite(cell.v)) return formatSerial(cell.v, format, is1904);
    // A postcode is often a number that is shown with leading zeros.
    if (/^0{3,}$/.test(format) && Number.isInteger(cell.v) && cell.v >= 0)
      return String(cell.v).padStart(format.length, '0');
    const text =
      Math.abs(cell.v) > Number.MAX_SAFE_INTEGER ? cell.v.toExponential() : String(cell.v);
    return text.replace('.', decimal);
  };
}

export const hasDecimalComma = (cell: StoredCell): boolean =>
  cell?.t === 's' && /^\W*\d[\d.\s]*,\d+\s*$/.test(String(cell.v));

/** Whether a column has words, or both a number with a point and a text such as 1,5. */
export function hasMixedCells(
  cells: StoredCell[],
  data: TextData,
  missing: readonly string[],
): boolean {
  const all = getStrings(data.dictionary);
  const texts = all.filter((text) => !isUsualMarker(text) && !missing.includes(text));
  const hasPoint = (cell: StoredCell, row: number): boolean =>
    cell?.t === 'n' && /^-?\d+\.\d+$/.test(all[data.codes[row]]);
  return (
    texts.some((text) => /\p{L}{2}|^-?\d+,\d\d?$/u.test(text) && !/^[-+]?inf/i.test(text)) &&
    cells.some(hasPoint)
  );
}

/** With a fourth decimal, the number 1.234 cannot be taken for a thousand among texts such as 1,5. */
export function padDecimals(cells: StoredCell[], data: TextData): TextData {
  const texts = getStrings(data.dictionary);
  const builder = new TextBuilder(cells.length);
  cells.forEach((cell, row) => {
    const text = texts[data.codes[row]] ?? null;
    builder.push(cell?.t === 'n' && /^-?[1-9]\d{0,2}[.,]\d{3}$/.test(text) ? `${text}0` : text);
  });
  return builder.finish();
}

/**
 * Programs that write formulas without computing them store no result, or a zero for each together
 * with a request to compute. Such cells are marked as empty.
 */
export function clearUncomputedZeros(book: WorkBook, rows: (StoredCell[] | undefined)[]): void {
  const { CalcPr } = (book.Workbook ?? {}) as { CalcPr?: { fullCalcOnLoad?: unknown } };
  if (!/^(1|true)$/.test(String(CalcPr?.fullCalcOnLoad))) return;
  const formulas = rows.flatMap((cells = []) =>
    cells.filter((cell): cell is CellObject => cell?.f !== undefined),
  );
  if (formulas.every(({ v }) => v === 0 || v === undefined))
    for (const cell of formulas) cell.t = 'z';
}

export function isUnsavedFormula(cell: StoredCell): boolean {
  return cell?.f !== undefined && (cell.t === 'z' || (cell.v === undefined && cell.t === 'n'));
}

export function warnOfUnsavedFormulas(addresses: string[], reporter: Reporter): void {
  if (addresses.length === 0) return;
  reporter.warn(
    'unsaved-formulas',
    `${pluralize(addresses.length, 'formula has', 'formulas have')} no saved result, and so no value: ${formatNames(addresses, 3)}. ` +
      'Open the workbook in a spreadsheet program, save it, and load it again.',
  );
}

/**
 * Whether a column's text cells must stay text. Sheets often hold numbers as text by accident, so
 * that alone is not enough.
 */
export function holdsCodes(cells: StoredCell[], data: TextData): boolean {
  const stored = cells.filter((cell): cell is CellObject => cell?.t === 's');
  if (stored.length === 0) return false;
  const texts = new Set(stored.map(({ v }) => String(v).trim()));
  const isDeclared = stored.some(
    ({ v, z }) => z === TEXT_FORMAT && /^\d+[.,]\d*0$/.test(String(v)),
  );
  return isDeclared || looksLikeCodes(texts) || wouldMerge(getStrings(data.dictionary), texts);
}

/** Says where text such as 2.10 has lost a zero by becoming a number. */
export function noteTextAsNumbers(
  name: string,
  cells: StoredCell[],
  fixed: Record<string, string>,
  reporter: Reporter,
): void {
  const texts = cells.flatMap((cell) => (cell?.t === 's' ? String(cell.v).trim() : []));
  const example = texts.find((text) => /^\d+\.\d*0$/.test(text));
  if (
    example === undefined ||
    !texts.every((text) => isUsualMarker(text) || Number.isFinite(Number(text)))
  )
    return;
  reporter.note(
    'text-as-numbers',
    `"${name}" holds text such as ${excerpt(example)}, which is read as the number ${Number(example)}.`,
    {
      fix: {
        kind: 'set-param',
        label: 'Keep it as text',
        param: 'types',
        value: { ...fixed, [name]: 'text' },
      },
    },
  );
}
