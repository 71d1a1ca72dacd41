import { expect, it } from 'vitest';
import { chain, folderWith, LOAD, series } from '../../../../test/support/pipelines';
import { runNode, runNodes, tryNode } from '../../../../test/support/run';
import { makeTable, tableContents } from '../../../../test/support/tables';
import { lineModel, planModel, planRows } from '../../../../test/support/trained';

it('ranks by the chosen metric, with ties in the order of the links', async () => {
  const inputs = {
    models: [await planModel(), await planModel({ threshold: 0.3 })],
    table: planRows(),
  };
  expect((await runNode('compare-models', {}, inputs)).result.ranking).toEqual(['t1', 't2']);
  const { table, headline } = await runNode('compare-models', { metric: 'recall' }, inputs);
  expect(tableContents(table)).toMatchObject({ model: ['t2', 't1'], recall: [0.75, 0.5] });
  expect(headline).toBe('t2: Recall 0.750');
});

it('puts the lowest error first', async () => {
  const models = [await lineModel(['idle']), await lineModel()];
  const table = makeTable({ x: [0, 5], idle: [1, 1], y: [1, 11] });
  const { result } = await runNode('compare-models', { metric: 'mae' }, { models, table });
  expect(result).toMatchObject({
    best: 't2',
    models: { t1: { metrics: { mae: expect.closeTo(5, 9) } } },
  });
});

it('warns of different labels and of different positive classes', async () => {
  const table = makeTable({ plan: ['a', 'c'], left: ['no', 'yes'], gone: ['yes', 'no'] });
  const compare = async (other) =>
    tryNode('compare-models', {}, { models: [await planModel(), other], table });
  const labels = await compare(await planModel({}, 'gone'));
  expect(labels.problems).toMatchObject([
    { code: 'different-label', message: expect.stringContaining('"gone"') },
  ]);
  const positives = await compare(await planModel({ positive: 'no' }));
  expect(positives.problems).toMatchObject([{ code: 'different-positive-class' }]);
});

/** Two lines, the first titled "By size", on the test rows of a split. */
async function compareWith(expression, formula, name = 'price') {
  const size = series(200, (row) => row % 50);
  const folder = folderWith({
    size,
    noise: series(200, (row) => (row * 37) % 11),
    price: size.map((value, row) => 100 + 10 * value + ((row * row) % 23)),
  });
  const nodes = chain(
    LOAD,
    ['split', 'split'],
    ['first', 'formula', { formula: 'price ~ size' }],
    ['a', 'linear-regression'],
    ['derive', 'derive', { name, expression }, { table: 'split.train' }],
    ['second', 'formula', { formula }],
    ['b', 'linear-regression'],
    ['compare', 'compare-models', { metric: 'rmse' }, { models: ['a', 'b'], table: 'split.test' }],
  );
  nodes[3].title = 'By size';
  return (await runNodes(nodes, folder)).nodes.compare;
}

it('names no winner between a price and its logarithm', async () => {
  const { problems, result } = await compareWith('ln(price)', 'price ~ size');
  expect(problems).toMatchObject([
    { code: 'different-label', message: expect.stringContaining('different units') },
  ]);
  expect(result.best).toBeNull();
});

it('gives a verdict by title, and takes a copy of the label for the same label', async () => {
  const { problems, result, headline } = await compareWith('price', 'cost ~ noise', 'cost');
  expect(problems).toMatchObject([
    { code: 'no-better-than-baseline', message: expect.stringMatching(/^For "Linear regression"/) },
  ]);
  expect(result.verdict).toMatch(/^"By size" is clearly the best.* leads "Linear regression" by/);
  expect([result.best, headline]).toEqual(['a', expect.stringMatching(/^By size: RMSE/)]);
});

it('says when the difference is within noise', async () => {
  const { problems, result } = await compareWith('price', 'price ~ size + noise');
  expect([problems, result.verdict]).toEqual([[], expect.stringMatching(/is within noise\.$/)]);
});
