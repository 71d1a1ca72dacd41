import { expect, test } from 'vitest';
import { chain, folderWith, LOAD, problemsIn, series } from '../../../test/support/pipelines';
import { runNodes } from '../../../test/support/run';
import { registry } from '../nodes/registry';
import { applyFix } from './fixes';

const data = {
  'row id': series(200, (row) => row),
  x: series(200, (row) => (row % 17 === 0 ? '' : row % 13)),
  kind: series(200, (row) => 'abc'[row % 3]),
  outcome: series(200, (row) => (row % 7 < 3 ? 'won' : 'lost')),
  y: series(200, (row) => Number(row % 7 < 3)),
};

/** Applies the first fix on offer until there is none, and lists the problems it met. */
async function applyAllFixes(nodes) {
  const folder = folderWith(data);
  const met = [];
  for (let pipeline = { kindling: 1, nodes }; met.length < 10;) {
    const report = await runNodes(pipeline.nodes, folder);
    const [id, { problems } = {}] =
      Object.entries(report.nodes).find(([, node]) => node.problems.some(({ fix }) => fix)) ?? [];
    if (!id) return { met, report };
    const { code, fix } = problems.find((problem) => problem.fix);
    met.push(code);
    pipeline = applyFix(pipeline, id, fix, registry);
  }
  throw new Error(`The fixes go round in a circle: ${met}`);
}

const REST = [
  ['split', 'split'],
  ['weights', 'class-weights', { label: 'y' }],
  ['model', 'decision-tree', { label: 'y' }],
  ['test', 'evaluate-classifier', {}, { model: 'model', table: 'split.test' }],
];
const ENCODE = ['encode', 'one-hot', { columns: ['kind', 'outcome'] }];

test.each([
  [
    'a list',
    [
      ENCODE,
      ['features', 'assemble', { columns: ['row id', 'x', 'kind_vector', 'outcome_vector'] }],
    ],
  ],
  [
    'a rule',
    [
      ENCODE,
      ['features', 'assemble', { columns: { types: ['numeric', 'vector'], except: ['y'] } }],
    ],
  ],
  ['a formula', [['features', 'formula', { formula: 'y ~ .' }]]],
])(
  'fixes lead from every common mistake to a sound pipeline, with features from %s',
  async (_, steps) => {
    const { met, report } = await applyAllFixes(chain(LOAD, ...steps, ...REST));
    expect(new Set(met)).toEqual(
      new Set([
        'fitted-before-split',
        'missing-values',
        'unused-weights',
        'id-in-features',
        'label-in-features',
      ]),
    );
    // Without the leak, nothing is left that predicts the label.
    expect(problemsIn(report)).toEqual(['test no-better-than-baseline']);
    expect(report.nodes.features.result.slots.map((slot) => slot[0])).toEqual(['x', 'k', 'k']);
  },
);

test('does not offer to move a step past a filter that the test rows need', async () => {
  const { met, report } = await applyAllFixes(
    chain(LOAD, ['fill', 'impute'], ['some', 'filter', { where: 'x > 2' }], ['split', 'split']),
  );
  expect([met, problemsIn(report)]).toEqual([[], ['fill fitted-before-split']]);
});
