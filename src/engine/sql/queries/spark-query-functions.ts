import { callFunction, type Writer } from '../expressions/functions/definition';

/** Undefined where these arguments have no translation. */
type Translate = (...args: string[]) => string | undefined;

const SAME_ON_SPARK = `
  count sum avg min max median stddev stddev_samp stddev_pop variance var_samp var_pop covar_samp
  covar_pop bool_and bool_or count_if row_number rank dense_rank percent_rank cume_dist ntile lag
  lead first_value last_value nth_value abs sign sqrt cbrt exp ln log10 log2 pow power sin cos tan
  asin acos atan atan2 degrees radians pi greatest least nullif lower upper length replace contains
  instr lpad rpad split_part concat_ws md5 year quarter month day dayofmonth dayofyear weekofyear
  hour minute second last_day make_date`;

const RENAMED = {
  mean: 'avg',
  ceiling: 'ceil',
  len: 'length',
  strpos: 'instr',
  starts_with: 'startswith',
  ends_with: 'endswith',
  week: 'weekofyear',
  regexp_matches: 'regexp_like',
  '/': 'try_divide',
  '%': 'try_mod',
};
const INTERVALS = ['years', 'months', 'weeks', 'days', 'hours', 'minutes'];
const DATE_PARTS = /^'(year|quarter|month|week|day|hour|minute)'$/i;

function operator(symbol: string): Writer {
  return (a, b) => (b === undefined ? `(${symbol} ${a})` : `(${a} ${symbol} ${b})`);
}

/** In DuckDB a backslash in a pattern is an ordinary character. */
function like(keyword: string): Writer {
  return (text, pattern) => String.raw`(${text} ${keyword} replace(${pattern}, '\\', '\\\\'))`;
}

/** The engines disagree on negative positions and lengths. */
function requirePositiveCounts(name: string): Translate {
  return (text, ...counts) =>
    counts.every((count) => /^[1-9]\d*$/.test(count))
      ? callFunction(name)(text, ...counts)
      : undefined;
}

function limitArguments(max: number, name: string): Translate {
  return (...args) => (args.length <= max ? callFunction(name)(...args) : undefined);
}

const sundayIsZero: Writer = (datetime) => `(dayofweek(${datetime}) - 1)`;

/** Spark SQL for DuckDB's functions and operators, with DuckDB's meaning. */
export const QUERY_FUNCTIONS = new Map<string, Translate>([
  ...SAME_ON_SPARK.trim()
    .split(/\s+/)
    .map((name) => [name, callFunction(name)] as const),
  ...Object.entries(RENAMED).map(([name, spark]) => [name, limitArguments(2, spark)] as const),
  ...['+', '-', '*', '||'].map((symbol) => [symbol, operator(symbol)] as const),
  ...['trim', 'ltrim', 'rtrim', 'floor', 'ceil', 'min', 'max'].map(
    (name) => [name, limitArguments(1, name)] as const,
  ),
  ...['substring', 'substr', 'left', 'right'].map(
    (name) => [name, requirePositiveCounts(name)] as const,
  ),
  ...INTERVALS.map((unit, position): [string, Translate] => [
    `to_${unit}`,
    (amount) => `make_interval(${'0, '.repeat(position)}${amount})`,
  ]),
  ...Object.entries<Translate>({
    count_star: () => 'count(*)',
    '^': callFunction('power'),
    '**': callFunction('power'),
    '~~': like('LIKE'),
    '!~~': like('NOT LIKE'),
    '~~*': like('ILIKE'),
    '!~~*': like('NOT ILIKE'),
    concat: (...parts) => `concat_ws('', ${parts.join(', ')})`,
    log: (a, b) => (b === undefined ? `log10(${a})` : `log(${a}, ${b})`),
    trunc: (x, digits) => (digits === undefined ? `(sign(${x}) * floor(abs(${x})))` : undefined),
    // DuckDB scales, rounds and scales back, so 1.005 goes down.
    round(x, digits = '0') {
      if (!/^\d+$/.test(digits)) return undefined;
      return digits === '0' ? `round(${x})` : `(round(${x} * 1e${digits}) / 1e${digits})`;
    },
    quantile_cont: callFunction('percentile'),
    dayofweek: sundayIsZero,
    weekday: sundayIsZero,
    isodow: (datetime) => `(weekday(${datetime}) + 1)`,
    date_part: (part, datetime) =>
      DATE_PARTS.test(part) ? `date_part(${part}, ${datetime})` : undefined,
    date_trunc: (part, datetime) =>
      DATE_PARTS.test(part) ? `date_trunc(${part}, ${datetime})` : undefined,
    date_diff: (part, start, end) =>
      /^'days?'$/i.test(part) ? `datediff(${end}, ${start})` : undefined,
  }),
]);
