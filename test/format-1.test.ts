// The files in fixtures/format-1 are what users have stored. Never rewrite them: add a migration.
import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { readPipeline } from '../src/engine/pipeline/read-file';
import { chain } from './support/pipelines';
import { runNodes } from './support/run';

const FOLDER = resolve('test/fixtures/format-1');

test('a pipeline opens whole, and finds the rule that made its data', async () => {
  const { nodes, notes, groups } = await readPipeline(join(FOLDER, 'pipeline.kindling'));
  expect([nodes.length, notes.length, groups[0].nodes]).toEqual([25, 1, ['rename', 'cast']]);
  const report = await runNodes(nodes, FOLDER);
  expect([report.status, report.nodes.test.result.metrics.rmse]).toEqual([
    'done',
    expect.closeTo(0, 9),
  ]);
});

async function readPredictions(nodes) {
  const scoring = chain(
    ['pets', 'load', { path: 'pets.csv' }],
    ['score', 'predict', {}, { model: 'it', table: 'pets' }],
  );
  const { head } = (await runNodes([...nodes, ...scoring], FOLDER, 24)).nodes.score.tables.table;
  return head.map((row) => row.slice(4));
}

test('the linear model predicts the label exactly', async () => {
  const rows = await readPredictions(
    chain(['it', 'load-model', { path: 'linear-regression.kindling-model' }]),
  );
  expect(rows.map(([, prediction]) => prediction)).toEqual(rows.map(([y]) => expect.closeTo(y, 9)));
});

test.each(readdirSync(FOLDER).filter((name) => name.endsWith('-model')))(
  '%s predicts what training it anew does',
  async (path) => {
    const { nodes } = await readPipeline(join(FOLDER, 'pipeline.kindling'));
    const trainer = nodes.find(({ id }) => path === `${id}.kindling-model`);
    const anew = await readPredictions([...nodes, { ...trainer, id: 'it' }]);
    const near = anew.map((row) =>
      row.map((cell) => (typeof cell === 'number' ? expect.closeTo(cell, 3) : cell)),
    );
    expect(await readPredictions(chain(['it', 'load-model', { path }]))).toEqual(near);
  },
);
