import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../../../test/support/run';
import { redactSecrets } from './connection';
import { SparkEngine } from './engine';
import { describePythonError } from './failures';

const step = (id, type, table, params = {}) => ({ id, type, params, inputs: { table } });
const LOAD = { id: 'load', type: 'load', params: { path: 'rows.csv' } };
const TRAINING = [
  LOAD,
  step('split', 'split', 'load'),
  step('fill', 'impute', 'split.train', { columns: ['x'] }),
  step('formula', 'formula', 'fill', { formula: 'y ~ x' }),
  step('model', 'logistic-regression', 'formula'),
];

function createDataFolder() {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'rows.csv'), 'x;town;y\n1,5;a;yes\n;b;no\n');
  return folder;
}

const exportNodes = (nodes, name = 'Test') =>
  new SparkEngine().export({ kindling: 1, name, nodes }, createDataFolder(), {});
const run = (nodes, connection) =>
  new SparkEngine().run({ kindling: 1, nodes }, createDataFolder(), connection);

async function startServer() {
  const server = createServer((socket) => socket.destroy());
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  return { server, port: (server.address() as { port: number }).port };
}

test('a script spells out what was detected, and replays only the steps that a table lacks', async () => {
  const scoring = (id, table) => ({ id, type: 'predict', inputs: { model: 'model', table } });
  const { script } = await exportNodes([
    ...TRAINING,
    scoring('raw', 'split.test'),
    scoring('filled', 'fill'),
  ]);
  expect(script).toContain('sep=";"');
  expect(script).toContain('forms={"x": ","}');
  expect(script).toContain('raw_recipe = PipelineModel([fill_model, formula_model, model])');
  expect(script).toContain('filled_recipe = PipelineModel([formula_model, model])');
});

test('a grid names the parameter that it changes, or else whole lists of stages', async () => {
  const exportGrid = async (grid) =>
    (
      await exportNodes([
        ...TRAINING,
        { id: 'tune', type: 'tune', inputs: { model: 'model' }, params: { grid } },
      ])
    ).script;
  const simple = await exportGrid([
    { node: 'fill', param: 'numbers', values: ['mean', 'median'] },
    { node: 'model', param: 'regParam', values: [0, 0.5] },
  ]);
  expect(simple).toContain('.addGrid(tune_fill_stage.strategy, ["mean", "median"])');
  expect(simple).toContain('.addGrid(tune_model_learner_stage.regParam, [0, 0.5])');
  expect(
    await exportGrid([{ node: 'formula', param: 'formula', values: ['y ~ x', 'y ~ town'] }]),
  ).toMatch(/addGrid\(\s*tune_pipeline\.stages/);
});

test('a notebook holds the same code, and a title stays text in both', async () => {
  const { script, notebook } = await exportNodes(TRAINING, 'coding: x\nimport os <img src=x>');
  expect(script).not.toMatch(/^import os/m);
  expect(script.split('\n', 2).join()).not.toContain('coding');
  const cells = JSON.parse(notebook).cells.map((cell) => ({ ...cell, text: cell.source.join('') }));
  expect(cells[0].text).not.toContain('<img');
  const code = cells.filter(({ cell_type }) => cell_type === 'code');
  expect(code).toHaveLength(TRAINING.length + 3);
  for (const { text } of code) expect(script).toContain(text);
});

test('what Spark cannot do is reported on its node before anything starts', async () => {
  const report = await run([LOAD, step('save', 'save', 'load', { path: 'out.xlsx' })], {
    python: 'never-started',
  });
  expect(report.problems).toEqual([]);
  expect(report.nodes.load.status).toBe('skipped');
  expect(report.nodes.save.problems).toMatchObject([{ code: 'not-on-spark', param: 'path' }]);
});

test.each([
  ['model', { labelTransform: 'log' }, {}, 'transformed label'],
  ['model', { coverage: 0.9 }, {}, 'prediction interval'],
  ['explain', {}, { output: 'contributions' }, 'contributions'],
])('%s refuses %o %o by name', async (id, trained, explained, name) => {
  const nodes = [
    LOAD,
    step('formula', 'formula', 'load', { formula: 'x ~ town' }),
    step('model', 'decision-tree', 'formula', trained),
    {
      id: 'explain',
      type: 'explain',
      params: explained,
      inputs: { model: 'model', table: 'load' },
    },
  ];
  const report = await run(nodes, { python: 'never-started' });
  expect(report.nodes[id].problems).toMatchObject([
    { code: 'not-on-spark', message: expect.stringContaining(name) },
  ]);
});

test('a missing Java, a missing Python and a silent master each name the remedy', async () => {
  const { server, port } = await startServer();
  const python = join(scratchFolder(), 'python');
  const firstProblem = async (connection) => (await run([LOAD], connection)).problems[0];
  expect(await firstProblem({ remote: `sc://127.0.0.1:${port}`, python })).toMatchObject({
    code: 'python-missing',
    message: expect.stringContaining('kindling spark setup'),
  });

  vi.stubEnv('JAVA_HOME', scratchFolder());
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(await firstProblem({})).toMatchObject({
    code: 'java-missing',
    message: expect.stringContaining('Install Java 17'),
  });

  await new Promise((resolve) => server.close(resolve));
  const { code, message } = await firstProblem({ remote: `sc://127.0.0.1:${port}/;token=s3cret` });
  expect(code).toBe('spark-unreachable');
  expect(message).toContain(`127.0.0.1:${port}`);
  expect(message).not.toContain('s3cret');
});

test('a trace is cut down to its cause, without secrets', () => {
  const trace =
    'An error occurred while calling o1.fit.\n: org.apache.spark.SparkException: Job aborted\n\tat x\nCaused by: java.lang.OutOfMemoryError: Java heap space\n\tat y';
  expect(describePythonError({ type: 'Py4JJavaError', text: trace }).message).toMatch(
    /^Spark failed: Java heap space\. Raise .*spark\.executor\.memory/,
  );
  expect(
    describePythonError({ type: 'ModuleNotFoundError', text: "No module named 'pyspark'" }).code,
  ).toBe('pyspark-missing');
  const connection = {
    remote: 'sc://h/;token=abcd1;use_ssl=true',
    properties: { 'fs.s3a.secret.key': 'efgh2', 'spark.app.name': 'true' },
  };
  expect(redactSecrets('abcd1 efgh2 true', connection)).toBe('*** *** true');
});
