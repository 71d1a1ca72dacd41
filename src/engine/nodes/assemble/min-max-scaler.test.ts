import { expect, test } from 'vitest';
import { runNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';

async function scaled(cells, params) {
  const assembled = await runNode('assemble', { columns: {} }, makeTable(cells));
  const { table, problems } = await runNode('min-max-scaler', params, assembled.table);
  return { rows: columnCells(table, 'features'), problems };
}

test('stretches to the range, and puts a constant in its middle', async () => {
  const { rows, problems } = await scaled(
    { x: [10, 12, 18], flat: [3, 3, 3] },
    { min: -1, max: 3 },
  );
  expect(rows).toEqual([
    [-1, 1],
    [0, 1],
    [3, 1],
  ]);
  expect(problems).toMatchObject([{ code: 'constant-column' }]);
});

test('composes with an earlier scaler', async () => {
  const assembled = await runNode('assemble', { columns: {} }, makeTable({ x: [2, 4, 6] }));
  const stretched = await runNode('min-max-scaler', { min: 5, max: 9 }, assembled.table);
  const { table } = await runNode('standard-scaler', { withMean: true }, stretched.table);
  expect(columnCells(table, 'features')).toEqual([[-1], [0], [1]]);
});
