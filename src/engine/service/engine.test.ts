import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { load, node } from '../../../test/spark/support';
import { kindling, startEngine, WORKER_FILE } from '../../../test/support/engine';
import { chain, folderWith, LOAD, problemsIn, series } from '../../../test/support/pipelines';
import { scratchFolder } from '../../../test/support/run';
import { XorShiftRandom } from '../learn/random';

const data = {
  x: series(2000, (row) => row % 97),
  z: series(2000, (row) => row % 31),
  y: series(2000, (row) => Number(row % 97 > 40 !== (row % 11 === 0))),
};

function pipelineWith(model = {}, ...more) {
  const steps = [
    LOAD,
    ['split', 'split'],
    ['assemble', 'assemble', { columns: ['x', 'z'] }],
    ['model', 'gradient-boosting', { label: 'y', maxIter: 3, ...model }],
  ];
  return { kindling: 1, nodes: chain(...steps, ...more) };
}

const ENDLESS = { maxIter: 10_000, maxDepth: 12, stepSize: 0.001 };

async function startTestEngine(engine, pipeline, folder, options = {}) {
  const nodes = [];
  await engine.run(pipeline, folder, {
    ...options,
    onEvent: (event) => event.kind === 'started' && nodes.push(event.node),
  });
  return nodes;
}

test('reruns only what an edit or the file changed, and writes only when told to', async () => {
  const [engine, folder] = [startEngine(), folderWith(data)];
  const save = ['save', 'save', { path: 'out.csv' }, { table: 'split.test' }];
  expect(await startTestEngine(engine, pipelineWith({}, save), folder)).toEqual([
    'load',
    'split',
    'assemble',
    'model',
  ]);
  expect(await startTestEngine(engine, pipelineWith({}, save), folder, { writes: true })).toEqual([
    'save',
  ]);
  expect(await startTestEngine(engine, pipelineWith({ maxDepth: 2 }), folder)).toEqual(['model']);

  const renamed = JSON.parse(
    JSON.stringify(pipelineWith())
      .replace('"id":"load"', '"id":"people","at":[5,5],"title":"T"')
      .replace('"table":"load"', '"table":"people"'),
  );
  expect(await startTestEngine(engine, renamed, folder)).toEqual([]);
  appendFileSync(join(folder, 'data.csv'), '1,1,1\n');
  expect(await startTestEngine(engine, renamed, folder)).toHaveLength(4);
});

test('over its budget it forgets old results, but not those of the current pipeline', async () => {
  const [engine, folder] = [startEngine({ cacheBytes: 0 }), folderWith(data)];
  await engine.run(pipelineWith(), folder);
  await engine.run(pipelineWith({ maxDepth: 2 }), folder);
  expect(await startTestEngine(engine, pipelineWith(), folder)).toEqual(['model']);
});

test('hammering Run and Cancel leaves an engine whose next run works', async () => {
  const [engine, folder] = [startEngine(), folderWith(data)];
  for (let attempt = 0; attempt < 12; attempt++) {
    const controller = new AbortController();
    const moment = ['started', 'progress', 'finished'][attempt % 3];
    const onEvent = ({ kind }) => kind === moment && controller.abort();
    const report = await engine.run(pipelineWith(ENDLESS), folder, {
      signal: controller.signal,
      onEvent,
    });
    expect(report).toMatchObject({
      status: 'failed',
      problems: [{ code: 'cancelled' }],
      nodes: { model: { status: 'skipped' } },
    });
  }
  expect((await engine.run(pipelineWith(), folder)).status).toBe('done');
});

test.each([
  ['changes', (path) => appendFileSync(path, '1,1,1\n')],
  ['vanishes', (path) => rmSync(path)],
])('a file that %s during a run fails its node', async (_, disturb) => {
  const [engine, folder] = [startEngine(), folderWith(data)];
  const onEvent = ({ kind }) => kind === 'started' && disturb(join(folder, 'data.csv'));
  expect(problemsIn(await engine.run(pipelineWith(), folder, { onEvent }))).toEqual([
    'load file-changed',
  ]);
  writeFileSync(join(folder, 'data.csv'), 'x,z,y\n1,2,0\n3,4,1\n5,6,0\n7,8,1\n');
  expect((await engine.run(pipelineWith(), folder)).status).toBe('done');
});

/** The source of a worker that does `sabotage` when it is asked for trees of depth 7. */
const saboteur = (sabotage) => `
  const { parentPort } = process.getBuiltinModule('node:worker_threads');
  const listen = parentPort?.on.bind(parentPort);
  if (listen) parentPort.on = (name, answer) => listen(name, (message) => {
    if (message.args?.params?.maxDepth === 7) { ${sabotage} }
    answer(message);
  });`;

test('a worker that dies fails its node and is replaced', async () => {
  const folder = folderWith(data);
  const workerFile = join(folder, 'worker.mjs');
  writeFileSync(
    workerFile,
    `${saboteur('process.exit(1)')}\nawait import(${JSON.stringify(pathToFileURL(WORKER_FILE))});`,
  );
  const engine = startEngine({ workerFile, threads: 1 });
  expect(problemsIn(await engine.run(pipelineWith({ maxDepth: 7 }), folder))).toEqual([
    'model worker-died',
  ]);
  expect((await engine.run(pipelineWith(), folder)).status).toBe('done');
});

test('a worker that runs out of memory fails its node with the remedy, and the others finish', () => {
  const cwd = folderWith(data);
  writeFileSync(
    join(cwd, 'hog.cjs'),
    saboteur('for (const hoard = []; ; ) hoard.push(new Array(1000).fill(0.5));'),
  );
  const other = ['other', 'decision-tree', { label: 'y' }, { table: 'assemble' }];
  writeFileSync(join(cwd, 'a.kindling'), JSON.stringify(pipelineWith({ maxDepth: 7 }, other)));
  const env = {
    NODE_OPTIONS: '--max-old-space-size=128 --require=./hog.cjs',
    KINDLING_THREADS: '1',
  };
  const { nodes } = JSON.parse(kindling(['run', 'a.kindling', '--json'], { cwd, env }).stdout);
  expect(nodes.model.problems).toMatchObject([
    { code: 'too-large', message: expect.stringContaining('Spark') },
  ]);
  expect(nodes.other.status).toBe('done');
});

test('the number of threads does not change a grid search', async () => {
  const folder = folderWith(data);
  const pipeline = pipelineWith({}, [
    'tune',
    'tune',
    { grid: [{ node: 'model', param: 'maxDepth', values: [2, 4, 6, 8, 10] }] },
    { model: 'model' },
  ]);
  const resultOn = async (threads) =>
    (await startEngine({ threads }).run(pipeline, folder)).nodes.tune.result;
  const alone = await resultOn(1);
  expect(alone.candidates).toHaveLength(5);
  expect(await resultOn(3)).toEqual(alone);
});

test('the number of threads does not change boosted trees or a blend', async () => {
  // Large enough for the threads to share each histogram.
  const random = new XorShiftRandom(1);
  const names = Array.from({ length: 60 }, (_, i) => `x${i}`);
  const rows = Array.from({ length: 26_000 }, () => {
    const cells = names.map(() => random.below(50));
    return [...cells, cells[0] * cells[1] + random.below(500) + 0.5];
  });
  const folder = scratchFolder();
  const nodes = [
    load(folder, 'load', [[...names, 'label'], ...rows].join('\n')),
    node('all', 'assemble', 'load', { columns: names }),
    node('trees', 'boosted-trees', 'all', { rounds: 5, rowShare: 0.9, columnShare: 0.5 }),
    node('few', 'filter', 'load', { where: 'x2 < 2' }),
    node('some', 'assemble', 'few', { columns: names.slice(0, 5) }),
    node('blend', 'auto-model', 'some', { effort: 'quick' }),
  ];
  const runOn = async (threads) => {
    const { trees, blend } = (await startEngine({ threads }).run({ kindling: 1, nodes }, folder))
      .nodes;
    return [trees.result, blend.result];
  };
  const alone = await runOn(1);
  expect(alone).toMatchObject([{ rounds: 5 }, { folds: 5 }]);
  expect(await runOn(3)).toEqual(alone);
});

test('a search whose folds would not fit on every thread takes them in turn, to the same result', () => {
  const cwd = folderWith({
    x: series(60_000, (row) => row % 97),
    z: series(60_000, (row) => row % 31),
    y: series(60_000, (row) => Number(row % 97 > row % 89)),
  });
  writeFileSync(
    join(cwd, 'a.kindling'),
    JSON.stringify(pipelineWith({}, ['tune', 'tune', {}, { model: 'model' }])),
  );
  const foldsWith = (megabytes) => {
    const env = { KINDLING_THREADS: '3', KINDLING_MEMORY_MB: megabytes };
    return JSON.parse(kindling(['run', 'a.kindling', '--json'], { cwd, env }).stdout).nodes.tune
      .result.candidates[0].folds;
  };
  expect(foldsWith('10')).toEqual(foldsWith('1000'));
});
