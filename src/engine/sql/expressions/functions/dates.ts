import { CASTS } from './casts';
import { formatted, parsedMoment } from './date-formats';
import {
  calling,
  chosen,
  define,
  overload,
  UnfitArgument,
  widened,
  type Form,
  type Overload,
  type Writer,
} from './definition';

type Engine = 'duckdb' | 'spark';

const day: Writer = (moment) => `CAST(${moment} AS DATE)`;
const timestamp: Writer = (moment) => `CAST(${moment} AS TIMESTAMP)`;

function part(
  name: string,
  help: string,
  duckdb = calling(name),
  spark = calling(name),
): Form & { help: string } {
  return { help, duckdb, spark: widened(spark) };
}

const PARTS = {
  year: part('year', 'The year.'),
  quarter: part('quarter', 'The quarter, 1 to 4.'),
  month: part('month', 'The month, 1 to 12.'),
  week: part('weekofyear', 'The ISO week, 1 to 53.'),
  day: part('day', 'The day of the month, 1 to 31.'),
  dayofyear: part('dayofyear', 'The day of the year, 1 to 366.'),
  dayofweek: part(
    'dayofweek',
    '1 for Sunday to 7 for Saturday, as on Spark.',
    (x) => `(dayofweek(${x}) + 1)`,
  ),
  weekday: part(
    'weekday',
    '0 for Monday to 6 for Sunday, as on Spark.',
    (x) => `(isodow(${x}) - 1)`,
  ),
  isodow: part('isodow', '1 for Monday to 7 for Sunday.', undefined, (x) => `weekday(${x}) + 1`),
  hour: part('hour', 'The hour, 0 to 23.'),
  minute: part('minute', 'The minute, 0 to 59.'),
  second: part('second', 'The whole seconds, 0 to 59.'),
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

function unitNamed(written: string): string {
  return chosen(Object.fromEntries(Object.keys(UNITS).map((unit) => [unit, unit])), written);
}

function inBoth(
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

function shift(engine: Engine, moment: string, amount: string, written: string): string {
  const unit = unitNamed(written);
  if (engine === 'spark') return `timestampadd(${unit.toUpperCase()}, ${amount}, ${moment})`;
  return `(${moment} + to_${unit}s(${amount}))`;
}

function truncated(written: string, moment: string): string {
  return `date_trunc('${unitNamed(written)}', ${timestamp(moment)})`;
}

function epochSeconds(engine: Engine, moment: string): string {
  const whole = truncated('second', moment);
  return engine === 'spark' ? `unix_seconds(${whole})` : `(epoch_us(${whole}) // 1000000)`;
}

function boundariesBetween(engine: Engine, unit: string, start: string, end: string): string {
  const { months, seconds } = chosen(UNITS, unit);
  const position = (moment: string): string => {
    const first = truncated(unit, moment);
    return months ? `(year(${first}) * 12 + month(${first}))` : epochSeconds(engine, first);
  };
  return `((${position(end)} - ${position(start)}) ${engine === 'spark' ? 'DIV' : '//'} ${months ?? seconds})`;
}

/** `moment + INTERVAL amount unit` */
export const shifted = [
  inBoth(['date', 'count', 'fixed text'], 'date', (engine, date, amount, unit) => {
    if ((chosen(UNITS, unit).seconds ?? Infinity) >= 86_400)
      return day(shift(engine, timestamp(date), amount, unit));
    throw new UnfitArgument('A date has no time of day. Cast it to a timestamp first.');
  }),
  inBoth(['timestamp', 'count', 'fixed text'], 'timestamp', shift),
];

function reading(type: 'date' | 'timestamp', convert: Writer): Overload[] {
  return [
    overload(['moment'], type, convert),
    { takes: ['text'], gives: type, ...(CASTS.text[type] as Form) },
    inBoth(['text', 'fixed text'], type, (engine, text, format) =>
      convert(parsedMoment[engine](text, format)),
    ),
  ];
}

function named(signature: string, help: string, format: string): ReturnType<typeof define> {
  return define(
    signature,
    help,
    inBoth(['moment'], 'text', (engine, moment) => formatted[engine](moment, format)),
  );
}

export const DATE_FUNCTIONS = [
  ...Object.entries(PARTS).map(([name, { help, duckdb, spark }]) =>
    define(
      `${name}${OTHER_NAMES[name] ?? ''}(moment)`,
      help,
      overload(['moment'], 'integer', duckdb, spark),
    ),
  ),
  define(
    'date_part(part, moment)',
    "Any of the parts above by name, such as 'year'. Also written EXTRACT(year FROM moment).",
    inBoth(['fixed text', 'moment'], 'integer', (engine, name, moment) =>
      chosen({ ...PARTS, dow: PARTS.dayofweek, doy: PARTS.dayofyear }, name)[engine](moment),
    ),
  ),
  named('dayname(moment)', 'Monday to Sunday.', 'EEEE'),
  named('monthname(moment)', 'January to December.', 'MMMM'),
  define(
    'date_trunc(unit, moment)',
    "The start of the 'year', 'quarter', 'month', 'week' (Monday), 'day', 'hour', 'minute' or 'second'.",
    overload(['fixed text', 'date'], 'date', (unit, date) => day(truncated(unit, date))),
    overload(['fixed text', 'timestamp'], 'timestamp', truncated),
  ),
  define(
    'last_day(moment)',
    'The last day of the month.',
    overload(['moment'], 'date', calling('last_day')),
  ),
  define(
    'date_add(moment, days)',
    'The date so many days later.',
    overload(
      ['moment', 'count'],
      'date',
      (moment, days) => `(${day(moment)} + ${days})`,
      calling('date_add'),
    ),
  ),
  define(
    'date_sub(moment, days)',
    'The date so many days earlier.',
    overload(
      ['moment', 'count'],
      'date',
      (moment, days) => `(${day(moment)} - ${days})`,
      calling('date_sub'),
    ),
  ),
  define(
    'add_months(moment, months)',
    'The date so many months later, or the last day of a month that is too short.',
    overload(
      ['moment', 'count'],
      'date',
      (moment, months) => day(`${day(moment)} + to_months(${months})`),
      calling('add_months'),
    ),
  ),
  define(
    'datediff(end, start)',
    'The days from start to end. The times of day do not count.',
    overload(
      ['moment', 'moment'],
      'integer',
      (end, start) => `(${day(end)} - ${day(start)})`,
      widened(calling('datediff')),
    ),
  ),
  define(
    'date_diff(unit, start, end)',
    "How many times a unit of date_trunc begins between the two: date_diff('minute', pickup, dropoff).",
    inBoth(['fixed text', 'moment', 'moment'], 'integer', boundariesBetween),
  ),
  define(
    'make_date(year, month, day)',
    'That date, or missing if there is none.',
    inBoth(['count', 'count', 'count'], 'date', (engine, ...parts) =>
      (CASTS.text.date as Form)[engine](
        parts.map((x) => `CAST(${x} AS STRING)`).join(" || '-' || "),
      ),
    ),
  ),
  define(
    'to_date|date(text, format)',
    "Text as a date, read year first or by a format such as 'dd/MM/yyyy'.",
    ...reading('date', day),
  ),
  define(
    'to_timestamp|strptime(text, format)',
    "Text as a timestamp, read year first or by a format such as 'dd/MM/yyyy HH:mm'.",
    ...reading('timestamp', timestamp),
  ),
  define('date_format|strftime(moment, format)', "As text, in a format such as 'yyyy-MM'.", {
    takes: ['moment', 'fixed text'],
    gives: 'text',
    ...formatted,
  }),
  define(
    'unix_timestamp|epoch(moment)',
    'The whole seconds since 1970 began.',
    inBoth(['moment'], 'integer', epochSeconds),
  ),
  define(
    'timestamp_seconds(seconds)',
    'The timestamp so many seconds after 1970 began.',
    inBoth(['integer'], 'timestamp', (engine, x) => {
      const seconds = `CASE WHEN ${x} BETWEEN -30610224000 AND 253402300799 THEN ${x} END`;
      return engine === 'spark'
        ? `timestamp_seconds(${seconds})`
        : `make_timestamp(${seconds} * 1000000)`;
    }),
  ),
];
