import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { PIPELINES } from '../../../test/spark/pipelines';
import { series } from '../../../test/support/pipelines';
import {
  createTestContext,
  portValues,
  runNode,
  scratchFolder,
  tryNode,
} from '../../../test/support/run';
import { makeTable, tableContents } from '../../../test/support/tables';
import { silentReporter } from '../../shared/problems';
import { listParamSpecs } from '../kit/params';
import { parseParams } from '../kit/parse-params';
import { createInputs } from '../pipeline/inputs';
import { collectBuffers } from '../table/buffers';
import { listAncestry } from '../table/lineage';
import { matchesType } from '../table/schema';
import { rowsWhere, takeRows } from '../table/select-rows';
import { registry } from './registry';

const CELLS = {
  x: series(40, (row) => ((row * 7) % 11) + 0.5),
  n: series(40, (row) => row % 5),
  kind: series(40, (row) => ['a', 'b', 'c'][row % 3]),
  day: series(40, (row) => `2024-01-1${row % 9}`),
  label: series(40, (row) => Number((row * 7) % 11 > 4 !== (row % 13 === 0))),
};

const TRAINERS = { 'evaluate-regressor': 'linear-regression', 'evaluate-clusters': 'k-means' };

function guess({ name, control }, table) {
  const fitting = table.columns
    .filter(({ type }) => matchesType(type, control.types))
    .map((column) => column.name);
  if (control.kind === 'column') return fitting[0];
  if (control.kind === 'columns') return fitting.slice(0, 2);
  if (control.kind === 'expression') return 'x > 3';
  if (control.kind === 'formula') return 'label ~ x + kind';
  if (control.kind === 'text') return 'made';
  if (control.kind === 'choice') return control.options[0].value;
  throw new Error(`Give "${name}" a value in the node's testParams`);
}

async function sampleTable() {
  const indexed = await runNode(
    'string-indexer',
    { columns: ['kind'] },
    makeTable(CELLS, { day: 'date' }),
  );
  return (await runNode('assemble', { columns: ['x', 'n'] }, indexed.table)).table;
}

/** Every seventh cell of each loaded column is missing. */
function withMissingValues(table) {
  const incomplete = Object.entries(CELLS).map(([name, cells], i) => [
    name,
    cells.map((cell, row) => (row % 7 === i ? null : cell)),
  ]);
  const { columns } = makeTable(Object.fromEntries(incomplete), { day: 'date' });
  return { ...table, columns: [...columns, ...table.columns.slice(columns.length)] };
}

async function prepare(definition, change = (table) => table) {
  const folder = scratchFolder();
  const whole = await sampleTable();
  const trainer = TRAINERS[definition.type] ?? 'logistic-regression';
  const { model } = await runNode(trainer, {}, whole);
  writeFileSync(join(folder, 'in.csv'), 'a,b\n1,x\n,y\n');
  await runNode('save-model', { path: 'in.kindling-model' }, { model }, folder);

  const table = change(whole);
  const given = definition.testParams ?? {};
  const guessed = listParamSpecs(definition.params).filter(
    (spec) => spec.required && !(spec.name in given),
  );
  const params = {
    ...Object.fromEntries(guessed.map((spec) => [spec.name, guess(spec, whole)])),
    ...given,
  };
  const inputs = Object.fromEntries(
    definition.inputs.map(({ name, kind, many }) => [
      name,
      series(many ? 2 : 1, () => (kind === 'model' ? model : table)),
    ]),
  );
  const added = definition.refitsChain && {
    chain: [
      {
        id: 'model',
        type: trainer,
        params: parseParams(registry.definitions.find(({ type }) => type === trainer)),
      },
    ],
  };
  if (added) inputs.top = [table];
  return {
    params,
    inputs,
    folder,
    added,
    run: () => tryNode(definition.type, params, inputs, folder, added),
  };
}

const listTypes = ({ columns }) => columns.map(({ name, type }) => `${name}: ${type}`);
const dumpBytes = (value) =>
  [...collectBuffers(value)].map((buffer) => Buffer.from(buffer).toString('hex'));
const visible = ({ tables = {}, model, result, view, problems }) => [
  Object.values(tables).map(tableContents),
  model?.state,
  result,
  view,
  problems,
];
const throughJson = (value) => JSON.parse(JSON.stringify({ value })).value;

/** Runs the node on two rows and on all of them, and compares the states and those two rows. */
async function dependsOnOtherRows(definition) {
  const twoRows = (table) => takeRows(table, Uint32Array.of(1, 2));
  const { table: all } = await (await prepare(definition)).run();
  const { table: few } = await (await prepare(definition, twoRows)).run();
  if (!all) return false;
  // A step that needs more than two rows must be fitting something to them.
  if (!few) return definition.step !== undefined;
  const listStates = ({ columns }) =>
    JSON.stringify(
      columns
        .filter(({ lineage }) => lineage?.step === definition.type)
        .map(({ lineage }) => lineage.state),
    );
  if (definition.step && listStates(all) !== listStates(few)) return true;
  // The rows of a summary, such as Aggregate's, are not input rows.
  if (all.rowCount !== 40 && definition.inFolds !== 'both') return false;
  const listRows = (table) =>
    series(table.rowCount, (row) =>
      JSON.stringify(tableContents(takeRows(table, Uint32Array.of(row)))),
    );
  const known = new Set(listRows(all));
  return listRows(few).some((row) => !known.has(row));
}

test.each(['standard-scaler', 'one-hot', 'class-weights'])(
  'the check of learns detects %s',
  async (type) => {
    expect(await dependsOnOtherRows(registry.get(type))).toBe(true);
  },
);

test('each node is in CATEGORY/TYPE.ts, and in the list in CATEGORY/index.ts', () => {
  const files = readdirSync(import.meta.dirname, { recursive: true })
    .filter((file) => /(?<!\.test)\.ts$/.test(file))
    .filter((file) =>
      /\bdefine(Node|Step|Model)[(<]/.test(readFileSync(join(import.meta.dirname, file), 'utf8')),
    )
    .map((file) => `${dirname(file)}/${basename(file, '.ts')}`);
  const registered = registry.definitions.map(({ category, type }) => `${category}/${type}`);
  expect(registered.sort()).toEqual(files.sort());
});

test('each node that runs on Spark is in a pipeline that compares the engines', () => {
  const folder = scratchFolder();
  const used = Object.values(PIPELINES).flatMap((make) =>
    make(folder).nodes.map(({ type }) => type),
  );
  const unused = registry.definitions.filter(
    ({ type, spark, connects }) => !spark.unsupported && !connects && !used.includes(type),
  );
  expect(
    unused.map(({ type }) => type),
    'Add it to a pipeline in test/spark/pipelines.ts',
  ).toEqual([]);
});

// A node that needs a server is tested in test/databases.
const selfContained = registry.definitions.filter(({ connects }) => !connects);

describe.each(selfContained.map((definition) => [definition.type, definition]))(
  '%s',
  (_, definition) => {
    test('explains itself and each parameter', async () => {
      const { params } = await prepare(definition);
      const texts = [
        definition.title,
        definition.help,
        definition.summary(parseParams(definition, params)),
      ];
      for (const text of [
        ...texts,
        ...listParamSpecs(definition.params).flatMap(({ label, help }) => [label, help]),
      ])
        expect(text).toMatch(/\w/);
      expect(definition.keywords, 'Add the words that people would search for').not.toEqual([]);
    });

    test('declares that it learns, if its output depends on other rows', async () => {
      const { params } = await prepare(definition);
      const declared = definition.learns(parseParams(definition, params), await sampleTable());
      expect(
        declared || !(await dependsOnOtherRows(definition)),
        'Other input rows change its output. Set learns, or the warning about leaks stays off',
      ).toBe(true);
    });

    test.skipIf(definition.spark.unsupported)(
      'reports on Spark if it has a result here',
      async () => {
        const { result, view } = await (await prepare(definition)).run();
        expect(Boolean(definition.spark.report) || !(result || view), 'Add spark.report').toBe(
          true,
        );
      },
    );

    test('infers the schema that it then produces', async () => {
      const { params, inputs, folder, added, run } = await prepare(definition);
      const context = {
        ...createTestContext(folder),
        ...silentReporter,
        inputs: createInputs(portValues(inputs)),
      };
      const inferred = await definition.infer(
        { ...parseParams(definition, params), ...added },
        context,
      );
      const output = await run();
      expect(
        output.problems.filter(({ severity }) => severity === 'error'),
        'If the guessed parameters do not suit the sample table, set testParams in the node',
      ).toEqual([]);
      for (const { name, kind } of definition.outputs) {
        if (kind === 'model') {
          expect(output.model).toMatchObject({
            algorithm: inferred.model.algorithm,
            features: { name: inferred.model.features.name },
          });
          continue;
        }
        const [promised, real] = [listTypes(inferred.tables[name]), listTypes(output.tables[name])];
        expect(
          inferred.tables[name].open ? real.filter((column) => promised.includes(column)) : real,
        ).toEqual(promised);
      }
    });

    test('leaves its inputs alone, and gives the same result twice', async () => {
      const { inputs, run } = await prepare(definition);
      const snapshot = () => [dumpBytes(inputs), JSON.stringify(inputs)];
      const before = snapshot();
      expect(visible(await run())).toEqual(visible(await run()));
      expect(snapshot()).toEqual(before);
    });

    test('has fitted state and results that survive JSON', async () => {
      const { tables = {}, model, result } = await (await prepare(definition)).run();
      const lineages = listAncestry(
        ...Object.values(tables).flatMap(({ columns }) => columns.map(({ lineage }) => lineage)),
      );
      const stored = [
        lineages.map(({ state = null }) => state),
        model?.state ?? null,
        result ?? null,
      ];
      const serialise = (value) =>
        JSON.stringify(value, (_, item) =>
          typeof item === 'number' && !Number.isFinite(item)
            ? `${item}`
            : ArrayBuffer.isView(item) || item instanceof Map
              ? 'not plain'
              : item,
        );
      expect(serialise(throughJson(stored))).toBe(serialise(stored));
    });

    test('treats a row selection like a table of just those rows', async () => {
      const isKept = (row) => row % 4 !== 1;
      const selected = await prepare(definition, (table) => takeRows(table, rowsWhere(40, isKept)));
      const kept = Object.entries(CELLS).map(([name, cells]) => [
        name,
        cells.filter((_, row) => isKept(row)),
      ]);
      const copied = await prepare(definition, (table) => {
        const { columns, ...rest } = takeRows(table, rowsWhere(40, isKept));
        const own = makeTable(Object.fromEntries(kept), { day: 'date' }).columns;
        return { ...rest, columns: [...own, ...columns.slice(own.length)] };
      });
      const comparable = async ({ run, folder }) =>
        JSON.stringify(visible(await run())).replaceAll(folder, '');
      expect(await comparable(selected)).toBe(await comparable(copied));
    });

    test.each([
      ['an empty table', (table) => takeRows(table, new Uint32Array(0))],
      ['a single row', (table) => takeRows(table, Uint32Array.of(3))],
      ['missing values', withMissingValues],
    ])('gives a result or a named problem for %s', async (_, change) => {
      const { problems } = await (await prepare(definition, change)).run();
      expect(
        problems.filter(
          ({ code, message }) => code === 'internal-error' || /NaN|\[object/.test(message),
        ),
      ).toEqual([]);
    });
  },
);
