import { expect, test } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';
import { selectByScore } from '../../learn/univariate';

const cells = {
  a: [1, 2, 3, 4, 5, 6, 7, 8],
  b: [2, 1, 2, 5, 3, 9, 4, 4],
  c: [0, 1, 0, 1, 0, 1, 1, 1],
  flat: [3, 3, 3, 3, 3, 3, 3, 3],
  y: [0, 0, 0, 1, 0, 1, 1, 1],
  t: [1.5, 1, 3, 4.5, 4, 8, 6.5, 7],
};
const assembled = async () =>
  (await runNode('assemble', { columns: ['a', 'b', 'c', 'flat'] }, makeTable(cells))).table;

// From scikit-learn 1.9 (f_classif, f_regression) and SciPy (chi2_contingency without correction).
test.each([
  [
    { label: 'y' },
    [8.4, 7.736842105263158, 9],
    [0.02739604390911207, 0.031932948378627694, 0.024008196755730935],
    ['a', 'c'],
  ],
  [
    { label: 't' },
    [30.26975476839239, 13.658739050723167, 2.1883612204724407],
    [0.0015123349124764656, 0.010139057189517435, 0.1895448175107326],
    ['a', 'b'],
  ],
  [
    { label: 'y', featureType: 'categorical' },
    [8, 8, 4.8],
    [0.3325939025993081, 0.1562356275777222, 0.028459736916310638],
    ['b', 'c'],
  ],
])('scores %j as the reference does', async (params, statistics, pValues, selected) => {
  const { result, table } = await runNode(
    'select-features',
    { ...params, selectionThreshold: 2 },
    await assembled(),
  );
  ['a', 'b', 'c'].forEach((name, i) => {
    expect(result.scores[name]).toEqual({
      statistic: expect.closeTo(statistics[i], 9),
      pValue: expect.closeTo(pValues[i], 10),
    });
  });
  expect(result.selected).toEqual(selected);
  expect(columnCells(table, 'features')[3]).toEqual(selected.map((name) => cells[name][3]));
});

test.each([
  ['numTopFeatures', 2, [1, 4]],
  ['percentile', 0.5, [1, 4]],
  ['fpr', 0.05, [0, 1, 3, 4]],
  ['fdr', 0.05, [1, 3, 4]],
  ['fwe', 0.05, [1]],
])('%s at %d keeps %j', (mode, threshold, kept) => {
  const scores = [0.045, 0.001, NaN, 0.029, 0.025].map((pValue) => ({ statistic: 1, pValue }));
  expect(selectByScore(scores, mode, threshold, 'statistic')).toEqual(kept);
});

test('p-values that MLlib rounds to 0 tie by position only on request', () => {
  const scores = [
    { statistic: 90, pValue: 1e-20 },
    { statistic: 5000, pValue: 0 },
    { statistic: 9000, pValue: 0 },
  ];
  expect(selectByScore(scores, 'numTopFeatures', 1, 'statistic')).toEqual([2]);
  expect(selectByScore(scores, 'numTopFeatures', 1, 'position')).toEqual([0]);
});

test('has no test of categories against a quantity', async () => {
  const { problems } = await tryNode(
    'select-features',
    { label: 't', featureType: 'categorical' },
    await assembled(),
  );
  expect(problems).toMatchObject([{ code: 'bad-parameter' }]);
});
