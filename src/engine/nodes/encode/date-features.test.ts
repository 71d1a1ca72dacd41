import { expect, test } from 'vitest';
import { replaySlots, slotCells } from '../../../../test/support/features';
import { runNode } from '../../../../test/support/run';
import { makeTable } from '../../../../test/support/tables';

const input = makeTable(
  {
    start: ['2023-01-01', '2024-02-29', '2024-07-04'],
    end: ['2023-01-11T12:00:00', '2024-03-01T06:00:00', null],
  },
  { start: 'date', end: 'timestamp' },
);
const run = async () =>
  (await runNode('date-features', { columns: ['start', 'end'] }, input)).table;

test('takes dates apart, and counts the days between them', async () => {
  const table = await run();
  const start = slotCells(table, 'start_date');
  expect(start).toMatchObject({
    'start: trend': [2023, 2024.16, 2024.5].map((year) => expect.closeTo(year, 1)),
    'start: month': [1, 2, 7],
    'start: day of month': [1, 29, 4],
    'start: weekday=Sunday': [1, 0, 0],
    'start: weekday=Thursday': [0, 1, 1],
  });
  expect(start).not.toHaveProperty(['start: hour']);
  expect(slotCells(table, 'end_date')).toMatchObject({
    'end: hour': [12, 6, 9],
    'end: trend is missing': [0, 0, 1],
  });
  expect(slotCells(table, 'start_to_end_days')).toEqual({
    'days from start to end': [10.5, 1.25, 5.875],
  });
});

test('a new date that can be read in two ways is not guessed', async () => {
  const later = makeTable({ start: ['25/12/2024', '03/04/2024', 'soon'] });
  const { slots, problems } = await replaySlots(await run(), 'start_date', later);
  expect(slots['start: month']).toEqual([12, 2, 2]);
  expect(problems[0]).toMatchObject({ severity: 'warning', code: 'lost-values' });
});

test('with a label, only the parts by which it differs are kept', async () => {
  const dates = Array.from({ length: 728 }, (_, day) => new Date(Date.UTC(2022, 0, 1 + day)));
  const day = dates.map((date) => date.toISOString().slice(0, 10));
  const sales = makeTable(
    { day, open: dates.map((date) => date.getUTCDay() > 0) },
    { day: 'date' },
  );
  const { table } = await runNode('date-features', { columns: ['day'], label: 'open' }, sales);
  const parts = Object.keys(slotCells(table, 'day_date')).map((slot) => slot.split('=')[0]);
  expect(new Set(parts)).toEqual(new Set(['day: trend', 'day: weekday']));
});
