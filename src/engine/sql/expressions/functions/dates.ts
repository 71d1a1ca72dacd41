import { CASTS } from './casts';
import { DATE_FORMATTER, TIMESTAMP_PARSER } from './date-formats';
import {
  callFunction,
  chooseOption,
  define,
  InvalidArgument,
  overload,
  widenToBigint,
  type Overload,
  type Translation,
  type Writer,
} from './definition';

type Engine = 'duckdb' | 'spark';

const day: Writer = (datetime) => `CAST(${datetime} AS DATE)`;
const timestamp: Writer = (datetime) => `CAST(${datetime} AS TIMESTAMP)`;

function definePart(
  name: string,
  help: string,
  duckdb = callFunction(name),
  spark = callFunction(name),
): Translation & { help: string } {
  return { help, duckdb, spark: widenToBigint(spark) };
}

const PARTS = {
  year: definePart('year', 'The year.'),
  quarter: definePart('quarter', 'The quarter, 1 to 4.'),
  month: definePart('month', 'The month, 1 to 12.'),
  week: definePart('weekofyear', 'The ISO week, 1 to 53.'),
  day: definePart('day', 'The day of the month, 1 to 31.'),
  dayofyear: definePart('dayofyear', 'The day of the year, 1 to 366.'),
  dayofweek: definePart(
    'dayofweek',
    '1 for Sunday to 7 for Saturday, as on Spark.',
    (x) => `(dayofweek(${x}) + 1)`,
  ),
  weekday: definePart(
    'weekday',
    '0 for Monday to 6 for Sunday, as on Spark.',
    (x) => `(isodow(${x}) - 1)`,
  ),
  isodow: definePart(
    'isodow',
    '1 for Monday to 7 for Sunday.',
    undefined,
    (x) => `weekday(${x}) + 1`,
  ),
  hour: definePart('hour', 'The hour, 0 to 23.'),
  minute: definePart('minute', 'The minute, 0 to 59.'),
  second: definePart('second', 'The whole seconds, 0 to 59.'),
};
const OTHER_NAMES: Record<string, string> = { week: '|weekofyear', day: '|dayofmonth' };

/** Each unit in months, or else in seconds. */
const UNITS: Record<string, { months?: number; seconds?: number }> = {
  year: { months: 12 },
  quarter: { months: 3 },
  month: { months: 1 },
  week: { seconds: 604_800 },
  day: { seconds: 86_400 },
  hour: { seconds: 3600 },
  minute: { seconds: 60 },
  second: { seconds: 1 },
};

function parseUnit(written: string): string {
  return chooseOption(Object.fromEntries(Object.keys(UNITS).map((unit) => [unit, unit])), written);
}

function overloadByEngine(
  takes: Overload['takes'],
  gives: Overload['gives'],
  write: (engine: Engine, ...args: string[]) => string,
): Overload {
  return overload(
    takes,
    gives,
    (...args) => write('duckdb', ...args),
    (...args) => write('spark', ...args),
  );
}

function shift(engine: Engine, datetime: string, amount: string, written: string): string {
  const unit = parseUnit(written);
  if (engine === 'spark') return `timestampadd(${unit.toUpperCase()}, ${amount}, ${datetime})`;
  return `(${datetime} + to_${unit}s(${amount}))`;
}

function truncate(written: string, datetime: string): string {
  return `date_trunc('${parseUnit(written)}', ${timestamp(datetime)})`;
}

function epochSeconds(engine: Engine, datetime: string): string {
  const whole = truncate('second', datetime);
  return engine === 'spark' ? `unix_seconds(${whole})` : `(epoch_us(${whole}) // 1000000)`;
}

function countBoundaries(engine: Engine, unit: string, start: string, end: string): string {
  const { months, seconds } = chooseOption(UNITS, unit);
  const position = (datetime: string): string => {
    const first = truncate(unit, datetime);
    return months ? `(year(${first}) * 12 + month(${first}))` : epochSeconds(engine, first);
  };
  return `((${position(end)} - ${position(start)}) ${engine === 'spark' ? 'DIV' : '//'} ${months ?? seconds})`;
}

/** `datetime + INTERVAL amount unit` */
export const INTERVAL_OVERLOADS = [
  overloadByEngine(['date', 'count', 'fixed text'], 'date', (engine, date, amount, unit) => {
    if ((chooseOption(UNITS, unit).seconds ?? Infinity) >= 86_400)
      return day(shift(engine, timestamp(date), amount, unit));
    throw new InvalidArgument('A date has no time of day. Cast it to a timestamp first.');
  }),
  overloadByEngine(['timestamp', 'count', 'fixed text'], 'timestamp', shift),
];

function defineParsing(type: 'date' | 'timestamp', convert: Writer): Overload[] {
  return [
    overload(['datetime'], type, convert),
    { takes: ['text'], gives: type, ...(CASTS.text[type] as Translation) },
    overloadByEngine(['text', 'fixed text'], type, (engine, text, format) =>
      convert(TIMESTAMP_PARSER[engine](text, format)),
    ),
  ];
}

function defineFormatting(
  signature: string,
  help: string,
  format: string,
): ReturnType<typeof define> {
  return define(
    signature,
    help,
    overloadByEngine(['datetime'], 'text', (engine, datetime) =>
      DATE_FORMATTER[engine](datetime, format),
    ),
  );
}

export const DATE_FUNCTIONS = [
  ...Object.entries(PARTS).map(([name, { help, duckdb, spark }]) =>
    define(
      `${name}${OTHER_NAMES[name] ?? ''}(datetime)`,
      help,
      overload(['datetime'], 'integer', duckdb, spark),
    ),
  ),
  define(
    'date_part(part, datetime)',
    "Any of the parts above by name, such as 'year'. Also written EXTRACT(year FROM datetime).",
    overloadByEngine(['fixed text', 'datetime'], 'integer', (engine, name, datetime) =>
      chooseOption({ ...PARTS, dow: PARTS.dayofweek, doy: PARTS.dayofyear }, name)[engine](
        datetime,
      ),
    ),
  ),
  defineFormatting('dayname(datetime)', 'Monday to Sunday.', 'EEEE'),
  defineFormatting('monthname(datetime)', 'January to December.', 'MMMM'),
  define(
    'date_trunc(unit, datetime)',
    "The start of the 'year', 'quarter', 'month', 'week' (Monday), 'day', 'hour', 'minute' or 'second'.",
    overload(['fixed text', 'date'], 'date', (unit, date) => day(truncate(unit, date))),
    overload(['fixed text', 'timestamp'], 'timestamp', truncate),
  ),
  define(
    'last_day(datetime)',
    'The last day of the month.',
    overload(['datetime'], 'date', callFunction('last_day')),
  ),
  define(
    'date_add(datetime, days)',
    'The date that many days later.',
    overload(
      ['datetime', 'count'],
      'date',
      (datetime, days) => `(${day(datetime)} + ${days})`,
      callFunction('date_add'),
    ),
  ),
  define(
    'date_sub(datetime, days)',
    'The date that many days earlier.',
    overload(
      ['datetime', 'count'],
      'date',
      (datetime, days) => `(${day(datetime)} - ${days})`,
      callFunction('date_sub'),
    ),
  ),
  define(
    'add_months(datetime, months)',
    'The date that many months later, or the last day of a month that is too short.',
    overload(
      ['datetime', 'count'],
      'date',
      (datetime, months) => day(`${day(datetime)} + to_months(${months})`),
      callFunction('add_months'),
    ),
  ),
  define(
    'datediff(end, start)',
    'The days from start to end. The times of day do not count.',
    overload(
      ['datetime', 'datetime'],
      'integer',
      (end, start) => `(${day(end)} - ${day(start)})`,
      widenToBigint(callFunction('datediff')),
    ),
  ),
  define(
    'date_diff(unit, start, end)',
    "The number of unit boundaries between the two, with the units of date_trunc: date_diff('minute', pickup, dropoff).",
    overloadByEngine(['fixed text', 'datetime', 'datetime'], 'integer', countBoundaries),
  ),
  define(
    'make_date(year, month, day)',
    'That date, or missing if there is none.',
    overloadByEngine(['count', 'count', 'count'], 'date', (engine, ...parts) =>
      (CASTS.text.date as Translation)[engine](
        parts.map((x) => `CAST(${x} AS STRING)`).join(" || '-' || "),
      ),
    ),
  ),
  define(
    'to_date|date(text, format)',
    "Text as a date, read year first or by a format such as 'dd/MM/yyyy'.",
    ...defineParsing('date', day),
  ),
  define(
    'to_timestamp|strptime(text, format)',
    "Text as a timestamp, read year first or by a format such as 'dd/MM/yyyy HH:mm'.",
    ...defineParsing('timestamp', timestamp),
  ),
  define('date_format|strftime(datetime, format)', "As text, in a format such as 'yyyy-MM'.", {
    takes: ['datetime', 'fixed text'],
    gives: 'text',
    ...DATE_FORMATTER,
  }),
  define(
    'unix_timestamp|epoch(datetime)',
    'The whole seconds since 1970-01-01.',
    overloadByEngine(['datetime'], 'integer', epochSeconds),
  ),
  define(
    'timestamp_seconds(seconds)',
    'The timestamp that many seconds after 1970-01-01.',
    overloadByEngine(['integer'], 'timestamp', (engine, x) => {
      const seconds = `CASE WHEN ${x} BETWEEN -30610224000 AND 253402300799 THEN ${x} END`;
      return engine === 'spark'
        ? `timestamp_seconds(${seconds})`
        : `make_timestamp(${seconds} * 1000000)`;
    }),
  ),
];
