import type { NumericType } from '../../table/types';
import type { Decimal, ReadOptions } from '../source';
import { compileDateFormat } from './date-format';
import { parseMoment, parseNumberedMoment, type DateOrder, type Moment } from './dates';
import { parseAmount, parseInteger, parseNumber, parseWholeAmount } from './numbers';

/** One way to read the cells of a column. */
export interface Reading {
  type: NumericType;
  decimal?: Decimal;
  order?: DateOrder;
  /** The user's own date format, which settles any doubt. */
  pattern?: string;
  /** Nothing where the trimmed cell does not fit. */
  parse(cell: string): number | bigint | undefined;
}

type DateSpelling = Pick<Reading, 'order' | 'pattern'> & {
  parse(cell: string): Moment | undefined;
};

const ORDERS: DateOrder[] = ['ymd', 'dmy', 'mdy'];
const MICROSECONDS_A_DAY = 86_400e6;

function flagReading(yes: RegExp, no: RegExp): Reading {
  return { type: 'boolean', parse: (cell) => (yes.test(cell) ? 1 : no.test(cell) ? 0 : undefined) };
}

function timestampOf({ days, microseconds = 0 }: Moment): number | bigint {
  const value = days * MICROSECONDS_A_DAY + microseconds;
  if (Number.isSafeInteger(value)) return value;
  return BigInt(days) * BigInt(MICROSECONDS_A_DAY) + BigInt(microseconds);
}

function dateReading(spelling: DateSpelling, takesMidnight: boolean): Reading {
  const parse = (cell: string): number | undefined => {
    const moment = spelling.parse(cell);
    const isDay =
      moment?.microseconds === undefined || (takesMidnight && moment.microseconds === 0);
    return isDay ? moment?.days : undefined;
  };
  return { ...spelling, type: 'date', parse };
}

function timestampReading(spelling: DateSpelling): Reading {
  const parse = (cell: string): number | bigint | undefined => {
    const moment = spelling.parse(cell);
    return moment && timestampOf(moment);
  };
  return { ...spelling, type: 'timestamp', parse };
}

function dateSpellings({ dateFormat }: ReadOptions): DateSpelling[] {
  const usual = ORDERS.map((order) => ({
    order,
    parse: (cell: string) => parseMoment(cell, order),
  }));
  return dateFormat === undefined ? usual : [compileDateFormat(dateFormat), ...usual];
}

function numberReadings(
  type: 'integer' | 'number',
  parse: (cell: string, decimal: Decimal) => number | bigint | undefined,
  { decimal: given }: ReadOptions,
): Reading[] {
  const decimals: Decimal[] = given ? [given] : ['.', ','];
  return decimals.map((decimal) => ({ type, decimal, parse: (cell) => parse(cell, decimal) }));
}

/** The readings that lose nothing, narrowest first. */
export function detectableReadings(options: ReadOptions): Reading[] {
  const spellings = dateSpellings(options);
  const dates = spellings.flatMap((spelling) => [
    dateReading(spelling, false),
    timestampReading(spelling),
  ]);
  return [
    ...dates.filter((reading) => reading.pattern),
    flagReading(/^true$/i, /^false$/i),
    ...numberReadings('integer', parseInteger, options),
    ...numberReadings('number', parseNumber, options),
    ...dates.filter((reading) => !reading.pattern),
  ];
}

/** The more forgiving readings for a type that the user chose. */
export function chosenReadings(type: NumericType, options: ReadOptions): Reading[] {
  if (type === 'boolean')
    return [flagReading(/^(true|t|yes|y|1|1\.0)$/i, /^(false|f|no|n|0|0\.0)$/i)];
  if (type === 'integer') return numberReadings(type, parseWholeAmount, options);
  if (type === 'number') return numberReadings(type, parseAmount, options);
  return [...dateSpellings(options), { parse: parseNumberedMoment }].map((spelling) =>
    type === 'date' ? dateReading(spelling, true) : timestampReading(spelling),
  );
}
