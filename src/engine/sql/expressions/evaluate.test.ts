import { expect, test } from 'vitest';
import {
  EXPRESSIONS_PER_ROUND,
  expressionTable,
  randomExpressions,
} from '../../../../test/support/expressions';
import { makeTable } from '../../../../test/support/tables';
import { scalarAt } from '../../table/cells';
import { checkExpression } from './check';
import { evaluate } from './evaluate';

const row = makeTable(
  {
    n: [7],
    least: ['-9223372036854775808'],
    gap: [null],
    inf: [Infinity],
    day: ['2024-01-31'],
    at: ['2023-12-31T23:59:30'],
  },
  { least: 'integer', day: 'date', at: 'timestamp' },
);

test.each([
  ['1 + 2 * 3 - -2 ^ 2', 11],
  ['n / 2', 3.5],
  ['-n // 2', -3],
  ['-n % 4', -3],
  ['n / 0', null],
  ['n % 0', null],
  ['least - 1', null],
  ['least * -1 > 0', null],
  ['least + 1', '-9223372036854775807'],
  ['(inf - inf) * 2 IS NULL', true],
  ['coalesce(sqrt(-1), ln(0), power(-8, 0.5), 5)', 5],
  ['round(1.005, 2)', 1.01],
  ['round(-2.5)', -3],
  ['round(1250, -2)', 1300],
  ['CAST(-1.9 AS integer)', -1],
  ["CAST('abc' AS double)", null],
  ["12345678.9::text || ' ' || 2.0", '12345678.9 2.0'],
  ['(n > 1) + (n > 2)', 2],
  ['NOT gap > 1', null],
  ['gap > 1 OR N = 7 AND NOT FALSE', true],
  ['n NOT IN (1, NULL)', null],
  ["n NOT BETWEEN 1 AND 5 AND n = '7'", true],
  ['gap IS NOT DISTINCT FROM NULL AND (gap > 1) IS NOT TRUE', true],
  ["CASE n WHEN 1 THEN 'one' WHEN 7 THEN 'seven' END", 'seven'],
  ['greatest(gap, 1, 2.5)', 2.5],
  ["'50%' LIKE '%\\%' AND '50' NOT LIKE '%!%' ESCAPE '!' AND 'a\\b' ILIKE 'A\\B'", true],
  ["substring('abcdef', 0, 2) || substr('abcdef', -2) || substr('abc', -5, 3)", 'abefa'],
  ["concat('a', NULL)", null],
  ["concat_ws('-', 'a', NULL, n)", 'a-7'],
  ["lpad(n, 3, '0') || initcap(' new YORK')", '007 New York'],
  ["regexp_extract('Braund, Mr. Owen', ' (\\w+)\\.')", 'Mr'],
  ["regexp_replace('a1b22', '(\\d+)', '<$1>')", 'a<1>b<22>'],
  ['dayofweek(at) * 100 + weekday(at) * 10 + isodow(at)', 167],
  ['day + INTERVAL 1 MONTH', '2024-02-29'],
  ["at + INTERVAL '30 seconds'", '2024-01-01T00:00:00'],
  ["day - DATE '2023-01-31' + extract(month FROM day - 31)", 377],
  ["day > '2024-01-30' AND day < '2024-01-31 00:01'", true],
  ["date_diff('year', at, day) + datediff(day, at)", 32],
  ["to_date('1/2/2024', 'dd/MM/yyyy')", '2024-02-01'],
  ["to_date('30.02.2024', '%d.%m.%Y')", null],
  ["date_format(at, 'EEE d MMM, h a')", 'Sun 31 Dec, 11 PM'],
  ['n -- the rest is a comment\n + /* so is this */ 1', 8],
  [new Array(200).fill('n').join(' + '), 1400],
  [`${'round('.repeat(40)}n / 3${', 1)'.repeat(40)}`, 2.3],
])('%s', async (text, expected) => {
  expect(scalarAt(await evaluate(checkExpression(text, row), row), 0)).toBe(expected);
});

test('no function fails on any value, alone or nested', async () => {
  const table = expressionTable();
  for (const text of randomExpressions(5, 2 * EXPRESSIONS_PER_ROUND)) {
    const expression = checkExpression(text, table);
    await expect(evaluate(expression, table), text).resolves.toMatchObject({
      type: expression.type,
    });
  }
});
