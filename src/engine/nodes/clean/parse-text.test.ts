import { expect, test } from 'vitest';
import { createTestContext, runNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';
import { createReporter } from '../../../shared/problems';
import { Replay } from '../../recipe/replay/replay';

async function parse(type, cells, params = {}) {
  const { table, problems } = await runNode(
    'parse-text',
    { types: { x: type }, ...params },
    makeTable({ x: cells }),
  );
  const codes = problems.map(({ severity, code }) => `${severity} ${code}`);
  return { table, problems, codes, cells: columnCells(table, 'x') };
}

async function replay(trained, cells) {
  const problems = [];
  const context = { ...createTestContext(), ...createReporter(problems) };
  const column = await new Replay(makeTable({ x: cells }), context).column(
    trained.table.columns[0].lineage,
  );
  return { cells: columnCells({ columns: [column], rowCount: cells.length }, 'x'), problems };
}

test.each([
  ['£1,234.50|(£20)|-£3|£-4|GBP 5|6|N/A', [1234.5, -20, -3, -4, 5, 6, null]],
  ['1.234,50 €|12,- €|3 EUR|1\u00a0000,25€|7,5-', [1234.5, 12, 3, 1000.25, -7.5]],
  ['$1.5M|$20k|$3bn|US$ 7|$.50', [1.5e6, 2e4, 3e9, 7, 0.5]],
  ['１，２００円|3万円|¥500|▲20.5円', [1200, 3e4, 500, -20.5]],
  ['Rs. 1,23,456.00|₹5', [123_456, 5]],
  ["CHF 1'250.00|Fr. 3.50", [1250, 3.5]],
  ['2 kg|1.5kg|500 g|3 KG', [2, 1.5, 0.5, 3]],
  ['2 years|1 year|6 months', [2, 1, 0.5]],
  ['5%|12.5 %|0.2|0', [0.05, 0.125, 0.2, 0]],
  ['5%|12,5%|20', [0.05, 0.125, 0.2]],
  ['14:30|6:15 pm|0:45:00', [14.5, 18.25, 0.75]],
])('reads %s', async (text, expected) => {
  const { cells, codes } = await parse('number', text.split('|'));
  expect([cells, codes]).toEqual([expected, []]);
});

test.each([
  ['1,200|950', [1200, 950], 'note ambiguous-number'],
  ['1.200 €|950 €', [1200, 950], 'note ambiguous-number'],
  ['41|unknown|7', [41, null, 7], 'note lost-values'],
  ['41|18-25|Z007|1.2.3', [41, null, null, null], 'warning lost-values'],
  ['<5|10+|7', [5, 10, 7], 'note changed-values'],
  ['$5|€7', [5, 7], 'warning mixed-currencies'],
  ['1.5|2.5|3,5', [1.5, 2.5, 3.5], 'warning ambiguous-number'],
])('says how it reads %s', async (text, expected, code) => {
  const { cells, codes } = await parse('number', text.split('|'));
  expect([cells, codes]).toEqual([expected, [code]]);
});

test('new rows keep the format of training, and what does not fit it is reported', async () => {
  const euros = await parse('number', ['1.234,50 €', '3,20 €']);
  const scored = await replay(euros, ['1.200 €', '$5', 'free']);
  expect(scored.cells).toEqual([1200, null, null]);
  expect(scored.problems).toMatchObject([{ severity: 'warning', code: 'lost-values' }]);
  expect((await replay(euros, [2.5, 3])).cells).toEqual([2.5, 3]);

  const shares = await replay(await parse('number', ['5%', '10%']), ['5', '0', '7%']);
  expect([shares.cells, shares.problems.length]).toEqual([[null, 0, 0.07], 1]);
});

test('one clear date decides the order, and months are read as their first day', async () => {
  const { cells, codes } = await parse('date', ['01/02/2024', '01/25/2024', '2024-03', 'Apr 2024']);
  expect([cells, codes]).toEqual([['2024-01-02', '2024-01-25', '2024-03-01', '2024-04-01'], []]);
});

test('an order that is guessed gets a warning, whose fix reads the other', async () => {
  const dates = ['01/02/2024', '03/04/2024'];
  const guessed = await parse('date', dates);
  expect([guessed.cells[0], guessed.codes]).toEqual(['2024-02-01', ['warning guessed-date-order']]);
  const fixed = await parse('date', dates, { formats: guessed.problems[0].fix.value });
  expect([fixed.cells[0], fixed.codes]).toEqual(['2024-01-02', []]);
  const later = await replay(guessed, ['01/25/2024']);
  expect([later.cells, later.problems[0].code]).toEqual([[null], 'lost-values']);
});

test('categories get their most frequent spelling', async () => {
  const { cells } = await parse('text', ['Yes', 'yes ', 'Yes', 'A-', 'A', ' ']);
  expect(cells).toEqual(['Yes', 'Yes', 'Yes', 'A-', 'A', null]);
});
