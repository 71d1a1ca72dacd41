import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { writeBatches } from '../../src/engine/files/tables/write';
import { EXPRESSIONS_PER_ROUND, expressionTable, randomExpressions } from '../support/expressions';
import { problemsIn } from '../support/pipelines';
import { runNodes, scratchFolder } from '../support/run';
import { buildPreprocessing, PIPELINES, scoring } from './pipelines';
import {
  compareEngines,
  createSharedEngine,
  customers,
  findDifferences,
  load,
  node,
  SESSION,
  toSparkUri,
} from './support';

const engine = createSharedEngine();
const onSpark = (nodes, folder, options = {}) =>
  engine.run({ kindling: 1, nodes }, folder, SESSION, { head: 1000, writes: true, ...options });

describe('both engines give the same report', () => {
  test.each(Object.keys(PIPELINES))('%s', async (name) => {
    const folder = scratchFolder();
    const { nodes, before = [], close = [], warnings = [], ...options } = PIPELINES[name](folder);
    await runNodes(before, folder);
    const { spark, local } = await compareEngines(engine, nodes, folder, options);
    expect(problemsIn({ nodes: spark })).toEqual(expect.arrayContaining(warnings));
    for (const [id, metric] of close.map((path) => path.split('/'))) {
      const gap = spark[id].result.metrics[metric] - local[id].result.metrics[metric];
      expect(Math.abs(gap), `${id} ${metric}`).toBeLessThan(0.1);
    }
  });

  test('seeded random expressions', async () => {
    const folder = scratchFolder();
    await writeBatches(join(folder, 'values.parquet'), [expressionTable()], {});
    const derived = randomExpressions(20, EXPRESSIONS_PER_ROUND).map((expression, position) =>
      node(`e${position}`, 'derive', position % 20 ? `e${position - 1}` : 'values', {
        name: `e${position}`,
        expression,
      }),
    );
    const nodes = [node('values', 'load', undefined, { path: 'values.parquet' }), ...derived];
    await compareEngines(engine, nodes, folder, { tolerance: 1e-12 });
  });

  test('folders, patterns and Delta tables', async () => {
    const folder = scratchFolder();
    cpSync('test/fixtures/formats', folder, { recursive: true });
    writeFileSync(join(folder, 'm1.csv'), 'a,b\n1,x\n2,y\n');
    writeFileSync(join(folder, 'm2.csv'), 'a,b\n2.5,007\n');
    const read = (id, path, params = {}) => node(id, 'load', undefined, { path, ...params });
    const nodes = [
      read('months', 'm*.csv', { rowNumber: 'row' }),
      read('delta', 'delta'),
      read('hive', 'hive', { rowNumber: 'row' }),
      read('part', 'hive/year=2023/day=2024-03-25'),
      read('spans', 'polars.parquet'),
    ];
    await compareEngines(engine, nodes, folder);
    const remote = await onSpark([read('far', toSparkUri(join(folder, 'delta')))], folder);
    expect(remote.nodes.far.problems[0].message).toContain('Delta');
  });

  test('a split picks the same rows however the file is partitioned', async () => {
    const folder = scratchFolder();
    const [header, ...rows] = customers().trim().split('\n');
    const parts = [0, 1, 2].map((part) =>
      load(folder, `part${part}`, [header, ...rows.filter((_, i) => i % 3 === part)].join('\n')),
    );
    const stack = node('stack', 'append', { tables: parts.map(({ id }) => id) });
    await compareEngines(engine, [...parts, stack, node('split', 'split', 'stack')], folder);
  });
});

test('a model trained on Spark scores alike on the embedded engine', async () => {
  const folder = scratchFolder();
  const kinds = {
    forest: ['random-forest', { numTrees: 3 }],
    odds: ['logistic-regression', { regParam: 0.1 }],
  };
  const fresh = load(folder, 'new', customers(30, 5));
  const trained = Object.entries(kinds).flatMap(([id, [type, params]]) => [
    node(id, type, 'scale', { label: 'label', ...params }),
    node(`keep-${id}`, 'save-model', { model: id }, { path: `${id}.kindling-model` }),
    scoring(`${id}-answers`, 'predict', id, 'new'),
  ]);
  const spark = await onSpark(
    [...buildPreprocessing(folder), node('scale', 'min-max-scaler', 'assemble'), fresh, ...trained],
    folder,
    { views: true },
  );
  expect(spark.status).toBe('done');
  expect(spark.nodes.forest.view.tree.split.condition).toMatch(/age|score|member|town|visits/);
  for (const id of Object.keys(kinds)) {
    const saved = node('saved', 'load-model', undefined, { path: `${id}.kindling-model` });
    const local = await runNodes(
      [fresh, saved, scoring('answers', 'predict', 'saved', 'new')],
      folder,
      1000,
    );
    expect(
      findDifferences(spark.nodes[`${id}-answers`].tables, local.nodes.answers.tables, 1e-9),
    ).toEqual([]);
  }
});

test('boosted trees trained on Spark score alike on the embedded engine', async () => {
  const folder = scratchFolder();
  const kinds = { label: {}, kind: {}, price: { loss: 'poisson' } };
  const fresh = load(folder, 'new', customers(30, 5));
  const trained = Object.entries(kinds).flatMap(([label, params]) => [
    node(label, 'boosted-trees', 'assemble', { label, rounds: 8, earlyStopping: false, ...params }),
    node(`keep-${label}`, 'save-model', { model: label }, { path: `${label}.kindling-model` }),
    scoring(`${label}-answers`, 'predict', label, 'new'),
  ]);
  const spark = await onSpark([...buildPreprocessing(folder), fresh, ...trained], folder, {
    views: true,
  });
  expect(
    spark.nodes.label.view?.tree.split.condition,
    spark.nodes.label.problems[0]?.message,
  ).toMatch(/age|score|member|town|visits/);
  for (const id of Object.keys(kinds)) {
    const saved = node('saved', 'load-model', undefined, { path: `${id}.kindling-model` });
    const local = await runNodes(
      [fresh, saved, scoring('answers', 'predict', 'saved', 'new')],
      folder,
      1000,
    );
    // XGBoost predicts with 32-bit numbers.
    expect(
      findDifferences(spark.nodes[`${id}-answers`].tables, local.nodes.answers.tables, 1e-5),
    ).toEqual([]);
  }
});

test('Save writes one CSV file whose formulas stay text, and a URI is read', async () => {
  const folder = scratchFolder();
  load(folder, 'rows', 'note,n\n=1+1,1\n"say ""hi""",-2\n');
  const path = toSparkUri(join(folder, 'rows.csv'));
  const report = await onSpark(
    [node('rows', 'load', undefined, { path }), node('out', 'save', 'rows', { path: 'out.csv' })],
    folder,
  );
  expect(report.nodes.rows.problems).toEqual([]);
  expect(report.nodes.rows.tables.table.columns[1]).toEqual({ name: 'n', type: 'integer' });
  expect(readFileSync(join(folder, 'out.csv'), 'utf8')).toBe('note,n\n\'=1+1,1\n"say ""hi""",-2\n');
});

test('Save keeps the missing values of one column', async () => {
  const folder = scratchFolder();
  const rows = load(folder, 'rows', 'a\n1.5\n""\n2.5\n');
  await onSpark([rows, node('out', 'save', 'rows', { path: 'out.csv' })], folder);
  expect(readFileSync(join(folder, 'out.csv'), 'utf8')).toBe('a\n1.5\n""\n2.5\n');
});

test('a failing stage gives its cause on its node, and the other branches go on', async () => {
  const folder = scratchFolder();
  const nodes = [
    load(folder, 'load', 'x\n1\n50\n'),
    node('cut', 'bucketize', 'load', { column: 'x', splits: [0, 5, 10] }),
    node('below', 'one-hot', 'cut', { columns: ['x_index'] }),
    node('beside', 'filter', 'load', { where: 'x > 1' }),
  ];
  const { cut, below, beside } = (await onSpark(nodes, folder)).nodes;
  expect(cut.problems[0]).toMatchObject({
    code: 'out-of-range',
    message: expect.stringMatching(/50.*Widen/),
  });
  expect([below.status, beside.status]).toEqual(['skipped', 'done']);
});
