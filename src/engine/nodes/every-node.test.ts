import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { series } from '../../../test/support/pipelines';
import {
  portValues,
  runNode,
  scratchFolder,
  surroundings,
  tryNode,
} from '../../../test/support/run';
import { contentsOf, tableOf } from '../../../test/support/tables';
import { silentReporter } from '../../shared/problems';
import { specsOf } from '../kit/params';
import { parseParams } from '../kit/parse-params';
import { inputsOf } from '../pipeline/inputs';
import { buffersOf } from '../table/buffers';
import { ancestry } from '../table/lineage';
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

/** Only where a value cannot be guessed from the parameter's control. */
const PARAMS = {
  bucketize: { buckets: 3 },
  rename: { names: { n: 'count' } },
  cast: { types: { n: 'text' } },
  sort: { by: [{ column: 'x' }] },
  aggregate: { by: ['kind'], measures: [{ function: 'mean', column: 'x', name: 'mean' }] },
  join: { on: ['kind'] },
  sql: { query: 'SELECT kind, count(*) AS n FROM t1 GROUP BY kind ORDER BY kind' },
  crosstab: { rows: 'kind', columns: 'label' },
  plot: { kind: 'histogram', columns: ['x'] },
  load: { path: 'in.csv' },
  save: { path: 'out.csv' },
  'save-model': { path: 'out.kindling-model' },
  'load-model': { path: 'in.kindling-model' },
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
  throw new Error(`Give the parameter ${name} a value in PARAMS`);
}

async function sampleTable() {
  const indexed = await runNode(
    'string-indexer',
    { columns: ['kind'] },
    tableOf(CELLS, { day: 'date' }),
  );
  return (await runNode('assemble', { columns: ['x', 'n'] }, indexed.table)).table;
}

/** Every seventh cell of each loaded column is missing. */
function withGaps(table) {
  const gappy = Object.entries(CELLS).map(([name, cells], i) => [
    name,
    cells.map((cell, row) => (row % 7 === i ? null : cell)),
  ]);
  const { columns } = tableOf(Object.fromEntries(gappy), { day: 'date' });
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
  const given = PARAMS[definition.type] ?? {};
  const guessed = specsOf(definition.params).filter(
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

const typesOf = ({ columns }) => columns.map(({ name, type }) => `${name}: ${type}`);
const bytesOf = (value) =>
  [...buffersOf(value)].map((buffer) => Buffer.from(buffer).toString('hex'));
const visible = ({ tables = {}, model, result, view, problems }) => [
  Object.values(tables).map(contentsOf),
  model?.state,
  result,
  view,
  problems,
];
const throughJson = (value) => JSON.parse(JSON.stringify({ value })).value;

describe.each(registry.definitions.map((definition) => [definition.type, definition]))(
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
        ...specsOf(definition.params).flatMap(({ label, help }) => [label, help]),
      ])
        expect(text).toMatch(/\w/);
    });

    test('infers the schema that it then produces', async () => {
      const { params, inputs, folder, added, run } = await prepare(definition);
      const context = {
        ...surroundings(folder),
        ...silentReporter,
        inputs: inputsOf(portValues(inputs)),
      };
      const inferred = await definition.infer(
        { ...parseParams(definition, params), ...added },
        context,
      );
      const output = await run();
      expect(output.problems.filter(({ severity }) => severity === 'error')).toEqual([]);
      for (const { name, kind } of definition.outputs) {
        if (kind === 'model') {
          expect(output.model).toMatchObject({
            algorithm: inferred.model.algorithm,
            features: { name: inferred.model.features.name },
          });
          continue;
        }
        const [promised, real] = [typesOf(inferred.tables[name]), typesOf(output.tables[name])];
        expect(
          inferred.tables[name].open ? real.filter((column) => promised.includes(column)) : real,
        ).toEqual(promised);
      }
    });

    test('leaves its inputs alone, and gives the same result twice', async () => {
      const { inputs, run } = await prepare(definition);
      const snapshot = () => [bytesOf(inputs), JSON.stringify(inputs)];
      const before = snapshot();
      expect(visible(await run())).toEqual(visible(await run()));
      expect(snapshot()).toEqual(before);
    });

    test('has fitted state and results that survive JSON', async () => {
      const { tables = {}, model, result } = await (await prepare(definition)).run();
      const lineages = ancestry(
        ...Object.values(tables).flatMap(({ columns }) => columns.map(({ lineage }) => lineage)),
      );
      const stored = [
        lineages.map(({ state = null }) => state),
        model?.state ?? null,
        result ?? null,
      ];
      const faithfully = (value) =>
        JSON.stringify(value, (_, item) =>
          typeof item === 'number' && !Number.isFinite(item)
            ? `${item}`
            : ArrayBuffer.isView(item) || item instanceof Map
              ? 'not plain'
              : item,
        );
      expect(faithfully(throughJson(stored))).toBe(faithfully(stored));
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
        const own = tableOf(Object.fromEntries(kept), { day: 'date' }).columns;
        return { ...rest, columns: [...own, ...columns.slice(own.length)] };
      });
      const comparable = async ({ run, folder }) =>
        JSON.stringify(visible(await run())).replaceAll(folder, '');
      expect(await comparable(selected)).toBe(await comparable(copied));
    });

    test.each([
      ['an empty table', (table) => takeRows(table, new Uint32Array(0))],
      ['a single row', (table) => takeRows(table, Uint32Array.of(3))],
      ['missing values', withGaps],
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
