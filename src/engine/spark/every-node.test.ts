import { expect, onTestFinished, test, vi } from 'vitest';
import { PIPELINES } from '../../../test/spark/pipelines';
import { runNode, runNodes, scratchFolder } from '../../../test/support/run';
import { construct, literal } from '../codegen/python';
import { WORKING_COLUMNS } from '../codegen/working-columns';
import { registry } from '../nodes/registry';
import { listAncestry } from '../table/lineage';
import { SparkEngine } from './engine';
import { getLibrary } from './library';
import { BUILT_INS, SESSION_NAMES } from './python-names';
import { findNames } from './python-syntax';

// None of these tests starts Spark or Python.

/** The functions and keywords of Spark SQL that saved models may use. */
const SPARK_SQL = `aggregate array array_max array_min array_position exp IF IN least ln log log1p
  pow transform zip_with`.split(/\s+/);

const TREE_WALK_SQL =
  'CASE WHEN THEN ELSE END CAST AS int double split array_repeat greatest'.split(' ');
const listTypes = (isWanted) =>
  registry.definitions
    .filter((definition) => !definition.spark.unsupported && isWanted(definition))
    .map(({ type }) => type);
const checkPython = (value) => getLibrary().link(findNames(literal(value)).uses);

function findUnknownSqlNames(sql) {
  const parameters =
    sql
      .match(/(\w+|\([\w, ]+\)) ->/g)
      ?.join()
      .match(/\w+/g) ?? [];
  const known = new Set([...SPARK_SQL, ...TREE_WALK_SQL, ...parameters, WORKING_COLUMNS.slots]);
  return [...new Set(sql.match(/\b[a-z_]\w*/gi))].filter((name: string) => !known.has(name));
}

async function exportSample(name) {
  const folder = scratchFolder();
  const { nodes, before = [] } = PIPELINES[name](folder);
  if (before.length > 0) await runNodes(before, folder);
  return new SparkEngine().export({ kindling: 1, nodes }, folder, {});
}

/** Runs the samples' nodes that turn one table into a table or a model. */
async function fitSamples() {
  const results = [];
  for (const create of Object.values(PIPELINES)) {
    const folder = scratchFolder();
    const tables = new Map();
    for (const { id, type, params, inputs = {} } of create(folder).nodes) {
      const table = tables.get(inputs.table);
      if (type !== 'load' && (!table || Object.keys(inputs).length > 1)) continue;
      const result = await runNode(type, params, table ?? {}, folder);
      for (const [port, output] of Object.entries(result.tables ?? {}))
        tables.set(port === 'table' ? id : `${id}.${port}`, output);
      results.push(result);
    }
  }
  return results;
}

test.each(registry.definitions.map((definition) => [definition.type, definition] as const))(
  '%s has its PySpark',
  (_, { spark, step, learner }) => {
    expect([spark?.stage, spark?.table, spark?.statements].filter(Boolean)).toHaveLength(1);
    if (step) expect([spark.stage, spark.savedStep]).not.toContain(undefined);
    if (learner) expect([spark.stage, spark.report, spark.savedScores]).not.toContain(undefined);
  },
);

test('every node is in a pipeline of test/spark/pipelines.ts', () => {
  const folder = scratchFolder();
  const used = Object.values(PIPELINES).flatMap((create) => create(folder).nodes);
  // A node that needs a server is run on Spark in test/databases.
  expect(
    listTypes(({ type, connects }) => !connects && !used.some((node) => node.type === type)),
  ).toEqual([]);
});

test.each(Object.keys(PIPELINES))('the export of "%s" uses only defined names', async (name) => {
  const { script, errors } = await exportSample(name);
  expect(errors).toEqual([]);
  expect([...findNames(script).uses].filter((used) => !BUILT_INS.has(used))).toEqual([]);
});

test('an export reports a missing Python class on the node that uses it', async () => {
  const spy = vi.spyOn(registry.get('pca').spark, 'stage');
  onTestFinished(() => spy.mockRestore());
  spy.mockReturnValue({ estimator: construct('Forgotten', {}) });
  expect((await exportSample('features')).errors).toMatchObject([
    { node: 'reduce', problem: { message: expect.stringContaining('uses "Forgotten"') } },
  ]);
});

test('every savedStep and savedScores uses only defined names', async () => {
  const checked = new Set();
  for (const { tables = {}, model } of await fitSamples()) {
    const columns = Object.values<{ columns }>(tables).flatMap((table) => table.columns);
    for (const lineage of listAncestry(...columns.flatMap((column) => column.lineage ?? []))) {
      if (lineage.kind !== 'step') continue;
      const { savedStep } = registry.get(lineage.step).spark;
      expect(() => checkPython(savedStep(lineage)), lineage.step).not.toThrow();
      checked.add(lineage.step);
    }
    if (!model) continue;
    const sql = registry.get(model.algorithm).spark.savedScores(model);
    expect(findUnknownSqlNames(sql), model.algorithm).toEqual([]);
    checked.add(model.algorithm);
  }
  expect(listTypes(({ type, step, learner }) => (step || learner) && !checked.has(type))).toEqual(
    [],
  );
});

test('the checks of saved models notice an unknown name', () => {
  expect(() => checkPython([construct('Forgotten', {})])).toThrow('uses "Forgotten"');
  expect(findUnknownSqlNames('transform(_keys, x -> expp(x * 1e-3D))')).toEqual(['_keys', 'expp']);
});

// This reaches the branches that no sample takes, and the probes that only a run calls.
test('every Python function or class that the source calls by name is defined', () => {
  const files = import.meta.glob<string>(
    ['../{codegen,kit,nodes}/**/*.ts', './*.ts', '!**/*.test.ts'],
    {
      query: '?raw',
      import: 'default',
      eager: true,
    },
  );
  const calls = Object.entries(files).flatMap(([file, text]) =>
    [...text.matchAll(/(?<![.\w])(?:call|construct|configure)\(\s*'(\w+)/g)].map(([, name]) => ({
      file,
      name,
    })),
  );
  expect(calls.map(({ name }) => name)).toContain('sample_table');
  const isDefined = (name) => [getLibrary(), BUILT_INS, SESSION_NAMES].some((set) => set.has(name));
  expect(calls.filter(({ name }) => !isDefined(name))).toEqual([]);
});
