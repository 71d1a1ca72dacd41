import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runNode, scratchFolder, tryNode } from '../../../../test/support/run';
import { loadText, through } from '../../../../test/support/scoring';
import { columnCells, makeTable } from '../../../../test/support/tables';
import { listAncestry, withSource } from '../../table/lineage';

// y = 2 · (x + 1), so every prediction can be worked out by hand.
const raw = makeTable({ x: [1, 2, 3, 6], y: [4, 6, 8, 14], other: ['a', 'b', 'c', 'd'] });
const PLUS_ONE = ['derive', { name: 'x', expression: 'x + 1' }];
const ASSEMBLE = ['assemble', { columns: ['x'] }];

async function trainModel(table, label = 'y') {
  return (await runNode('linear-regression', { label }, table)).model;
}

async function predictions(model, table) {
  const scored = await runNode('predict', {}, { model, table });
  return columnCells(scored.table, 'prediction').map((value) => Math.round(value * 1e6) / 1e6);
}

test('raw, half-prepared and prepared rows score alike: no step is applied twice', async () => {
  const steps = [PLUS_ONE, ASSEMBLE, ['standard-scaler', { withMean: true }]];
  const model = await trainModel(await through(raw, ...steps));
  for (let applied = 0; applied <= steps.length; applied++) {
    expect(await predictions(model, await through(raw, ...steps.slice(0, applied)))).toEqual([
      4, 6, 8, 14,
    ]);
  }
});

test('new rows need only the columns that the features use, under their first names', async () => {
  const prepared = await through(
    raw,
    ['impute', {}],
    ['rename', { names: { x: 'size' } }],
    ['assemble', { columns: ['size'] }],
  );
  expect(await predictions(await trainModel(prepared), makeTable({ x: [10, null, 0.5] }))).toEqual([
    22, 8, 3,
  ]);
});

test('a vector that was fitted on the test rows is ignored, and the model makes its own', async () => {
  const steps = [ASSEMBLE, ['standard-scaler', { withMean: true }]];
  const model = await trainModel(await through(raw, ...steps));
  expect(await predictions(model, await through(makeTable({ x: [100, 200] }), ...steps))).toEqual([
    202, 402,
  ]);
});

test('filters are not replayed', async () => {
  const model = await trainModel(await through(raw, ['filter', { where: 'x < 6' }], ASSEMBLE));
  expect(await predictions(model, raw)).toEqual([4, 6, 8, 14]);
});

test('a column that a different step rewrote is an error that names it', async () => {
  const model = await trainModel(await through(raw, PLUS_ONE, ASSEMBLE));
  const table = await through(raw, ['derive', { name: 'x', expression: 'x * 2' }]);
  const { problems } = await tryNode('predict', {}, { model, table });
  expect(problems).toMatchObject([
    { code: 'rewritten-column', message: expect.stringContaining('"x"') },
  ]);
});

test('a column that cannot be replayed, or has another type, is an error that names it', async () => {
  const totals = await through(
    raw,
    ['aggregate', { by: ['y'], measures: [{ function: 'sum', column: 'x', name: 'total' }] }],
    ['assemble', { columns: ['total'] }],
  );
  const lacking = await tryNode('predict', {}, { model: await trainModel(totals), table: raw });
  expect(lacking.problems[0].message).toMatch(/"total".*Aggregate made it/);
  const mistyped = await tryNode(
    'predict',
    {},
    { model: await trainModel(await through(raw, ASSEMBLE)), table: makeTable({ x: ['many'] }) },
  );
  expect(mistyped.problems[0].message).toMatch(/"x" as integer.*text/);
});

test('lineage survives a join', async () => {
  const left = await through(raw, PLUS_ONE);
  const joined = await runNode(
    'join',
    { on: ['other'], how: 'left' },
    { left, right: makeTable({ other: ['a'], extra: [1] }) },
  );
  expect(
    await predictions(
      await trainModel(await through(joined.table, ASSEMBLE)),
      makeTable({ x: [10] }),
    ),
  ).toEqual([22]);
});

test('a derived label is replayed, but a missing label is never imputed for scoring', async () => {
  const halved = await trainModel(
    await through(raw, ['derive', { name: 'half', expression: 'y / 2' }], ASSEMBLE),
    'half',
  );
  expect(
    (await runNode('evaluate-regressor', {}, { model: halved, table: raw })).result.metrics.rmse,
  ).toBeCloseTo(0, 9);

  const gappy = makeTable({ x: [1, 2, 3, 4], y: [4, null, 8, 10] });
  const { model, problems } = await runNode(
    'linear-regression',
    { label: 'y' },
    await through(gappy, ['impute', {}], ASSEMBLE),
  );
  expect(problems).toMatchObject([{ code: 'imputed-label' }]);
  expect(
    (await tryNode('evaluate-regressor', {}, { model, table: gappy })).problems[0],
  ).toMatchObject({ code: 'missing-values' });
});

test('an in-place step is not repeated on a file that was saved after it', async () => {
  const model = await trainModel(await through(raw, PLUS_ONE, ASSEMBLE));
  const table = makeTable({ x: [2] });
  table.columns[0].lineage = withSource(table.columns[0].lineage, 'another file');
  table.columns[0].lineage.savedAfter = [
    listAncestry(model.features).find(({ step }) => step === 'derive').shape,
  ];
  expect((await runNode('predict', {}, { model, table })).problems).toMatchObject([
    { code: 'step-applied-twice' },
  ]);
  expect(await predictions(model, table)).toEqual([4]);
});

test("the training file's missing markers hold for a new file that was loaded without them", async () => {
  const marked = makeTable({ x: [1, 2, 3, 6], y: [4, 6, 8, 14] });
  marked.columns[0].lineage.read = { missing: ['-999'] };
  const model = await trainModel(await through(marked, ['impute', { columns: ['x'] }], ASSEMBLE));
  expect(await predictions(model, makeTable({ x: [-999, 10] }))).toEqual([8, 22]);
});

async function runQuery(query, ...tables) {
  return (await runNode('sql', { query }, { tables })).table;
}

async function scoreForProblems(model, table) {
  return (await tryNode('predict', {}, { model, table })).problems;
}

const REWRITTEN = [{ code: 'rewritten-column', message: expect.stringContaining('"x"') }];

test.each([
  'SELECT * FROM t1 WHERE y > 0',
  'WITH kept AS (FROM t1) SELECT y, kept.x AS x FROM kept ORDER BY y',
])('a column that %j hands on keeps its recipe', async (query) => {
  const prepared = await through(raw, PLUS_ONE);
  const handedOn = await runQuery(query, prepared);
  const above = await trainModel(await through(prepared, ASSEMBLE));
  expect(await predictions(above, handedOn)).toEqual([4, 6, 8, 14]);
  const below = await trainModel(await through(handedOn, ASSEMBLE));
  expect(await predictions(below, raw)).toEqual([4, 6, 8, 14]);
});

test.each([
  'SELECT x + 1 AS x, y FROM t1',
  'SELECT * REPLACE (x + 1 AS x) FROM t1',
  'SELECT * FROM (SELECT x + 1, y FROM t1) AS moved(x, y)',
  'WITH moved(x, y) AS (SELECT x + 1, y FROM t1) FROM moved',
  'SELECT * RENAME (z AS x) FROM (SELECT x + 1 AS z, y FROM t1)',
])('the rewriting by %j is neither skipped nor overlooked', async (query) => {
  const rewritten = await runQuery(query, raw);
  const model = await trainModel(await through(rewritten, ASSEMBLE));
  expect(await predictions(model, rewritten)).toEqual([4, 6, 8, 14]);
  expect(await scoreForProblems(model, raw)).toMatchObject(REWRITTEN);
  const plain = await trainModel(await through(raw, ASSEMBLE));
  expect(await scoreForProblems(plain, rewritten)).toMatchObject(REWRITTEN);
});

test('raw rows do not pass for a measure of the same name', async () => {
  const measures = [{ function: 'sum', column: 'x', name: 'x' }];
  const model = await trainModel(
    await through(raw, ['aggregate', { by: ['y'], measures }], ASSEMBLE),
  );
  expect(await scoreForProblems(model, raw)).toMatchObject(REWRITTEN);
});

test('prepared rows appended to raw ones are not prepared again', async () => {
  const prepared = await through(raw, PLUS_ONE);
  const model = await trainModel(await through(prepared, ASSEMBLE));
  const appended = await runNode('append', {}, { tables: [prepared, raw] });
  expect(await scoreForProblems(model, appended.table)).toMatchObject(REWRITTEN);
  const united = await runQuery('FROM t1 UNION ALL FROM t2', prepared, raw);
  expect(await scoreForProblems(model, united)).toMatchObject(REWRITTEN);
  const mixed = await trainModel(await through(appended.table, ASSEMBLE));
  expect(await scoreForProblems(mixed, raw)).toMatchObject([
    { code: 'step-not-replayed', severity: 'warning' },
  ]);
});

test('new parts need the steps that only some training parts had', async () => {
  const append = async (...tables) => (await runNode('append', {}, { tables })).table;
  let files = 0;
  const load = (text) => loadText(text, {}, `part-${files++}.csv`);
  const toMetres = ['derive', { name: 'x', expression: 'x / 100' }];
  const [metres, centimetres] = [await load('x,y\n1,2\n2,4'), await load('x,y\n300,6')];
  const training = await append(metres, await through(centimetres, toMetres));
  const model = await trainModel(await through(training, ASSEMBLE));
  const [first, second] = [await load('x,y\n5,0'), await load('x,y\n700,0')];
  expect(await scoreForProblems(model, await append(first, second))).toMatchObject(REWRITTEN);
  const converted = await append(first, await through(second, toMetres));
  expect(await predictions(model, converted)).toEqual([10, 14]);

  const filled = await append(metres, await through(await load('x,y\n3,6\n,6'), ['impute', {}]));
  const plain = await trainModel(await through(filled, ASSEMBLE));
  expect(await predictions(plain, await append(first, second))).toEqual([10, 1400]);
});

test('a column overwritten from other columns counts as rewritten', async () => {
  const model = await trainModel(await through(raw, ASSEMBLE));
  const table = await through(raw, ['derive', { name: 'x', expression: 'y * 2' }]);
  expect(await scoreForProblems(model, table)).toMatchObject(REWRITTEN);
});

test.each(['before', 'after'])(
  'a step %s a rename is replayed on rows that were only renamed',
  async (place) => {
    const rename = ['rename', { names: { x: 'z' } }];
    const steps =
      place === 'before'
        ? [PLUS_ONE, rename]
        : [rename, ['derive', { name: 'z', expression: 'z + 1' }]];
    const model = await trainModel(await through(raw, ...steps, ['assemble', { columns: ['z'] }]));
    expect(await predictions(model, await through(raw, rename))).toEqual([4, 6, 8, 14]);
  },
);

test('a ready-made column still has its gaps filled', async () => {
  const steps = [
    ['derive', { name: 'z', expression: 'x + 1' }],
    ['impute', { columns: ['z'] }],
    ['assemble', { columns: ['z'] }],
  ];
  const model = await trainModel(await through(raw, ...steps));
  expect(await predictions(model, makeTable({ z: [10, null] }))).toEqual([20, 8]);
});

test('categories are recognised in new rows that all look like flags or numbers', async () => {
  const coded = makeTable({ code: ['True', '1.10', '2a', '2a'], y: [1, 2, 3, 3] });
  const model = await trainModel(await through(coded, ['formula', { formula: 'y ~ code' }]));
  expect(await predictions(model, makeTable({ code: [true] }))).toEqual([1]);
  expect(await predictions(model, makeTable({ code: [1.1] }))).toEqual([2]);
});

test('the order of day and month in the training file holds for ambiguous new rows', async () => {
  const loaded = async (text) => {
    const path = join(scratchFolder(), 'days.csv');
    writeFileSync(path, text);
    return (await runNode('load', { path })).table;
  };
  const training = await loaded('paid,y\n25/12/2024,12\n03/04/2024,4\n');
  const model = await trainModel(
    await through(training, ['derive', { name: 'x', expression: 'month(paid)' }], ASSEMBLE),
  );
  expect(await predictions(model, await loaded('paid,n\n05/06/2025,1\n'))).toEqual([6]);
});

test('new rows that have only NA in a column of numbers have it filled', async () => {
  const model = await trainModel(await through(raw, ['impute', { columns: ['x'] }], ASSEMBLE));
  expect(await predictions(model, makeTable({ x: ['NA', null, '?'] }))).toEqual([8, 8, 8]);
});
