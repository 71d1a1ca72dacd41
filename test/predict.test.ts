import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { kindling } from './support/engine';
import { chain, series } from './support/pipelines';
import { runNodes, scratchFolder } from './support/run';

// Without a header; y = 2 · size, plus 5 in zone 007. The mean size is 3.8.
const TRAINING = '007;1;7\n12;2;4\n007;3;11\n12;5;10\n007;8;21\n';

async function trainedFolder() {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'train.csv'), TRAINING);
  const nodes = chain(
    [
      'load',
      'load',
      { path: 'train.csv', header: false, names: ['zone', 'size', 'y'], missing: ['-999'] },
    ],
    ['fill', 'impute', { columns: ['size'] }],
    ['formula', 'formula', { formula: 'y ~ .' }],
    ['model', 'linear-regression'],
    ['keep', 'save-model', { path: 'm.kindling-model' }, { model: 'model' }],
  );
  expect((await runNodes(nodes, cwd)).status).toBe('done');
  return cwd;
}

function predict(cwd, text, env = {}) {
  writeFileSync(join(cwd, 'new.csv'), text);
  const run = kindling(['predict', 'm.kindling-model', 'new.csv', '-o', 'out.jsonl'], { cwd, env });
  const lines =
    run.status === 0 ? readFileSync(join(cwd, 'out.jsonl'), 'utf8').trim().split('\n') : [];
  return {
    ...run,
    predictions: lines.map((line) => Number(JSON.parse(line).prediction.toFixed(6))),
  };
}

test('--reasons writes the largest contributions, which add up with the rest', async () => {
  const cwd = await trainedFolder();
  writeFileSync(join(cwd, 'new.csv'), 'zone,size\n12,10\n007,4\n');
  const args = ['predict', 'm.kindling-model', 'new.csv', '-o', 'out.json', '--reasons'];
  expect(kindling([...args, '1'], { cwd }).stdout).toContain('add up to: y.');
  const reasons = (name, value, contribution, others) => ({
    reason_1: name,
    reason_1_value: value,
    reason_1_contribution: expect.closeTo(contribution, 6),
    other_contributions: expect.closeTo(others, 6),
    base_value: expect.closeTo(10.6, 6),
  });
  expect(JSON.parse(readFileSync(join(cwd, 'out.json'), 'utf8'))).toMatchObject([
    reasons('size', '10', 12.4, -3),
    reasons('zone', '007', 2, 0.4),
  ]);
  expect(kindling([...args, '0'], { cwd }).stderr).toContain('whole number');
});

test.each([
  ['laid out like the training file', '12;10;0\n007;-999;0\n'],
  ['without the label', '12;10\n007;-999\n'],
  ['with a header, commas and another order', 'size,note,zone\n10,a,12\n-999,b,007\n'],
])('a fresh process scores a raw file %s', async (_, text) => {
  expect(predict(await trainedFolder(), text).predictions).toEqual([20, 12.6]);
});

test('warns of a new category, and writes nothing when a column is lacking', async () => {
  const cwd = await trainedFolder();
  const lacking = predict(cwd, 'zone,sise,a,b\n12,1,1,1\n');
  expect([lacking.status, existsSync(join(cwd, 'out.jsonl'))]).toEqual([1, false]);
  expect(lacking.stderr).toMatch(/"size".*Did you mean "sise"/);
  expect(predict(cwd, 'zone,size\n99,1\n').stderr).toMatch(/"99" in 1 row.*unseen-category/);
});

test('streams a file that is larger than the memory for tables', async () => {
  const text = `zone,size\n${series(400_000, (row) => `12,${row}\n`).join('')}`;
  const { predictions } = predict(await trainedFolder(), text, { KINDLING_MEMORY_MB: '2' });
  expect([predictions.length, predictions[70_000], predictions[399_999]]).toEqual([
    400_000, 140_000, 799_998,
  ]);
});

test.each([
  'logistic-regression',
  'decision-tree',
  'random-forest',
  'gradient-boosting',
  'naive-bayes',
  'linear-svm',
])('a saved %s gives the same predictions as the pipeline', async (type) => {
  const cwd = scratchFolder();
  writeFileSync(
    join(cwd, 'data.csv'),
    `x,k,y\n${series(90, (row) => `${(row * 0.37) % 5},${'abcd'[row % 4]},${'uvw'[(row % 7) % 3]}\n`).join('')}`,
  );
  const nodes = chain(
    ['load', 'load', { path: 'data.csv' }],
    ['formula', 'formula', { formula: 'y ~ x * k' }],
    ['scale', 'min-max-scaler'],
    ['model', type],
    ['keep', 'save-model', { path: 'm.kindling-model' }, { model: 'model' }],
    ['score', 'predict', {}, { model: 'model', table: 'load' }],
    ['save', 'save', { path: 'inside.csv' }],
  );
  await runNodes(nodes, cwd);
  kindling(['predict', 'm.kindling-model', 'data.csv', '-o', 'outside.csv'], { cwd });
  expect(readFileSync(join(cwd, 'outside.csv'), 'utf8')).toBe(
    readFileSync(join(cwd, 'inside.csv'), 'utf8'),
  );
});
