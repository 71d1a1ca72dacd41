import { expect, it } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { columnCells, makeTable, tableContents } from '../../../../test/support/tables';
import { lineModel, planModel, trainOn } from '../../../../test/support/trained';

const near = (values) => values.map((value) => expect.closeTo(value, 5));

it('adds the class and the probabilities to raw rows, replacing an earlier prediction', async () => {
  const table = makeTable({ prediction: [7, 8], plan: ['c', 'a'] });
  const scored = await runNode('predict', {}, { model: await planModel(), table });
  expect(tableContents(scored.table)).toEqual({
    prediction: ['yes', 'no'],
    plan: ['c', 'a'],
    probability_no: near([0.25, 0.75]),
    probability_yes: near([0.75, 0.25]),
  });
});

it('never replaces a label that is named prediction', async () => {
  const model = await planModel({}, 'prediction');
  const table = makeTable({ plan: ['c', 'a'], prediction: ['no', 'yes'] });
  const scored = await runNode('predict', {}, { model, table });
  expect(tableContents(scored.table)).toMatchObject({
    prediction: ['no', 'yes'],
    prediction_2: ['yes', 'no'],
  });
  expect(scored.problems).toMatchObject([{ code: 'renamed-column' }]);
});

it('answers in the type of the label', async () => {
  const training = makeTable({ x: [1, 2, 3, 4], y: [false, true, false, true] });
  const model = await trainOn('logistic-regression', { label: 'y' }, training, ['x']);
  const scored = await runNode('predict', {}, { model, table: makeTable({ x: [-9, 9] }) });
  expect(columnCells(scored.table, 'prediction')).toEqual([false, true]);
});

it('names a column that has gaps or is absent', async () => {
  const model = await lineModel();
  const gaps = await tryNode('predict', {}, { model, table: makeTable({ x: [1, null, null] }) });
  expect(gaps.problems[0]).toMatchObject({
    code: 'missing-values',
    message: expect.stringMatching(/"x".* 2 /),
  });
  const absent = await tryNode('predict', {}, { model, table: makeTable({ z: [1] }) });
  expect(absent.problems[0]).toMatchObject({
    code: 'unknown-column',
    message: expect.stringContaining('"x"'),
  });
});
