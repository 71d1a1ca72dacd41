import type { Reporter } from '../../shared/problems';
import { formatNames, pluralize } from '../../shared/wording';
import { parseDateNumber, parseDateTime, type DateTime } from '../files/cells/dates';
import { isUsualMarker } from '../files/cells/markers';
import type { Decimal } from '../files/source';
import { allocateShared } from '../table/buffers';
import type { ScalarData } from '../table/columns';
import { computeLevels, type Levels } from '../table/levels';
import { MICROSECONDS_PER_DAY, type Field, type NumericData } from '../table/types';
import {
  detectAmountFormat,
  detectDecimal,
  findDecimalSign,
  guessDecimal,
  readAmount,
  splitAmount,
  type AmountFormat,
  type CountedAmount,
} from './amounts';

export type ScalarColumn = Field & ScalarData;
export type DayOrder = 'dmy' | 'mdy';

/** How the cells of a column are read. It is saved in model files. */
export type TextFormat =
  | ({ type: 'number' } & AmountFormat)
  /** Without an order, only dates that show theirs are read. */
  | { type: 'date' | 'timestamp'; order: DayOrder | null };

export interface Detected {
  format: TextFormat;
  /** A cell that can be read in two ways, where nothing in the column tells which is meant. */
  ambiguous?: string;
}

const knownLevels = new WeakMap<ScalarData, Levels>();

/** `computeLevels`, once for each column. */
export function getLevels(column: ScalarData): Levels {
  const levels = knownLevels.get(column) ?? computeLevels(column);
  knownLevels.set(column, levels);
  return levels;
}

function getReadSetting({ lineage }: Field, name: string): unknown {
  return lineage?.kind === 'loaded' ? lineage.read[name] : undefined;
}

export function getLoadedDecimal(field: Field): Decimal {
  return getReadSetting(field, 'decimal') === ',' ? ',' : '.';
}

/** The order of day and month in the file that a date column was loaded from. */
export function getLoadedOrder(field: Field): DayOrder | undefined {
  const format = String(getReadSetting(field, 'dateFormat'));
  if (/^d+\W+M{1,2}\W/.test(format)) return 'dmy';
  return /^M{1,2}\W+d/.test(format) ? 'mdy' : undefined;
}

function listAmounts(column: ScalarData): CountedAmount[] {
  const { values, counts } = getLevels(column);
  return values.flatMap((value, code) => {
    const amount = splitAmount(String(value));
    return amount ? { ...amount, count: counts[code] } : [];
  });
}

export function detectNumbers(column: ScalarColumn, given?: Decimal): Detected {
  const amounts = listAmounts(column);
  const shown = given ?? detectDecimal(amounts);
  const decimal = shown ?? (getLoadedDecimal(column) === ',' ? ',' : guessDecimal(amounts));
  return {
    format: { type: 'number', ...detectAmountFormat(amounts, decimal) },
    ambiguous: shown
      ? undefined
      : amounts.find(({ digits }) => /^\d+[.,]\d{3}$/.test(digits))?.digits,
  };
}

/** Also reads 20240131, and a month such as 2024-01, 01/2024 or Jan 2024 as its first day. */
export function parseDate(cell: string, order: DayOrder): DateTime | undefined {
  const text = cell.normalize('NFKC').trim();
  if (/^(19|20)\d{6}$/.test(text)) return parseDateNumber(text);
  const whole = text
    .replace(/^((?:19|20)\d\d)[-/年](\d\d|\d(?=月))月?$/, '$1-$2-01')
    .replace(/^(\d\d?)\/((?:19|20)\d\d)$/, '$2-$1-01')
    .replace(/^([a-z]{3,9})\.?[- ]((?:19|20)\d\d)$/i, '1 $1 $2');
  return parseDateTime(whole, order);
}

/** `usual` is the order of the table's other dates, which decides where the cells do not. */
export function detectDates(
  column: ScalarData,
  type: 'date' | 'timestamp',
  given?: DayOrder,
  usual?: DayOrder,
): Detected {
  if (given) return { format: { type, order: given } };
  const { values, counts } = getLevels(column);
  const twoWays: string[] = [];
  let lead = 0;
  values.map(String).forEach((cell, code) => {
    const [dayFirst, monthFirst] = [parseDate(cell, 'dmy'), parseDate(cell, 'mdy')];
    if (!dayFirst !== !monthFirst) lead += dayFirst ? counts[code] : -counts[code];
    else if (dayFirst?.days !== monthFirst?.days) twoWays.push(cell.trim());
  });
  if (lead !== 0) return { format: { type, order: lead > 0 ? 'dmy' : 'mdy' } };
  if (twoWays.length === 0) return { format: { type, order: usual ?? null } };
  // Monthly figures are dated the first of the month.
  const isMonthly = twoWays.every((cell) => /^\d+\D+0?1\D/.test(cell));
  return { format: { type, order: usual ?? (isMonthly ? 'mdy' : 'dmy') }, ambiguous: twoWays[0] };
}

/** NaN where the cell does not fit the format. */
export function readCell(cell: string, format: TextFormat): number {
  if (format.type === 'number') {
    const amount = splitAmount(cell);
    return amount ? readAmount(amount, format) : NaN;
  }
  const read = (order: DayOrder): number => {
    const { days = NaN, microseconds = 0 } = parseDate(cell, order) ?? {};
    return format.type === 'date' ? days : days * MICROSECONDS_PER_DAY + microseconds;
  };
  if (format.order) return read(format.order);
  const readings = new Set([read('dmy'), read('mdy')].filter((value) => !Number.isNaN(value)));
  return readings.size === 1 ? [...readings][0] : NaN;
}

export function isBlank(cell: string): boolean {
  return isUsualMarker(cell.trim());
}

/** The cells that pass a test, most frequent first, with their number of rows. */
export function findCells(
  column: ScalarData,
  test: (cell: string, code: number) => boolean,
): { cells: string[]; rows: number } {
  const { values, counts } = getLevels(column);
  const codes = [...values.keys()]
    .filter((code) => test(String(values[code]), code))
    .sort((a, b) => counts[b] - counts[a]);
  return {
    cells: codes.map((code) => String(values[code])),
    rows: codes.reduce((sum, code) => sum + counts[code], 0),
  };
}

/** Such as: "Age" has "unknown" in 3 rows. */
export function describeCells(name: string, found: ReturnType<typeof findCells>): string {
  return `"${name}" has ${formatNames(found.cells, 3)} in ${pluralize(found.rows, 'row')}`;
}

function reportOddAmounts(column: ScalarColumn, decimal: Decimal, reporter: Reporter): void {
  const amounts = getLevels(column).values.map((value) => splitAmount(String(value)));
  const rough = findCells(column, (_, code) => amounts[code]?.isRough ?? false);
  if (rough.rows > 0) {
    const message = `${describeCells(column.name, rough)}. A limit or an estimate is read as its number.`;
    reporter.note('changed-values', message);
  }
  const foreign = findCells(
    column,
    (_, code) => (findDecimalSign(amounts[code]?.digits ?? '') ?? decimal) !== decimal,
  );
  if (foreign.rows === 0) return;
  reporter.warn(
    'ambiguous-number',
    `${describeCells(column.name, foreign)}, where the decimal sign is not "${decimal}". Those are ` +
      `read as written, but "1${decimal}234" is still read as a little over 1.`,
  );
}

/** A new file may hold plain numbers where training had text, and Load has then read them. */
function adaptToLoadedNumbers(
  column: ScalarColumn,
  format: TextFormat,
  reporter: Reporter,
): TextFormat {
  const wereNumbers = [column.type, column.lineage?.type].some(
    (type) => type === 'number' || type === 'integer',
  );
  if (format.type !== 'number' || !wereNumbers) return format;
  const couldBeGrouped = getLevels(column).values.some((value) => /\.\d{3}$/.test(String(value)));
  if (couldBeGrouped && format.decimal !== getLoadedDecimal(column)) {
    reporter.warn(
      'ambiguous-number',
      `"${column.name}" had the decimal sign "${format.decimal}" in training, but was loaded with ` +
        'the other one here. Set its type to text where the file is loaded.',
    );
  }
  return { ...format, decimal: '.' };
}

/** Cells that cannot be read become missing: with a note if they are `expected`, else a warning. */
export function readColumn(
  column: ScalarColumn,
  trained: TextFormat,
  expected: readonly string[],
  reporter: Reporter,
): NumericData {
  const format = adaptToLoadedNumbers(column, trained, reporter);
  const { codes, values: cells } = getLevels(column);
  const numbers = cells.map((cell) => readCell(String(cell), format));
  const values = allocateShared(Float64Array, codes.length);
  for (let row = 0; row < codes.length; row++)
    values[row] = codes[row] < 0 ? NaN : numbers[codes[row]];

  const lost = findCells(column, (cell, code) => Number.isNaN(numbers[code]) && !isBlank(cell));
  if (lost.rows > 0) {
    const unit = format.type === 'number' && format.units[0];
    const wanted = unit ? `an amount in ${unit}` : `a ${format.type}`;
    const report = lost.cells.every((cell) => expected.includes(cell)) ? 'note' : 'warn';
    reporter[report](
      'lost-values',
      `${describeCells(column.name, lost)}. What cannot be read as ${wanted} counts as missing.`,
    );
  }
  if (format.type === 'number') reportOddAmounts(column, format.decimal, reporter);
  return { type: format.type, values };
}
