import { expect, it } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { makeTable } from '../../../../test/support/tables';
import { lineModel, planModel, planRows } from '../../../../test/support/trained';

it('measures the errors of raw rows', async () => {
  // The predictions are 1, 11 and 21, so the errors are 1, -2 and 1.
  const table = makeTable({ x: [0, 5, 10], y: [2, 9, 22] });
  const { result, view, headline } = await runNode(
    'evaluate-regressor',
    {},
    { model: await lineModel(), table },
  );
  expect(result.metrics).toEqual({
    rmse: expect.closeTo(Math.SQRT2, 9),
    mse: expect.closeTo(2, 9),
    mae: expect.closeTo(4 / 3, 9),
    r2: expect.closeTo(1 - 6 / 206, 9),
    var: expect.closeTo(200 / 3, 9),
  });
  // The training labels have the mean 6.
  expect(result.baseline).toMatchObject({ prediction: 6, metrics: { mae: 23 / 3 } });
  expect(headline).toBe('R² 0.971');
  expect(view.training.r2).toBeCloseTo(1, 9);
  const holding = (error) =>
    view.residuals.find(({ from, to }) => from <= error && error < to).rows;
  expect([holding(1), holding(-2), holding(0)]).toEqual([2, 1, 0]);
});

it('warns of a model that is worse than the mean, and not of one that is better', async () => {
  const x = [...new Array(30).keys()];
  const evaluate = async (y) =>
    runNode('evaluate-regressor', {}, { model: await lineModel(), table: makeTable({ x, y }) });
  const flat = await evaluate(x.map((value) => 5 + (value % 3)));
  expect(flat.problems).toMatchObject([
    { code: 'no-better-than-baseline', message: expect.stringContaining('worse than') },
  ]);
  const rising = await evaluate(x.map((value) => 2 * value + (value % 3)));
  expect([rising.problems, rising.result.comparison.outcome]).toEqual([[], 'better']);
});

it('has no R² for one row', async () => {
  const table = makeTable({ x: [1], y: [4] });
  const { result, problems } = await runNode(
    'evaluate-regressor',
    {},
    { model: await lineModel(), table },
  );
  expect(result.metrics).toMatchObject({ r2: null, mae: expect.closeTo(1, 9) });
  expect(problems).toMatchObject([{ code: 'undefined-metric' }]);
});

it('refuses a classifier', async () => {
  const { problems } = await tryNode(
    'evaluate-regressor',
    {},
    { model: await planModel(), table: planRows() },
  );
  expect(problems[0]).toMatchObject({
    code: 'wrong-model',
    message: expect.stringContaining('Evaluate classifier'),
  });
});
