import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { node } from '../../../../test/spark/support';
import { runNode, runNodes, scratchFolder, tryNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';

const input = makeTable({ x: [1, 2, 3, 4, 5, 6, 7, 8, 100, null] });

// From pandas: x.clip(*x.quantile([0.1, 0.9])). The quartiles are 3 and 7.
test.each([
  [{ lower: 0.1, upper: 0.9 }, 1.8, 26.4],
  [{ method: 'iqr' }, 1, 13],
  [{ method: 'fixed', max: 10 }, 1, 10],
])('clips by %o', async (params, first, last) => {
  const { table } = await runNode('clip', { columns: ['x'], ...params }, input);
  expect(columnCells(table, 'x')).toEqual([
    expect.closeTo(first, 9),
    2,
    3,
    4,
    5,
    6,
    7,
    8,
    expect.closeTo(last, 9),
    null,
  ]);
});

test.each([{ lower: 0.9, upper: 0.1 }, { method: 'fixed' }, { max: 3 }])(
  'refuses %o',
  async (params) => {
    const { problems } = await tryNode('clip', { columns: ['x'], ...params }, input);
    expect(problems[0].code).toBe('bad-parameter');
  },
);

test('a saved model recodes new rows, and clips them at the training bounds', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'train.csv'), 'x,y\n1,2\n2,4\n3,6\n5,10\n');
  writeFileSync(join(folder, 'new.csv'), 'x\n-7\n1000\n-99\n');
  await runNodes(
    [
      node('load', 'load', undefined, { path: 'train.csv' }),
      node('recode', 'recode', 'load', { column: 'x', values: { '-99': 3 } }),
      node('clip', 'clip', 'recode', { columns: ['x'], lower: 0, upper: 1 }),
      node('assemble', 'assemble', 'clip', { columns: ['x'] }),
      node('fit', 'linear-regression', 'assemble', { label: 'y' }),
      node('save', 'save-model', { model: 'fit' }, { path: 'a.kindling-model' }),
    ],
    folder,
  );
  const report = await runNodes(
    [
      node('new', 'load', undefined, { path: 'new.csv' }),
      node('model', 'load-model', undefined, { path: 'a.kindling-model' }),
      node('predict', 'predict', { model: 'model', table: 'new' }),
    ],
    folder,
  );
  const predictions = report.nodes.predict.tables.table.head.map((row) => row.at(-1));
  expect(predictions).toEqual([2, 10, 6].map((value) => expect.closeTo(value, 6)));
});
