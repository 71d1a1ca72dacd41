import { expect, test } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { makeTable } from '../../../../test/support/tables';

const params = { rows: 'a', columns: 'b' };
const numbered = (length, valueOf) => Array.from({ length }, (_, i) => valueOf(i));

test('counts every pair, empty ones too, and keeps missing apart from its own label', async () => {
  const table = makeTable({ a: ['x', 'x', '(missing)', null, 'x'], b: [1, 0, 1, 1, 1] });
  expect((await runNode('crosstab', params, table)).result.counts).toEqual({
    x: { 0: 1, 1: 2 },
    '(missing)': { 0: 0, 1: 1 },
    '((missing))': { 0: 0, 1: 1 },
  });
});

test('shows the most frequent values of a long side, with totals over all', async () => {
  const table = makeTable({
    a: numbered(160, (i) => Math.min(i, 149)),
    b: numbered(160, () => 'k'),
  });
  const { result, view } = await runNode('crosstab', params, table);
  expect(Object.keys(result.counts)).toHaveLength(150);
  expect(view).toMatchObject({ total: 160, rows: { hidden: 50 }, columns: { totals: [160] } });
  expect([view.rows.labels.at(-1), view.counts.at(-1)]).toEqual(['149', [11]]);
});

test.each([
  [501, /251,001 cells/],
  [10_001, /"a" has more than 10,000 distinct values/],
])('refuses two columns of %i values', async (length, message) => {
  const ids = numbered(length, (i) => i);
  const { problems } = await tryNode('crosstab', params, makeTable({ a: ids, b: ids }));
  expect(problems[0].message).toMatch(message);
});
