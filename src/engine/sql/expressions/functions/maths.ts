import { roundToInteger, unsignedZero } from './casts';
import {
  allowNaN,
  callFunction,
  define,
  InvalidArgument,
  overload,
  widenToBigint,
  type Overload,
  type SqlFunction,
  type Writer,
} from './definition';
import { remainder } from './operators';

const MAX_DIGITS = 15;

/** DuckDB raises an error outside a function's domain, where Spark gives null or NaN. */
function guardDomain(name: string, domain?: Writer): Overload {
  if (!domain) return overload(['number'], 'number', callFunction(name));
  return overload(['number'], 'number', (x) => `${name}(CASE WHEN ${domain(x)} THEN ${x} END)`);
}

const positive: Writer = (x) => `${x} > 0`;
const finite: Writer = (x) => `abs(${x}) <= 1.7976931348623157e308`;
const atMostOne: Writer = (x) => `abs(${x}) <= 1`;
const naturalLog = guardDomain('ln', positive).duckdb;

function parseDigits(written = '0'): number {
  const digits = Number(written);
  if (Math.abs(digits) <= MAX_DIGITS) return digits;
  throw new InvalidArgument(`Round to at most ${MAX_DIGITS} digits either side of the point.`);
}

/**
 * Spark rounds a number as it is written, so 1.005 goes up although its double is a little less.
 * Comparing with the double nearest to the halfway point does the same.
 */
const roundNumber: Writer = (x, written) => {
  const digits = parseDigits(written);
  const [up, down] = digits < 0 ? ['/', '*'] : ['*', '/'];
  const unit = `1e${Math.abs(digits)}`;
  const below = `floor(abs(${x}) ${up} ${unit})`;
  const carry = `CAST(abs(${x}) >= (${below} + 5e-1) ${down} ${unit} AS INT)`;
  return `CASE WHEN ${below} < 4e15 THEN sign(${x}) * (${below} + ${carry}) ${down} ${unit} ELSE ${x} END`;
};

function roundInteger(wideType: string): Writer {
  return (x, digits) =>
    parseDigits(digits) >= 0
      ? x
      : `TRY_CAST(round(CAST(${x} AS ${wideType}), ${digits}) AS BIGINT)`;
}

function defineRounding(signature: string, help: string, name: string): SqlFunction {
  return define(
    signature,
    help,
    overload(['integer'], 'integer', (x) => x),
    overload(['number'], 'integer', (x) => roundToInteger(x, name)),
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
    guardDomain('abs'),
  ),
  define(
    'sign|signum(x)',
    '-1, 0 or 1.',
    overload(['number'], 'integer', widenToBigint(callFunction('sign'))),
  ),
  define(
    'round(x, digits)',
    'Rounds halves away from zero, as written: round(1.005, 2) is 1.01. Digits are 0 unless given, and may be negative.',
    overload(['integer'], 'integer', (x) => x),
    overload(
      ['integer', 'fixed integer'],
      'integer',
      roundInteger('HUGEINT'),
      roundInteger('DECIMAL(20, 0)'),
    ),
    overload(['number'], 'number', roundNumber, callFunction('round')),
    overload(['number', 'fixed integer'], 'number', roundNumber, callFunction('round')),
  ),
  defineRounding('floor(x)', 'The nearest integer at or below x.', 'floor'),
  defineRounding('ceil|ceiling(x)', 'The nearest integer at or above x.', 'ceil'),
  define('mod(x, y)', 'The remainder of x / y, with the sign of x.', ...remainder),
  define(
    'power|pow(x, y)',
    'x to the power y.',
    allowNaN(
      overload(
        ['number', 'number'],
        'number',
        // C gives 1 for 1 to an infinite power, and Java NaN.
        (x, y) => `CASE WHEN abs(${x}) <> 1 OR isfinite(${y}) THEN power(${x}, ${y}) END`,
        callFunction('power'),
      ),
    ),
  ),
  define(
    'sqrt(x)',
    'The square root; missing below zero.',
    guardDomain('sqrt', (x) => `${x} >= 0`),
  ),
  define('cbrt(x)', 'The cube root.', guardDomain('cbrt')),
  define('exp(x)', 'e to the power x.', guardDomain('exp')),
  define(
    'ln(x)',
    'The natural logarithm; missing at or below zero.',
    overload(['number'], 'number', naturalLog, callFunction('ln')),
  ),
  define(
    'log(base, x)',
    'The logarithm to a base. With x alone it is the natural logarithm, as on Spark.',
    overload(['number'], 'number', naturalLog, callFunction('ln')),
    allowNaN(
      overload(
        ['number', 'number'],
        'number',
        (base, x) => `(${naturalLog(x)} / CASE WHEN ${base} <> 1 THEN ${naturalLog(base)} END)`,
        (base, x) => `try_divide(ln(${x}), ln(${base}))`,
      ),
    ),
  ),
  define('log10(x)', 'The logarithm to base 10.', {
    ...guardDomain('log10', positive),
    spark: callFunction('log10'),
  }),
  define('log2(x)', 'The logarithm to base 2.', {
    ...guardDomain('log2', positive),
    spark: callFunction('log2'),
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
      callFunction('log1p'),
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
      callFunction('expm1'),
    ),
  ),
  define('sin(x)', 'The sine of an angle in radians.', guardDomain('sin', finite)),
  define('cos(x)', 'The cosine of an angle in radians.', guardDomain('cos', finite)),
  define('tan(x)', 'The tangent of an angle in radians.', guardDomain('tan', finite)),
  define('asin(x)', 'The inverse sine, in radians.', guardDomain('asin', atMostOne)),
  define('acos(x)', 'The inverse cosine, in radians.', guardDomain('acos', atMostOne)),
  define('atan(x)', 'The inverse tangent, in radians.', guardDomain('atan')),
  define(
    'atan2(y, x)',
    'The angle of the point (x, y), in radians.',
    overload(
      ['number', 'number'],
      'number',
      (y, x) => `atan2(${unsignedZero(y)}, ${unsignedZero(x)})`,
      callFunction('atan2'),
    ),
  ),
  define('tanh(x)', 'The hyperbolic tangent.', guardDomain('tanh')),
  define('degrees(x)', 'Radians as degrees.', guardDomain('degrees')),
  define('radians(x)', 'Degrees as radians.', guardDomain('radians')),
  define('pi()', '3.14159…', overload([], 'number', callFunction('pi'))),
];
