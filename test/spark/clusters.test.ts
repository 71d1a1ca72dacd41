import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { readPipeline } from '../../src/engine/pipeline/read-file';
import { SparkEngine } from '../../src/engine/spark/engine';
import { runNodes, scratchFolder } from '../support/run';
import { buildPreprocessing } from './pipelines';
import { toConfArguments, listDescendants, findFreePort, isRunning, startSpark } from './processes';
import { EXAMPLES, LOCAL, node, SMALL } from './support';

const TOKEN = 'only-for-this-test';
const MAX_LINES = 700;

function createEngine() {
  const engine = new SparkEngine();
  onTestFinished(() => engine.close());
  return engine;
}

async function expectCensusOn(connection, engine = createEngine()) {
  const pipeline = await readPipeline(join(EXAMPLES, 'census.kindling'));
  const report = await engine.run(pipeline, EXAMPLES, connection, { views: true });
  expect([report, ...Object.values(report.nodes)].flatMap(({ problems }) => problems)).toEqual([]);
  // The figures that PySpark's own randomSplit and LogisticRegression give for this recipe.
  expect(report.nodes.split.tables.test.rows).toBe(8988);
  expect(report.nodes.test.result.metrics.areaUnderROC).toBeCloseTo(0.8527, 3);
  await engine.close();
}

test('the census example runs on a standalone master with two workers', async () => {
  const folder = scratchFolder();
  const [port, ...pages] = [
    await findFreePort(),
    await findFreePort(),
    await findFreePort(),
    await findFreePort(),
  ];
  const master = `spark://127.0.0.1:${port}`;
  const daemon = (name, page, args) =>
    startSpark(
      'spark-class',
      [
        `org.apache.spark.deploy.${name}`,
        '--host',
        '127.0.0.1',
        '--webui-port',
        String(page),
        ...args,
      ],
      folder,
      {
        SPARK_MASTER_OPTS: '-Dspark.master.rest.enabled=false',
        SPARK_SCALA_VERSION: '2.13',
      },
    );
  const leader = daemon('master.Master', pages[0], ['--port', String(port)]);
  await leader.logs(/I have been elected leader/);
  const workers = [1, 2].map((n) =>
    daemon('worker.Worker', pages[n], [
      '--cores',
      '1',
      '--memory',
      '1g',
      '--work-dir',
      join(folder, `w${n}`),
      master,
    ]),
  );
  await Promise.all(workers.map((worker) => worker.logs(/Successfully registered with master/)));
  await expectCensusOn({ master, properties: SMALL });
  for (const worker of workers) expect(worker.log()).toMatch(/Asked to launch executor/);
});

test('the census example runs through Spark Connect, which requires its token', async () => {
  const port = await findFreePort();
  const properties = {
    ...SMALL,
    'spark.connect.grpc.binding.address': '127.0.0.1',
    'spark.connect.grpc.binding.port': port,
  };
  const args = [
    '--class',
    'org.apache.spark.sql.connect.service.SparkConnectServer',
    '--master',
    'local[2]',
    ...toConfArguments(properties),
    'spark-internal',
  ];
  const server = startSpark('spark-submit', args, scratchFolder(), {
    SPARK_CONNECT_AUTHENTICATE_TOKEN: TOKEN,
  });
  await server.logs(/Spark Connect server started/);
  await expectCensusOn({ remote: `sc://localhost:${port}/;token=${TOKEN}` });
  await expect(
    createEngine().test({ remote: `sc://localhost:${port}/;token=mistyped` }),
  ).rejects.toThrow(/Check the token/);
});

test('Cancel stops the job and leaves no process, and none had a secret among its arguments', async () => {
  const folder = scratchFolder();
  const nodes = [
    ...buildPreprocessing(folder),
    node('slow', 'gradient-boosting', 'assemble', { label: 'price', maxIter: 5000 }),
  ];
  const connection = {
    ...LOCAL,
    properties: { ...SMALL, 'spark.hadoop.fs.s3a.secret.key': TOKEN },
  };
  const cancelling = new AbortController();
  let started = new Map<number, string>();
  const onEvent = ({ kind, node: id }) => {
    if (kind !== 'started' || id !== 'slow') return;
    started = listDescendants();
    setTimeout(() => cancelling.abort(), 2000);
  };
  const report = await new SparkEngine().run({ kindling: 1, nodes }, folder, connection, {
    signal: cancelling.signal,
    onEvent,
  });
  expect(report.problems).toMatchObject([{ code: 'cancelled' }]);
  expect([report.nodes.assemble.status, report.nodes.slow.status]).toEqual(['done', 'skipped']);
  expect([...started.values()].join('\n')).toMatch(/SparkSubmit/);
  expect([...started.values()].join('\n')).not.toContain(TOKEN);
  await expect.poll(() => [...started.keys()].filter(isRunning), { timeout: 10_000 }).toEqual([]);
});

/** Fewer rows, rounds and candidates, unless KINDLING_FULL_EXAMPLES is set. */
function shrinkExample(pipeline, folder) {
  mkdirSync(join(folder, 'data'));
  for (const name of readdirSync(join(EXAMPLES, 'data'))) {
    const lines = readFileSync(join(EXAMPLES, 'data', name), 'latin1').split('\n');
    const stride = Math.ceil(lines.length / MAX_LINES);
    writeFileSync(
      join(folder, 'data', name),
      lines.filter((_, i) => i % stride === 0).join('\n'),
      'latin1',
    );
  }
  for (const { type, params } of pipeline.nodes) {
    if (type === 'gradient-boosting') params.maxIter = 2;
    if (type !== 'tune') continue;
    params.numFolds = 2;
    params.grid = params.grid.map((entry, position) => ({
      ...entry,
      values: entry.param === 'maxIter' ? [2] : entry.values.slice(position === 0 ? -2 : -1),
    }));
  }
  return folder;
}

async function submitScript(script, folder) {
  writeFileSync(join(folder, 'script.py'), script);
  const properties = toConfArguments({ ...SMALL, 'spark.log.level': 'WARN' });
  const run = startSpark(
    'spark-submit',
    ['--master', 'local[2]', ...properties, 'script.py'],
    folder,
  );
  expect(await run.ended, run.stdout() + run.log().slice(-2000)).toBe(0);
  return run.stdout();
}

test('above the limit rows are still divided in shares, and a script saves a model that loads', async () => {
  const folder = scratchFolder();
  const nodes = [
    ...buildPreprocessing(folder),
    node('within', 'split', 'load', { stratify: 'label', ratio: 0.5 }),
    node('latest', 'split', 'load', { orderBy: 'day', ratio: 0.5 }),
    node('bayes', 'naive-bayes', 'assemble', { label: 'label' }),
    node('keep', 'save-model', { model: 'bayes' }, { path: 'bayes.kindling-model' }),
  ];
  const { script } = await createEngine().export({ kindling: 1, nodes }, folder, {});
  const checks = [
    'parts = [within_train, within_test, latest_train, latest_test]',
    'print("sizes", [part.count() for part in parts])',
    'answers = [m.transform(load).select("_prediction").collect() for m in (keep, PipelineModel.load("bayes.spark-model"))]',
    'print("same", answers[0] == answers[1])',
  ];
  const lowered = script.replace(/^SAME_ROWS_LIMIT = .*/m, 'SAME_ROWS_LIMIT = 50');
  const output = await submitScript(`${lowered}\n${checks.join('\n')}\n`, folder);
  const sizes = JSON.parse(/^sizes (.*)/m.exec(output)[1]);
  expect([sizes[0] + sizes[1], sizes[2] + sizes[3]]).toEqual([245, 245]);
  for (const size of sizes) expect(Math.abs(size - 245 / 2)).toBeLessThan(25);
  expect(output).toContain('same True');
});

const examples = readdirSync(EXAMPLES).filter((name) => name.endsWith('.kindling'));

test.each(examples)('the export of %s runs alone under spark-submit', async (name) => {
  const scratch = scratchFolder();
  const pipeline = await readPipeline(join(EXAMPLES, name));
  const folder = process.env.KINDLING_FULL_EXAMPLES ? EXAMPLES : shrinkExample(pipeline, scratch);
  const { script, errors } = await createEngine().export(pipeline, folder, {});
  expect(errors).toEqual([]);
  const output = await submitScript(script, scratch);

  const { nodes } = await runNodes(pipeline.nodes, folder);
  const [metric, wanted] =
    Object.entries(nodes.test?.result.metrics ?? {}).find(
      ([key]) => key === 'areaUnderROC' || key === 'r2',
    ) ?? [];
  if (!metric) return expect(output).toMatch(/^\+-+\+/m);
  const printed = new RegExp(`^test_metrics: .*'${metric}': ([\\d.]+)`, 'm').exec(output);
  expect(Math.abs(Number(printed?.[1]) - wanted)).toBeLessThan(0.03);
});
