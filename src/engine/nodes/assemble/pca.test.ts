import { expect, test } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';

const cells = {
  a: [1, 2, 3, 4, 5, 6, 7, 8],
  b: [2, 1, 2, 5, 3, 9, 4, 4],
  c: [0, 1, 0, 1, 0, 1, 1, 1],
};
const near = (values) => values.map((value) => expect.closeTo(value, 10));
const assembled = async () => (await runNode('assemble', { columns: {} }, makeTable(cells))).table;

// From scikit-learn 1.9: PCA(2), with the rows multiplied by its components uncentred.
test('finds the components that scikit-learn finds', async () => {
  const { table, result } = await runNode('pca', { k: 2 }, await assembled());
  expect(result.explainedVariance).toEqual(near([0.7707670700358835, 0.21450661649281474]));
  expect(Object.values(result.components[1])).toEqual(
    near([0.7165905982790692, -0.6973223178059346, 0.015475772930783172]),
  );
  expect(columnCells(table, 'features')[0]).toEqual(
    near([2.1223021656734495, -0.6780540373327999]),
  );
});

test('refuses more components than slots', async () => {
  expect((await tryNode('pca', { k: 4 }, await assembled())).problems).toMatchObject([
    { code: 'bad-parameter', param: 'k' },
  ]);
});
