import { expect, test } from 'vitest';
import { chain, folderWith, LOAD, problemsIn } from '../../../test/support/pipelines';
import { registry } from '../nodes/registry';
import { checkPlan } from './check';
import { compile } from './compile';

const check = (nodes) =>
  checkPlan(
    compile(
      { kindling: 1, nodes },
      folderWith({ x: [1, 2], kind: ['a', 'b'], y: [0, 1] }),
      registry,
    ),
    registry,
  );
const ASSEMBLE = ['assemble', 'assemble', { columns: ['x'] }];
const MODEL = ['model', 'logistic-regression', { label: 'y' }];

test.each([
  [['a', 'selct'], 'unknown-node', /Did you mean "select"/],
  [['a', 'split', { ration: 0.5 }], 'bad-parameter', /Did you mean "ratio"/],
  [['a', 'split', { ratio: 2 }], 'bad-parameter', /ratio/],
  [['a', 'resample', { label: 'y', method: 'undr' }], 'bad-parameter', /Did you mean "under"/],
  [['a', 'select', { columns: ['knid'] }], 'unknown-column', /Did you mean "kind"/],
  [['a', 'split', {}, { table: 'lod' }], 'bad-link', /Did you mean "load"/],
  [['a', 'split', {}, { table: 'load.train' }], 'bad-link', /no output "train"/],
  [['a', 'predict', {}, { model: 'load', table: 'load' }], 'bad-link', /takes a model/],
  [['a', 'split', {}, {}], 'missing-input', /Link a table/],
  [['a', 'split', {}, { table: 'a' }], 'cycle', /"a"/],
  [['a', 'save', { path: './data.csv' }], 'overwrites-input', /"load" reads/],
])('%j has the problem %s', async (step, code, message) => {
  const { nodes } = await check(chain(LOAD, step));
  expect(nodes.a).toMatchObject({
    status: 'error',
    problems: [{ code, message: expect.stringMatching(message) }],
  });
});

test('marks every node of a cycle, and blocks the ones below it', async () => {
  const checked = await check(
    chain(['a', 'drop-missing', {}, { table: 'b' }], ['b', 'drop-missing'], ['c', 'drop-missing']),
  );
  expect(problemsIn(checked).sort()).toEqual(['a cycle', 'b cycle']);
  expect(checked.nodes.c.status).toBe('blocked');
});

test('a bypassed node passes its input on, whatever its parameters', async () => {
  const nodes = chain(LOAD, ['a', 'select', { columns: 7 }]);
  nodes[1].bypass = true;
  expect((await check(nodes)).nodes.a.tables.table.columns.map(({ name }) => name)).toEqual([
    'x',
    'kind',
    'y',
  ]);
});

test('gives advice that the graph alone shows, and none on a sound pipeline', async () => {
  const evaluate = (table) => ['test', 'evaluate-classifier', {}, { model: 'model', table }];
  expect(
    problemsIn(
      await check(
        chain(
          LOAD,
          ASSEMBLE,
          ['split', 'split'],
          ['scale', 'standard-scaler'],
          MODEL,
          evaluate('split.test'),
        ),
      ),
    ),
  ).toEqual([]);
  const flawed = chain(
    LOAD,
    ['leak', 'derive', { name: 'x', expression: 'y * 2' }],
    ['encode', 'one-hot', { columns: ['kind'] }],
    ['split', 'split'],
    ['weights', 'class-weights', { label: 'y' }],
    ASSEMBLE,
    MODEL,
    evaluate('assemble'),
  );
  expect(problemsIn(await check(flawed))).toEqual([
    'encode fitted-before-split',
    'model label-in-features',
    'model unused-weights',
    'test evaluated-on-training-rows',
  ]);
});
