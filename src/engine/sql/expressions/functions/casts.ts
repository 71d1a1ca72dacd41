import type { ValueType } from '../../../table/types';
import { quoteSparkText, quoteText } from '../../quote';
import type { Translation, Writer } from './definition';

type Quote = (text: string) => string;

export const SPARK_TYPES: Record<ValueType, string> = {
  integer: 'BIGINT',
  number: 'DOUBLE',
  boolean: 'BOOLEAN',
  text: 'STRING',
  date: 'DATE',
  timestamp: 'TIMESTAMP',
};

export const MAX_COUNT = 1_000_000;

// Each engine accepts formats that the other does not, so text must fit a pattern before it is
// cast.
const INTEGER = String.raw`([+-]?\d+)(?:\.\d*)?`;
const DECIMAL = String.raw`([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)`;
const DAY = String.raw`[1-9]\d\d\d-\d\d?-\d\d?`;
const TIME = String.raw`[T ](?:[01]?\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d+)?)?`;

function forBothEngines(write: Writer): Translation {
  return { duckdb: write, spark: write };
}

function plainCast(type: string): Translation {
  return forBothEngines((x) => `CAST(${x} AS ${type})`);
}

function parseAndCast(pattern: string, type: string): Translation {
  const writer =
    (quote: Quote): Writer =>
    (x) =>
      `TRY_CAST(regexp_extract(${x}, ${quote(`^ *${pattern} *\\z`)}, 1) AS ${type})`;
  return { duckdb: writer(quoteText), spark: writer(quoteSparkText) };
}

/** A number as an integer, after `rounding`; missing where 64 bits cannot hold it. */
export function roundToInteger(x: string, rounding: string): string {
  return `CASE WHEN abs(${x}) < 9.223372036854775808e18 THEN CAST(${rounding}(${x}) AS BIGINT) END`;
}

export function unsignedZero(x: string): string {
  return `CASE WHEN ${x} = 0 THEN 0e0 ELSE ${x} END`;
}

const truncation: Translation = {
  duckdb: (x) => roundToInteger(x, 'trunc'),
  spark: (x) => roundToInteger(x, ''),
};
const textToNumber = parseAndCast(DECIMAL, 'DOUBLE');

function textToInteger(engine: 'duckdb' | 'spark'): Writer {
  return (x) => {
    const scientific = truncation[engine](textToNumber[engine](x));
    return `coalesce(${parseAndCast(INTEGER, 'BIGINT')[engine](x)}, ${scientific})`;
  };
}

/** Java writes 1.0E7 and 1.0E20 where DuckDB writes 10000000.0 and 1e+20. */
function sparkNumberToText(x: string): string {
  const replaced = (text: string, pattern: string, by: string): string =>
    `regexp_replace(${text}, ${quoteSparkText(pattern)}, '${by}')`;
  const full = replaced(`CAST(CAST(${x} AS DECIMAL(38, 21)) AS STRING)`, '(?<!\\.)0+$', '');
  const steps = [
    ['(\\.0)?E', 'e+'],
    ['\\+-', '-'],
    ['-(\\d)$', '-0$1'],
    ['Infinity', 'inf'],
  ];
  const short = steps.reduce(
    (text, [from, to]) => replaced(text, from, to),
    `CAST(${x} AS STRING)`,
  );
  return `CASE WHEN abs(${x}) >= 1e-4 AND abs(${x}) < 1e16 THEN ${full} WHEN ${x} = 0 THEN '0.0' ELSE ${short} END`;
}

const toText = plainCast('STRING');
const isNonZero = forBothEngines((x) => `(${x} <> 0)`);

/** By source type, then target type. A value that does not convert becomes missing. */
export const CASTS: Record<ValueType, Partial<Record<ValueType, Translation>>> = {
  integer: { number: plainCast('DOUBLE'), boolean: isNonZero, text: toText },
  number: {
    integer: truncation,
    boolean: isNonZero,
    text: { duckdb: (x) => `CAST(${unsignedZero(x)} AS STRING)`, spark: sparkNumberToText },
  },
  boolean: { integer: plainCast('BIGINT'), number: plainCast('DOUBLE'), text: toText },
  date: { timestamp: plainCast('TIMESTAMP'), text: toText },
  timestamp: { date: plainCast('DATE'), text: toText },
  text: {
    integer: { duckdb: textToInteger('duckdb'), spark: textToInteger('spark') },
    number: textToNumber,
    boolean: forBothEngines(
      (x) =>
        `CASE WHEN lower(trim(${x})) IN ('true', 't', 'yes', 'y', '1') THEN TRUE ` +
        `WHEN lower(trim(${x})) IN ('false', 'f', 'no', 'n', '0') THEN FALSE END`,
    ),
    date: parseAndCast(`(${DAY})(?:${TIME})?`, 'DATE'),
    timestamp: parseAndCast(`(${DAY}(?:${TIME})?)`, 'TIMESTAMP'),
  },
};

export const TO_COUNT = forBothEngines(
  (x) => `CASE WHEN ${x} BETWEEN -${MAX_COUNT} AND ${MAX_COUNT} THEN CAST(${x} AS INT) END`,
);
