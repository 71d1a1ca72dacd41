import { expect, test } from 'vitest';
import { runNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';

async function scaled(cells, params) {
  const assembled = await runNode('assemble', { columns: {} }, makeTable(cells));
  const { table, problems } = await runNode('standard-scaler', params, assembled.table);
  return { rows: columnCells(table, 'features'), problems };
}

test('divides by the sample standard deviation, and centres on request', async () => {
  expect((await scaled({ x: [2, 4, 6] }, {})).rows).toEqual([[1], [2], [3]]);
  expect((await scaled({ x: [2, 4, 6] }, { withMean: true })).rows).toEqual([[-1], [0], [1]]);
  expect((await scaled({ x: [2, 4, 6] }, { withMean: true, withStd: false })).rows).toEqual([
    [-2],
    [0],
    [2],
  ]);
});

test('tells a constant from a tiny or a distant spread', async () => {
  const cells = {
    flat: [14.62, 14.62, 14.62],
    tiny: [1e-200, 2e-200, 3e-200],
    far: [1e15 + 1, 1e15 + 2, 1e15 + 3],
  };
  const { rows, problems } = await scaled(cells, { withMean: true });
  expect(rows[0]).toEqual([0, expect.closeTo(-1, 12), -1]);
  expect(problems).toMatchObject([
    { code: 'constant-column', message: expect.stringMatching(/^"flat" has/) },
  ]);
});

test('scales a one-hot slot like the column of zeros and ones that it stands for', async () => {
  const encoded = await runNode(
    'one-hot',
    { columns: ['k'] },
    makeTable({ k: ['a', 'a', 'a', 'b'] }),
  );
  const { table } = await runNode(
    'standard-scaler',
    { column: 'k_vector', withMean: true },
    encoded.table,
  );
  expect(columnCells(table, 'k_vector')).toEqual([[0.5], [0.5], [0.5], [-1.5]]);
});
