import { expect, test } from 'vitest';
import { runNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';

const table = makeTable({ y: [0, 0, 1, 0, 0, 1, 0], n: [0, 1, 2, 3, 4, 5, 6] });

test('undersampling keeps every rare row and as many distinct common ones', async () => {
  const kept = (await runNode('resample', { label: 'y', method: 'under' }, table)).table;
  expect(columnCells(kept, 'y').toSorted()).toEqual([0, 0, 1, 1]);
  expect(new Set(columnCells(kept, 'n')).size).toBe(4);
});

test('oversampling keeps every row and repeats the rare ones evenly', async () => {
  const rows = columnCells(
    (await runNode('resample', { label: 'y', method: 'over' }, table)).table,
    'n',
  );
  const copies = (n) => rows.filter((row) => row === n).length;
  expect([0, 1, 3, 4, 6].map(copies)).toEqual([1, 1, 1, 1, 1]);
  expect([2, 5].map(copies).sort()).toEqual([2, 3]);
});

test.each(['fraud', 'stolen'])('the rarer class, %s, stays the positive one', async (rare) => {
  const cases = makeTable({ y: ['ok', rare, 'ok', 'ok'], n: [0, 1, 2, 3] });
  const even = await runNode('resample', { label: 'y', method: 'over' }, cases);
  const filled = await runNode('impute', {}, even.table);
  const { table } = await runNode('formula', { formula: 'y ~ n' }, filled.table);
  const { model } = await runNode('decision-tree', {}, table);
  expect((await runNode('evaluate-classifier', {}, { model, table: cases })).result.positive).toBe(
    rare,
  );
});
