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
  expect(headline).toBe('R² 0.971');
  expect(view.training.r2).toBeCloseTo(1, 9);
  const holding = (error) =>
    view.residuals.find(({ from, to }) => from <= error && error < to).rows;
  expect([holding(1), holding(-2), holding(0)]).toEqual([2, 1, 0]);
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
