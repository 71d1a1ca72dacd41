import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { chain, folderWith, LOAD, series } from '../../../../test/support/pipelines';
import { runNodes } from '../../../../test/support/run';

const createFolder = () =>
  folderWith({
    shop: series(80, (row) => `s${row % 16}`),
    x: series(80, (row) => (row % 9 === 0 ? '' : (row * row) % 37)),
    y: series(80, (row) => ((row * row) % 37) + (row % 16) + (row % 7) / 2),
  });
const save = (model, params) => [
  'save',
  'save-model',
  { path: 'm.kindling-model', ...params },
  { model },
];
const train = (table, regParam) => [
  ['prepare', 'prepare', { label: 'y' }, { table }],
  ['model', 'linear-regression', { regParam }],
];

async function readSaved(...steps) {
  const folder = createFolder();
  const { status } = await runNodes(chain(LOAD, ...steps), folder);
  expect(status).toBe('done');
  return readFileSync(join(folder, 'm.kindling-model'), 'utf8');
}

test.each([{}, { groupBy: 'shop' }, { orderBy: 'shop' }])(
  'a refitted model is the one that a split %j of all rows trains',
  async (rule) => {
    const steps = (ratio) => [['split', 'split', { ratio, ...rule }], ...train('split.train', 1)];
    const refitted = await readSaved(...steps(0.5), save('model', { refit: true }));
    expect(refitted).toBe(await readSaved(...steps(1), save('model')));
    expect(refitted).not.toBe(await readSaved(...steps(0.5), save('model')));
  },
);

test('after Tune it is refitted with the winning parameters', async () => {
  const grid = [{ node: 'model', param: 'regParam', values: [1000, 0.5] }];
  const tuned = await readSaved(
    ['split', 'split'],
    ...train('split.train', 1000),
    ['tune', 'tune', { grid }, { model: 'model' }],
    save('tune', { refit: true }),
  );
  expect(tuned).toBe(await readSaved(...train('load', 0.5), save('model')));
});

test('a node below the split that cannot be repeated is named', async () => {
  const nodes = chain(
    LOAD,
    ['split', 'split'],
    ['twice', 'append', {}, { tables: ['split.train', 'split.train'] }],
    ...train('twice', 1),
    save('model', { refit: true }),
  );
  const [problem] = (await runNodes(nodes, createFolder())).nodes.save.problems;
  expect(problem).toMatchObject({ param: 'refit', message: expect.stringContaining('"twice"') });
});
