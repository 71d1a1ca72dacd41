import { ownValue } from '../../../shared/json';
import { MICROSECONDS_PER_DAY, type NumericType } from '../../table/types';
import type { Decimal, FileType, ReadOptions } from '../source';
import { compileDateFormat } from './date-format';
import { parseDateNumber, parseDateTime, type DateOrder, type DateTime } from './dates';
import { parseAmount, parseInteger, parseIntegerAmount, parseNumber } from './numbers';

/** One way to read the cells of a column. */
export interface CellParser {
  type: NumericType;
  decimal?: Decimal;
  order?: DateOrder;
  /** The user's own date format, which resolves any ambiguity. */
  pattern?: string;
  /** Undefined if the trimmed cell does not parse. */
  parse(cell: string): number | bigint | undefined;
}

type DateParser = Pick<CellParser, 'order' | 'pattern'> & {
  parse(cell: string): DateTime | undefined;
};

const ORDERS: DateOrder[] = ['ymd', 'dmy', 'mdy'];

function createBooleanParser(yes: RegExp, no: RegExp): CellParser {
  return { type: 'boolean', parse: (cell) => (yes.test(cell) ? 1 : no.test(cell) ? 0 : undefined) };
}

function toMicroseconds({ days, microseconds = 0 }: DateTime): number | bigint {
  const value = days * MICROSECONDS_PER_DAY + microseconds;
  if (Number.isSafeInteger(value)) return value;
  return BigInt(days) * BigInt(MICROSECONDS_PER_DAY) + BigInt(microseconds);
}

function createDateParser(dateParser: DateParser, takesMidnight: boolean): CellParser {
  const parse = (cell: string): number | undefined => {
    const dateTime = dateParser.parse(cell);
    const isDay =
      dateTime?.microseconds === undefined || (takesMidnight && dateTime.microseconds === 0);
    return isDay ? dateTime?.days : undefined;
  };
  return { ...dateParser, type: 'date', parse };
}

function createTimestampParser(dateParser: DateParser): CellParser {
  const parse = (cell: string): number | bigint | undefined => {
    const dateTime = dateParser.parse(cell);
    return dateTime && toMicroseconds(dateTime);
  };
  return { ...dateParser, type: 'timestamp', parse };
}

function listDateParsers({ dateFormat }: ReadOptions): DateParser[] {
  const usual = ORDERS.map((order) => ({
    order,
    parse: (cell: string) => parseDateTime(cell, order),
  }));
  return dateFormat === undefined ? usual : [compileDateFormat(dateFormat), ...usual];
}

function createNumberParsers(
  type: 'integer' | 'number',
  parse: (cell: string, decimal: Decimal) => number | bigint | undefined,
  { decimal: given }: ReadOptions,
): CellParser[] {
  const decimals: Decimal[] = given ? [given] : ['.', ','];
  return decimals.map((decimal) => ({ type, decimal, parse: (cell) => parse(cell, decimal) }));
}

/** The parsers that lose nothing, narrowest first. */
function getDetectionParsers(options: ReadOptions): CellParser[] {
  const dateParsers = listDateParsers(options);
  const dates = dateParsers.flatMap((dateParser) => [
    createDateParser(dateParser, false),
    createTimestampParser(dateParser),
  ]);
  return [
    ...dates.filter((parser) => parser.pattern),
    createBooleanParser(/^true$/i, /^false$/i),
    ...createNumberParsers('integer', parseInteger, options),
    ...createNumberParsers('number', parseNumber, options),
    ...dates.filter((parser) => !parser.pattern),
  ];
}

/** The more lenient parsers for a type that the user chose. */
function getParsersForType(type: NumericType, options: ReadOptions): CellParser[] {
  if (type === 'boolean')
    return [createBooleanParser(/^(true|t|yes|y|1|1\.0)$/i, /^(false|f|no|n|0|0\.0)$/i)];
  if (type === 'integer') return createNumberParsers(type, parseIntegerAmount, options);
  if (type === 'number') return createNumberParsers(type, parseAmount, options);
  return [...listDateParsers(options), { parse: parseDateNumber }].map((dateParser) =>
    type === 'date' ? createDateParser(dateParser, true) : createTimestampParser(dateParser),
  );
}

export interface ColumnSettings extends Pick<ReadOptions, 'decimal' | 'dateFormat'> {
  /** Absent where it is detected. */
  type?: FileType;
  /** The type is integer only because it was so in another file. */
  mayWiden: boolean;
  missing: string[];
}

/** The user's options for one column, completed by how it was read from another file. */
export function getColumnSettings(name: string, options: ReadOptions): ColumnSettings {
  const earlier = ownValue(options.readings, name);
  const chosen = ownValue(options.types, name);
  const kept = earlier?.isTypeSet || earlier?.type === 'text' ? earlier.type : undefined;
  return {
    type: chosen ?? kept,
    mayWiden: !chosen && kept === 'integer',
    missing: [...new Set([...(options.missing ?? []), ...(earlier?.missing ?? [])])],
    decimal: options.decimal,
    dateFormat: options.dateFormat ?? earlier?.dateFormat,
  };
}

/** Every way in which a column with these settings may be read, narrowest first. */
export function listParsers({ type, mayWiden, ...options }: ColumnSettings): CellParser[] {
  if (type === 'text') return [];
  if (!type) return getDetectionParsers(options);
  const wider = mayWiden ? getParsersForType('number', options) : [];
  return [...getParsersForType(type, options), ...wider];
}
