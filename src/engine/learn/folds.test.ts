import { expect, test } from 'vitest';
import { chain, folderWith, LOAD, problemsIn, series } from '../../../test/support/pipelines';
import { runNode, runNodes } from '../../../test/support/run';
import { columnCells, makeTable } from '../../../test/support/tables';
import { takeRows } from '../table/select-rows';
import { withSplitKeys } from '../table/split-keys';
import { cutFolds } from './folds';

const cells = {
  key: series(60, (i) => (i * 7) % 12),
  n: series(60, (i) => i),
  shop: series(60, (i) => i % 2),
};
const listKeys = (table, rows) =>
  [...new Set(columnCells(takeRows(table, rows), 'n').map((n) => cells.key[n]))].sort(
    (a, b) => a - b,
  );

const LATER_STEPS = {
  'a select': async (table) => table,
  'a join': async (left) =>
    (
      await runNode(
        'join',
        { on: ['shop'], how: 'left' },
        { left, right: makeTable({ shop: [1] }) },
      )
    ).table,
  'a join from the right': async (right) =>
    (await runNode('join', { on: ['shop'] }, { left: makeTable({ shop: [0, 1] }), right })).table,
  'an append': async (table) => {
    const parts = [];
    for (const where of ['n < 25', 'n >= 25'])
      parts.push((await runNode('filter', { where }, table)).table);
    return (await runNode('append', {}, { tables: parts })).table;
  },
};

test.each(Object.entries(LATER_STEPS))(
  'folds follow the Split through %s, without its column',
  async (_, step) => {
    const prepare = async (params) => {
      const { tables } = await runNode('split', { ratio: 1, ...params }, makeTable(cells));
      return step((await runNode('select', { columns: ['n', 'shop'] }, tables.train)).table);
    };
    const grouped = await prepare({ groupBy: 'key' });
    const groups = cutFolds(grouped, 4, 1).map(({ training, validation }) => [
      listKeys(grouped, training).length,
      listKeys(grouped, validation).length,
    ]);
    expect(groups).toEqual(series(4, () => [9, 3]));

    const ordered = await prepare({ orderBy: 'key' });
    const periods = cutFolds(ordered, 2, 1).map(({ training, validation }) => [
      listKeys(ordered, training),
      listKeys(ordered, validation),
    ]);
    // As scikit-learn's TimeSeriesSplit(2) cuts twelve times.
    expect(periods).toEqual([
      [
        [0, 1, 2, 3],
        [4, 5, 6, 7],
      ],
      [
        [0, 1, 2, 3, 4, 5, 6, 7],
        [8, 9, 10, 11],
      ],
    ]);
  },
);

test('grouped folds keep the balance of the classes', () => {
  const classes = cells.key.map((key) => Number(key < 3));
  const folds = cutFolds(withSplitKeys(makeTable(cells), { groupBy: 'key' }), 3, 1, { classes });
  expect(folds.map(({ validation }) => validation.filter((row) => classes[row]).length)).toEqual([
    5, 5, 5,
  ]);
});

test('Tune makes as many folds as the times allow, and says so', async () => {
  const folder = folderWith({
    year: series(40, (i) => i % 4),
    x: series(40, (i) => i % 7),
    y: series(40, (i) => (i % 5) + 0.5),
  });
  const tuned = (ratio) =>
    runNodes(
      chain(
        LOAD,
        ['split', 'split', { orderBy: 'year', ratio }],
        ['formula', 'formula', { formula: 'y ~ x' }],
        ['model', 'linear-regression'],
        ['tune', 'tune', {}, { model: 'model' }],
      ),
      folder,
    );
  const report = await tuned(0.75);
  expect(problemsIn(report)).toContain('tune fewer-folds');
  expect(report.nodes.tune.result.candidates[0].folds).toHaveLength(2);
  expect(problemsIn(await tuned(0.25))).toContain('tune bad-parameter');
});
