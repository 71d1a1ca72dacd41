import { writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect } from 'vitest';
import { SparkEngine } from '../../src/engine/spark/engine';
import type { PipelineNode } from '../../src/shared/pipeline';
import { runNodes } from '../support/run';

/** Settings that make Spark quick on a few hundred rows, and keep it on loopback. */
export const SMALL = {
  'spark.driver.host': '127.0.0.1',
  'spark.driver.bindAddress': '127.0.0.1',
  'spark.ui.enabled': 'false',
  'spark.sql.shuffle.partitions': '2',
  'spark.sql.adaptive.enabled': 'false',
};
/** Hadoop's own mount table gives the temporary folder a URI that only Spark can read. */
const MOUNT = { 'spark.hadoop.fs.viewfs.mounttable.test.link./tmp': pathToFileURL(tmpdir()).href };
export const toSparkUri = (path) => `viewfs://test/tmp/${relative(tmpdir(), path)}`;
export const LOCAL = { master: 'local[2]', properties: { ...SMALL, ...MOUNT } };
/** With KINDLING_TEST_REMOTE, the engines are compared through that Spark Connect server. */
const { KINDLING_TEST_REMOTE: remote } = process.env;
export const SESSION = remote
  ? { remote, properties: { 'spark.sql.shuffle.partitions': '2' } }
  : LOCAL;
export const EXAMPLES = join(import.meta.dirname, '../../resources/examples');

/** An engine whose session lasts until the end of the test file. */
export function createSharedEngine() {
  const engine = new SparkEngine();
  afterAll(() => engine.close());
  return engine;
}

export function node(id, type, inputs, params = {}): PipelineNode {
  return { id, type, params, inputs: typeof inputs === 'string' ? { table: inputs } : inputs };
}

export function load(folder, id, text, params = {}) {
  writeFileSync(join(folder, `${id}.csv`), text);
  return node(id, 'load', undefined, { path: `${id}.csv`, ...params });
}

/** Where the two differ, beyond a relative tolerance for numbers. */
export function findDifferences(spark, local, tolerance, at = '') {
  if (typeof spark === 'number' && typeof local === 'number') {
    if (Math.abs(spark - local) <= tolerance * Math.max(1, Math.abs(local))) return [];
  } else if (spark && local && typeof spark === 'object' && typeof local === 'object') {
    const keys = new Set([...Object.keys(spark), ...Object.keys(local)]);
    return [...keys].flatMap((key) =>
      findDifferences(spark[key], local[key], tolerance, `${at}/${key}`),
    );
  } else if (spark === local) return [];
  return [`${at}: Spark ${JSON.stringify(spark)}, embedded ${JSON.stringify(local)}`.slice(0, 300)];
}

function pickComparable({ status, result, tables, problems }, isLoose) {
  const shapes = Object.entries<{ rows; columns; head }>(tables).map(
    ([port, { rows, columns, head }]) => [port, { rows, columns, head: isLoose ? [] : head }],
  );
  return {
    status,
    result: isLoose ? Object.keys(result).sort() : result,
    tables: Object.fromEntries(shapes),
    problems: isLoose
      ? []
      : [...new Set(problems.map(({ code }) => code))]
          .filter((code) => !ONLY_EMBEDDED.has(code))
          .sort(),
  };
}

/** Notes that a run on Spark does not give; docs/spark.md lists them. */
const ONLY_EMBEDDED = new Set([
  'separation',
  'new-missing-values',
  'guarded-formula',
  'changed-values',
  'similar-values',
  'unmatched-values',
]);

interface Comparison {
  tolerance?: number;
  /** Nodes whose figures depend on random choices: only their shapes must agree. */
  loose?: string[];
  failing?: string[];
  connection?: object;
}

/** Runs the nodes on both engines, and expects the same report of each. */
export async function compareEngines(engine, nodes, folder, options: Comparison = {}) {
  const { tolerance = 1e-9, loose = [], failing = [], connection = SESSION } = options;
  const local = await runNodes(nodes, folder, 1000);
  const spark = await engine.run({ kindling: 1, nodes }, folder, connection, {
    head: 1000,
    writes: true,
  });
  expect(spark.problems).toEqual([]);
  const failures = (report) =>
    nodes
      .filter(({ id }) => (report.nodes[id].status === 'failed') !== failing.includes(id))
      .map(({ id }) => `${report.engine} ${id}: ${report.nodes[id].problems[0]?.message}`);
  const found = nodes.flatMap(({ id }) => {
    const [own, other] = [spark, local].map((report) =>
      pickComparable(report.nodes[id], loose.includes(id)),
    );
    return own.status === other.status
      ? findDifferences(own, other, tolerance, id).slice(0, 4)
      : [`${id}: ${own.status}`];
  });
  expect([...failures(local), ...failures(spark), ...found].join('\n')).toBe('');
  return { spark: spark.nodes, local: local.nodes };
}

/** Rows with a known rule behind `label`, `price` and `kind`, some gaps, and some repeats. */
export function customers(count = 240, seed = 1) {
  let state = seed;
  const draw = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const rows = Array.from({ length: count }, () => {
    const [age, score] = [18 + Math.floor(draw() * 50), Math.round(draw() * 1000) / 100];
    const town = ['Köln', 'Oslo', 'Oslo', 'Lima', ''][Math.floor(draw() * 5)];
    const member = draw() < 0.4;
    const signal = (age - 45) / 12 + (score - 5) / 3 + (town === 'Oslo' ? 0.8 : 0) + Number(member);
    const label = draw() < 1 / (1 + Math.exp(0.8 - signal)) ? 'yes' : 'no';
    const kind = ['low', 'mid', 'top'][
      Math.max(0, Math.min(2, Math.round(signal / 2 + 3 * draw() - 0.7)))
    ];
    const day = `2024-0${1 + Math.floor(draw() * 9)}-${10 + Math.floor(draw() * 18)}`;
    const visits = draw() < 0.1 ? '' : Math.floor(draw() * 6);
    const price = (100 + 10 * signal + 8 * draw()).toFixed(2);
    return [
      age,
      score,
      town,
      member,
      visits,
      day,
      kind,
      price,
      label,
      Number(label === 'yes'),
    ].join();
  });
  return [
    'age,score,town,member,visits,day,kind,price,label,flag',
    ...rows,
    ...rows.slice(0, 5),
    '',
  ].join('\n');
}
