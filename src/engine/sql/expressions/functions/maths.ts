import { unsignedZero, wholeOf } from './casts';
import {
  calling,
  define,
  floating,
  overload,
  UnfitArgument,
  widened,
  type Overload,
  type SqlFunction,
  type Writer,
} from './definition';
import { remainder } from './operators';

const MOST_DIGITS = 15;

/** DuckDB raises an error outside a function's domain, where Spark gives null or NaN. */
function within(name: string, domain?: Writer): Overload {
  if (!domain) return overload(['number'], 'number', calling(name));
  return overload(['number'], 'number', (x) => `${name}(CASE WHEN ${domain(x)} THEN ${x} END)`);
}

const positive: Writer = (x) => `${x} > 0`;
const finite: Writer = (x) => `abs(${x}) <= 1.7976931348623157e308`;
const atMostOne: Writer = (x) => `abs(${x}) <= 1`;
const naturalLog = within('ln', positive).duckdb;

function checkedDigits(written = '0'): number {
  const digits = Number(written);
  if (Math.abs(digits) <= MOST_DIGITS) return digits;
  throw new UnfitArgument(`Round to at most ${MOST_DIGITS} digits either side of the point.`);
}

/**
 * Spark rounds a number as it is written, so 1.005 goes up although its double is a little less.
 * Comparing with the double nearest to the halfway point does the same.
 */
const roundedNumber: Writer = (x, written) => {
  const digits = checkedDigits(written);
  const [up, down] = digits < 0 ? ['/', '*'] : ['*', '/'];
  const unit = `1e${Math.abs(digits)}`;
  const below = `floor(abs(${x}) ${up} ${unit})`;
  const carry = `CAST(abs(${x}) >= (${below} + 5e-1) ${down} ${unit} AS INT)`;
  return `CASE WHEN ${below} < 4e15 THEN sign(${x}) * (${below} + ${carry}) ${down} ${unit} ELSE ${x} END`;
};

function roundedInteger(wideType: string): Writer {
  return (x, digits) =>
    checkedDigits(digits) >= 0
      ? x
      : `TRY_CAST(round(CAST(${x} AS ${wideType}), ${digits}) AS BIGINT)`;
}

function toWhole(signature: string, help: string, name: string): SqlFunction {
  return define(
    signature,
    help,
    overload(['integer'], 'integer', (x) => x),
    overload(['number'], 'integer', (x) => wholeOf(x, name)),
  );
}

export const MATHS_FUNCTIONS = [
  define(
    'abs(x)',
    'The value without its sign.',
    overload(
      ['integer'],
      'integer',
      (x) => `abs(CASE WHEN ${x} >= -9223372036854775807 THEN ${x} END)`,
    ),
    within('abs'),
  ),
  define(
    'sign|signum(x)',
    '-1, 0 or 1.',
    overload(['number'], 'integer', widened(calling('sign'))),
  ),
  define(
    'round(x, digits)',
    'Rounds halves away from zero, as written: round(1.005, 2) is 1.01. Digits are 0 unless given, and may be negative.',
    overload(['integer'], 'integer', (x) => x),
    overload(
      ['integer', 'fixed integer'],
      'integer',
      roundedInteger('HUGEINT'),
      roundedInteger('DECIMAL(20, 0)'),
    ),
    overload(['number'], 'number', roundedNumber, calling('round')),
    overload(['number', 'fixed integer'], 'number', roundedNumber, calling('round')),
  ),
  toWhole('floor(x)', 'The nearest integer at or below x.', 'floor'),
  toWhole('ceil|ceiling(x)', 'The nearest integer at or above x.', 'ceil'),
  define('mod(x, y)', 'The remainder of x / y, with the sign of x.', ...remainder),
  define(
    'power|pow(x, y)',
    'x to the power y.',
    floating(
      overload(
        ['number', 'number'],
        'number',
        // C gives 1 for 1 to an infinite power, and Java NaN.
        (x, y) => `CASE WHEN abs(${x}) <> 1 OR isfinite(${y}) THEN power(${x}, ${y}) END`,
        calling('power'),
      ),
    ),
  ),
  define(
    'sqrt(x)',
    'The square root; missing below zero.',
    within('sqrt', (x) => `${x} >= 0`),
  ),
  define('cbrt(x)', 'The cube root.', within('cbrt')),
  define('exp(x)', 'e to the power x.', within('exp')),
  define(
    'ln(x)',
    'The natural logarithm; missing at or below zero.',
    overload(['number'], 'number', naturalLog, calling('ln')),
  ),
  define(
    'log(base, x)',
    'The logarithm to a base. With x alone it is the natural logarithm, as on Spark.',
    overload(['number'], 'number', naturalLog, calling('ln')),
    floating(
      overload(
        ['number', 'number'],
        'number',
        (base, x) => `(${naturalLog(x)} / CASE WHEN ${base} <> 1 THEN ${naturalLog(base)} END)`,
        (base, x) => `try_divide(ln(${x}), ln(${base}))`,
      ),
    ),
  ),
  define('log10(x)', 'The logarithm to base 10.', {
    ...within('log10', positive),
    spark: calling('log10'),
  }),
  define('log2(x)', 'The logarithm to base 2.', {
    ...within('log2', positive),
    spark: calling('log2'),
  }),
  define(
    'log1p(x)',
    'ln(1 + x), for skewed amounts that may be zero.',
    overload(
      ['number'],
      'number',
      // The quotient makes up for the digits of a small x that 1 + x loses.
      (x) =>
        `CASE WHEN 1 + ${x} = 1 OR ${x} > 1e308 THEN ${x} ELSE ${naturalLog(`(1 + ${x})`)} * (${x} / (1 + ${x} - 1)) END`,
      calling('log1p'),
    ),
  ),
  define(
    'expm1(x)',
    'exp(x) - 1, the reverse of log1p.',
    overload(
      ['number'],
      'number',
      (x) =>
        `CASE WHEN abs(${x}) > 1 THEN exp(${x}) - 1 WHEN exp(${x}) = 1 THEN ${x} ` +
        `ELSE (exp(${x}) - 1) * (${x} / ln(exp(${x}))) END`,
      calling('expm1'),
    ),
  ),
  define('sin(x)', 'The sine of an angle in radians.', within('sin', finite)),
  define('cos(x)', 'The cosine of an angle in radians.', within('cos', finite)),
  define('tan(x)', 'The tangent of an angle in radians.', within('tan', finite)),
  define('asin(x)', 'The inverse sine, in radians.', within('asin', atMostOne)),
  define('acos(x)', 'The inverse cosine, in radians.', within('acos', atMostOne)),
  define('atan(x)', 'The inverse tangent, in radians.', within('atan')),
  define(
    'atan2(y, x)',
    'The angle of the point (x, y), in radians.',
    overload(
      ['number', 'number'],
      'number',
      (y, x) => `atan2(${unsignedZero(y)}, ${unsignedZero(x)})`,
      calling('atan2'),
    ),
  ),
  define('tanh(x)', 'The hyperbolic tangent.', within('tanh')),
  define('degrees(x)', 'Radians as degrees.', within('degrees')),
  define('radians(x)', 'Degrees as radians.', within('radians')),
  define('pi()', '3.14159…', overload([], 'number', calling('pi'))),
];
