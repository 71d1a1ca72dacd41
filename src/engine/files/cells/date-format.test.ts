import { expect, test } from 'vitest';
import { makeTable } from '../../../../test/support/tables';
import { checkExpression } from '../../sql/expressions/check';
import { evaluate } from '../../sql/expressions/evaluate';
import { sparkExpression } from '../../sql/expressions/spark';
import { scalarAt } from '../../table/cells';
import { compileDateFormat } from './date-format';

async function compute(expression: string, cell: string) {
  const table = makeTable({ s: [cell] }, { s: 'text' });
  return scalarAt(await evaluate(checkExpression(expression, table), table), 0);
}

test.each([
  ['dd/MM/yyyy', '03/02/2024', '2024-02-03T00:00:00'],
  ['DD/MM/YYYY', '03/02/2024', '2024-02-03T00:00:00'],
  ['dd/mm/yyyy', '03/02/2024', '2024-02-03T00:00:00'],
  ['d-mmm-yy', '3-Feb-24', '2024-02-03T00:00:00'],
  ['HH:mm dd.mm.yyyy', '13:45 03.02.2024', '2024-02-03T13:45:00'],
  ['yyyy-mm-dd HH:mm:ss', '2024-02-03 13:45:06', '2024-02-03T13:45:06'],
  ['DD/mm/YYYY', '3/2/2024', '2024-02-03T00:00:00'],
  ['MM/DD/YY', '02/03/68', '2068-02-03T00:00:00'],
  ['MM/DD/YY', '02/03/69', '1969-02-03T00:00:00'],
  ['YYYYMMDD', '20240203', '2024-02-03T00:00:00'],
  ['DD-MMM-YYYY', '03-Feb-2024', '2024-02-03T00:00:00'],
  ['d.M.y', '3.2.2024', '2024-02-03T00:00:00'],
  ['DD/mm/YYYY HH:mm', '03/02/2024 13:45', '2024-02-03T13:45:00'],
  ['YYYY-MM-DD HH:MM:SS', '2024-02-03 13:05:06', '2024-02-03T13:05:06'],
  ['yyyy-MM-ddTHH:mm:ss', '2024-02-03T13:45:06', '2024-02-03T13:45:06'],
  ['%e.%-m.%Y', '3.2.2024', '2024-02-03T00:00:00'],
  ['%F at %T', '2024-02-03 at 13:45:06', '2024-02-03T13:45:06'],
])('Load and expressions both read %s, as in %s', async (format, cell, expected) => {
  const { days, microseconds = 0 } = compileDateFormat(format).parse(cell);
  expect(days * 86_400_000 + microseconds / 1000).toBe(Date.parse(`${expected}Z`));
  expect(await compute(`to_timestamp(s, '${format}')`, cell)).toBe(expected);
  expect(await compute(`to_date(s, '${format}')`, cell)).toBe(expected.slice(0, 10));
});

test('Spark gets the day of the month and the calendar year for DD and YYYY', () => {
  const table = makeTable({ s: ['03/02/2024'] }, { s: 'text' });
  expect(sparkExpression("to_date(s, 'DD/MM/YYYY')", table)).toContain("'d/M/yyyy'");
  expect(compileDateFormat('DD/MM/YYYY').pattern).toBe('dd/MM/yyyy');
});

test('mm is the month in a date without one, and the minute in a time', async () => {
  expect(compileDateFormat('dd/mm/yyyy').pattern).toBe('dd/MM/yyyy');
  const time = "date_format(to_timestamp(s), 'mm:ss')";
  expect(await compute(time, '2024-02-03 13:45:06')).toBe('45:06');
});
