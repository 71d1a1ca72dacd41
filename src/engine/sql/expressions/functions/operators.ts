import { quoteSparkText, quoteText } from '../../quote';
import { INTERVAL_OVERLOADS } from './dates';
import {
  allowNaN,
  allowRepeats,
  callFunction,
  InvalidArgument,
  overload,
  widenToBigint,
  type Overload,
  type Translation,
  type Writer,
} from './definition';
import { concatenation } from './text';

function infix(symbol: string): Writer {
  return (...operands) => `(${operands.join(` ${symbol} `)})`;
}

/** Missing on overflow, whatever Spark's ANSI setting. */
function onIntegers(symbol: string, spark: Writer): Overload {
  const duckdb: Writer = (a, b) => `TRY_CAST(CAST(${a} AS HUGEINT) ${symbol} ${b} AS BIGINT)`;
  return overload(['integer', 'integer'], 'integer', duckdb, spark);
}

function onNumbers(duckdb: Writer, spark = duckdb): Overload {
  return allowNaN(overload(['number', 'number'], 'number', duckdb, spark));
}

function byNonZero(symbol: string): Writer {
  return (a, b) => `(${a} ${symbol} CASE WHEN ${b} <> 0 THEN ${b} END)`;
}

function comparison(duckdb: string, spark = duckdb): Overload[] {
  return [overload(['same', 'same'], 'boolean', infix(duckdb), infix(spark))];
}

/** The pattern with backslash as its escape, which is what Spark expects. */
function likePattern(pattern: string, escape: string): string {
  if ([...escape].length !== 1) throw new InvalidArgument('ESCAPE takes a single character.');
  const characters = [...pattern];
  let result = '';
  for (let i = 0; i < characters.length; i++) {
    const escapes = characters[i] === escape && ['%', '_', escape].includes(characters[i + 1]);
    const character = characters[escapes ? ++i : i];
    const isLiteral = character === '\\' || (escapes && '%_'.includes(character));
    result += isLiteral ? `\\${character}` : character;
  }
  return result;
}

function like(fold: Writer): Overload[] {
  const duckdb: Writer = (text, pattern, escape = '\\') =>
    `(${fold(text)} LIKE ${fold(quoteText(likePattern(pattern, escape)))} ESCAPE '\\')`;
  const spark: Writer = (text, pattern, escape = '\\') =>
    `(${fold(text)} LIKE ${fold(quoteSparkText(likePattern(pattern, escape)))})`;
  return [
    overload(['text', 'fixed text'], 'boolean', duckdb, spark),
    overload(['text', 'fixed text', 'fixed text'], 'boolean', duckdb, spark),
    overload(
      ['text', 'text'],
      'boolean',
      (text, pattern) => `(${fold(text)} LIKE ${fold(pattern)})`,
      (text, pattern) => String.raw`(${fold(text)} LIKE replace(${fold(pattern)}, '\\', '\\\\'))`,
    ),
  ];
}

export const remainder = [
  onIntegers('%', callFunction('try_mod')),
  onNumbers(byNonZero('%'), callFunction('try_mod')),
];

export const OPERATORS: Record<string, Overload[]> = {
  '+': [
    onIntegers('+', callFunction('try_add')),
    onNumbers(infix('+')),
    overload(['date', 'count'], 'date', infix('+'), callFunction('date_add')),
  ],
  '-': [
    onIntegers('-', callFunction('try_subtract')),
    onNumbers(infix('-')),
    overload(['date', 'date'], 'integer', infix('-'), widenToBigint(callFunction('datediff'))),
    overload(['date', 'count'], 'date', infix('-'), callFunction('date_sub')),
    overload(
      ['integer'],
      'integer',
      (x) => `TRY_CAST(-CAST(${x} AS HUGEINT) AS BIGINT)`,
      (x) => `try_subtract(0L, ${x})`,
    ),
    overload(['number'], 'number', (x) => `(- ${x})`),
  ],
  '*': [onIntegers('*', callFunction('try_multiply')), onNumbers(infix('*'))],
  '/': [onNumbers(byNonZero('/'), callFunction('try_divide'))],
  '//': [
    onIntegers(
      '//',
      (a, b) =>
        `CASE WHEN ${b} = -1 THEN try_subtract(0L, ${a}) ELSE ${a} DIV nullif(${b}, 0L) END`,
    ),
    onNumbers(
      (a, b) => `trunc(${byNonZero('/')(a, b)})`,
      (a, b) => {
        const quotient = `try_divide(${a}, ${b})`;
        return `CASE WHEN abs(${quotient}) < 1e18 THEN CAST(CAST(${quotient} AS BIGINT) AS DOUBLE) ELSE ${quotient} END`;
      },
    ),
  ],
  '%': remainder,
  '||': [concatenation],
  ...Object.fromEntries(['=', '<>', '<', '<=', '>', '>='].map((sign) => [sign, comparison(sign)])),
  '<=>': comparison('IS NOT DISTINCT FROM', '<=>'),
  AND: [allowRepeats(overload(['boolean'], 'boolean', infix('AND')))],
  OR: [allowRepeats(overload(['boolean'], 'boolean', infix('OR')))],
  NOT: [overload(['boolean'], 'boolean', (x) => `(NOT ${x})`)],
  IN: [
    allowRepeats(overload(['same'], 'boolean', (x, ...items) => `(${x} IN (${items.join(', ')}))`)),
  ],
  BETWEEN: [
    overload(
      ['same', 'same', 'same'],
      'boolean',
      (x, low, high) => `(${x} >= ${low} AND ${x} <= ${high})`,
    ),
  ],
  LIKE: like((text) => text),
  ILIKE: like(callFunction('lower')),
  INTERVAL: INTERVAL_OVERLOADS,
};

/** Its arguments are conditions and results in turn, and then perhaps the result for the rest. */
export function caseOverload(count: number): Overload {
  const isCondition = (i: number): boolean => i % 2 === 0 && i < count - 1;
  const keyword = (i: number): string => (isCondition(i) ? 'WHEN' : i % 2 ? 'THEN' : 'ELSE');
  return overload(
    Array.from({ length: count }, (_, i) => (isCondition(i) ? 'boolean' : 'same')),
    'same',
    (...args) => `CASE ${args.map((arg, i) => `${keyword(i)} ${arg}`).join(' ')} END`,
  );
}

export const NAN_TO_MISSING: Translation = {
  duckdb: (x) => `CASE WHEN NOT isnan(${x}) THEN ${x} END`,
  spark: (x) => `nanvl(${x}, NULL)`,
};
