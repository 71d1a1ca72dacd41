import { expect, test } from 'vitest';
import { runNode, tryNode } from '../../../test/support/run';
import { cellsOf, tableOf } from '../../../test/support/tables';
import { ancestry } from './lineage';

// y = 2 · (x + 1), so every prediction can be worked out by hand.
const raw = tableOf({ x: [1, 2, 3, 6], y: [4, 6, 8, 14], other: ['a', 'b', 'c', 'd'] });
const PLUS_ONE = ['derive', { name: 'x', expression: 'x + 1' }];
const ASSEMBLE = ['assemble', { columns: ['x'] }];

async function through(table, ...steps) {
  for (const [type, params] of steps) table = (await runNode(type, params, table)).table;
  return table;
}

async function trained(table, label = 'y') {
  return (await runNode('linear-regression', { label }, table)).model;
}

async function predictions(model, table) {
  const scored = await runNode('predict', {}, { model, table });
  return cellsOf(scored.table, 'prediction').map((value) => Math.round(value * 1e6) / 1e6);
}

test('raw, half-prepared and prepared rows score alike: no step is applied twice', async () => {
  const steps = [PLUS_ONE, ASSEMBLE, ['standard-scaler', { withMean: true }]];
  const model = await trained(await through(raw, ...steps));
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
  expect(await predictions(await trained(prepared), tableOf({ x: [10, null, 0.5] }))).toEqual([
    22, 8, 3,
  ]);
});

test('a vector that was fitted on the test rows is ignored, and the model makes its own', async () => {
  const steps = [ASSEMBLE, ['standard-scaler', { withMean: true }]];
  const model = await trained(await through(raw, ...steps));
  expect(await predictions(model, await through(tableOf({ x: [100, 200] }), ...steps))).toEqual([
    202, 402,
  ]);
});

test('filters are not replayed', async () => {
  const model = await trained(await through(raw, ['filter', { where: 'x < 6' }], ASSEMBLE));
  expect(await predictions(model, raw)).toEqual([4, 6, 8, 14]);
});

test('a column that a different step rewrote is an error that names it', async () => {
  const model = await trained(await through(raw, PLUS_ONE, ASSEMBLE));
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
  const lacking = await tryNode('predict', {}, { model: await trained(totals), table: raw });
  expect(lacking.problems[0].message).toMatch(/"total".*Aggregate made it/);
  const mistyped = await tryNode(
    'predict',
    {},
    { model: await trained(await through(raw, ASSEMBLE)), table: tableOf({ x: ['many'] }) },
  );
  expect(mistyped.problems[0].message).toMatch(/"x" as integer.*text/);
});

test('lineage survives a join', async () => {
  const left = await through(raw, PLUS_ONE);
  const joined = await runNode(
    'join',
    { on: ['other'], how: 'left' },
    { left, right: tableOf({ other: ['a'], extra: [1] }) },
  );
  expect(
    await predictions(await trained(await through(joined.table, ASSEMBLE)), tableOf({ x: [10] })),
  ).toEqual([22]);
});

test('a derived label is replayed, but a missing label is never imputed for scoring', async () => {
  const halved = await trained(
    await through(raw, ['derive', { name: 'half', expression: 'y / 2' }], ASSEMBLE),
    'half',
  );
  expect(
    (await runNode('evaluate-regressor', {}, { model: halved, table: raw })).result.metrics.rmse,
  ).toBeCloseTo(0, 9);

  const gappy = tableOf({ x: [1, 2, 3, 4], y: [4, null, 8, 10] });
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

test('warns when a file was saved after an in-place step that is replayed on it', async () => {
  const model = await trained(await through(raw, PLUS_ONE, ASSEMBLE));
  const table = tableOf({ x: [2] });
  table.columns[0].lineage.savedAfter = [
    ancestry(model.features).find(({ step }) => step === 'derive').id,
  ];
  expect((await runNode('predict', {}, { model, table })).problems).toMatchObject([
    { code: 'step-applied-twice' },
  ]);
});

test("the training file's missing markers hold for a new file that was loaded without them", async () => {
  const marked = tableOf({ x: [1, 2, 3, 6], y: [4, 6, 8, 14] });
  marked.columns[0].lineage.read = { missing: ['-999'] };
  const model = await trained(await through(marked, ['impute', { columns: ['x'] }], ASSEMBLE));
  expect(await predictions(model, tableOf({ x: [-999, 10] }))).toEqual([8, 22]);
});
