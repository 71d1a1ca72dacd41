import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toProblem } from '../../../shared/problems';
import { checkExpression } from './check';
import { FUNCTIONS } from './functions';
import { sparkExpression } from './spark';

const types = {
  age: 'integer',
  town: 'text',
  day: 'date',
  features: 'vector',
  ab: 'number',
  AB: 'number',
  'a`.b': 'text',
};
const schema = { columns: Object.entries(types).map(([name, type]) => ({ name, type })) };

function findProblem(text) {
  try {
    checkExpression(text, schema);
  } catch (error) {
    const { code, message, span } = toProblem(error);
    return { code, message, at: span && text.slice(...span) };
  }
  return undefined;
}

test.each([
  ['1 + agee', 'agee', /Did you mean "age"/],
  ['town = "Regensburg"', '"Regensburg"', /single quotes/],
  ['Ab', 'Ab', /any of "ab", "AB"/],
  ['constructor', 'constructor', /no column/],
])('%s has an unknown column', (text, at, message) => {
  expect(findProblem(text)).toEqual({
    code: 'unknown-column',
    at,
    message: expect.stringMatching(message),
  });
});

test.each([
  ['age >', '>', /ends where a value/],
  ["town = 'Ulm", "'Ulm", /never closed/],
  ['age > 1 & age < 9', '&', /Write AND/],
  ['1 < age < 9', '<', /do not chain/],
  ['age in years', 'years', /Expected "\("/],
  ['1 + sqr(age)', 'sqr', /Did you mean "sqrt"/],
  ['age / avg(age)', 'avg', /Aggregate/],
  ['count(*)', 'count', /Aggregate/],
  ['day < now()', 'now', /every run/],
  ['(SELECT 1)', 'SELECT', /SQL node/],
  ['age; DROP TABLE input', ';', /single expression/],
  ["read_text('notes.txt')", 'read_text', /no function/],
  ['left(town)', 'left(town)', /left\(text, count\)/],
  ['age + town', 'town', /Join text with/],
  ['town = 5', '5', /cannot be mixed/],
  ["day > '2024-02-30'", "'2024-02-30'", /not a valid date/],
  ['features * 2', 'features', /is a vector/],
  ['CAST(age AS blob)', 'blob', /no type/],
  ["date_trunc('decade', day)", "'decade'", /not one of year/],
  ["to_date(town, 'QQ-yyyy')", "'QQ-yyyy'", /cannot contain QQ/],
  ["town RLIKE '(?<=a)b'", "'(?<=a)b'", /cannot use/],
  ["town RLIKE '(a'", "'(a'", /not a valid pattern/],
])('%s is a bad expression', (text, at, message) => {
  expect(findProblem(text)).toEqual({
    code: 'bad-expression',
    at,
    message: expect.stringMatching(message),
  });
});

test.each([
  ['brackets', `${'('.repeat(20_000)}1`, /200 levels/],
  ['signs', `${'- '.repeat(20_000)}1`, /200 levels/],
  ['a chain', `1${'+1'.repeat(20_000)}`, /200 levels/],
  ['casts', `1${'::int'.repeat(10_000)}`, /200 levels/],
  [
    'repeated subjects',
    `${'CASE '.repeat(40)}1${' WHEN 1 THEN 1 WHEN 2 THEN 2 END'.repeat(40)}`,
    /too large/,
  ],
  ['length', '1'.repeat(100_001), /100,000 characters/],
])('refuses an excess of %s', (_, text, message) => {
  expect(findProblem(text).message).toMatch(message);
});

test('any text gives an expression or a named problem with a span', () => {
  const words = `age town day 1 -2.5 1e999 'a' '' NULL ( ( ) ) , + - * / // ^ || = <=> :: " ' \\ date text CASE WHEN THEN
    ELSE END AND NOT IN IS LIKE ESCAPE BETWEEN INTERVAL CAST( AS extract( FROM round( to_date( regexp_extract( pi(`;
  const soup = fc
    .array(fc.constantFrom(...words.split(/\s+/)), { maxLength: 7 })
    .map((tokens) => tokens.join(' '));
  const property = fc.property(fc.oneof(soup, fc.string({ unit: 'binary' })), (text) => {
    const fault = findProblem(text);
    if (!fault) return;
    expect(['bad-expression', 'unknown-column']).toContain(fault.code);
    expect(fault.at).toBeTypeOf('string');
  });
  fc.assert(property, { seed: 4, numRuns: 5000 });
});

test('escapes names and text for Spark', () => {
  expect(sparkExpression(`"a\`.b" = 'it''s \\ \${x}\n' AND AGE + 1 > 2`, schema)).toBe(
    "(`a``.b` = 'it\\'s \\\\ $\\u007bx}\\u000a') AND (try_add(`age`, 1L) > 2)",
  );
});

test('the manual has every function', () => {
  const manual = readFileSync(new URL('../../../../docs/expressions.md', import.meta.url), 'utf8');
  for (const { names, parameters, help } of FUNCTIONS) {
    const line = manual
      .split('\n')
      .find((text) => text.startsWith(`| \`${names[0]}(${parameters})\``));
    for (const part of [help, ...names]) expect(line, names[0]).toContain(part);
  }
});
