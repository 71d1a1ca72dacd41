import { expect, it } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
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

it('refuses models of different labels, and warns of different positive classes', async () => {
  const table = makeTable({ plan: ['a', 'c'], left: ['no', 'yes'], gone: ['no', 'yes'] });
  const compare = async (other) =>
    tryNode('compare-models', {}, { models: [await planModel(), other], table });
  const labels = await compare(await planModel({}, 'gone'));
  expect(labels.problems[0]).toMatchObject({
    code: 'wrong-model',
    message: expect.stringContaining('"gone"'),
  });
  const positives = await compare(await planModel({ positive: 'no' }));
  expect(positives.problems).toMatchObject([{ code: 'different-positive-class' }]);
});
