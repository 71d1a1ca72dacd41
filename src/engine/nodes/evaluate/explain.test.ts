import { expect, it } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { makeTable } from '../../../../test/support/tables';
import { lineModel, planModel, trainOn } from '../../../../test/support/trained';

const xs = Array.from({ length: 400 }, (_, row) => row);
const line = makeTable({ x: xs, idle: xs.map((x) => x % 7), y: xs.map((x) => 2 * x + 1) });

it('finds that shuffling the one cause doubles the variance, and the rest nothing', async () => {
  const model = await lineModel(['idle', 'x']);
  const { result } = await runNode('explain', { repeats: 20 }, { model, table: line });
  expect(result.importances).toEqual({ x: expect.closeTo(2, 1), idle: expect.closeTo(0, 9) });
  const errors = await runNode('explain', { metric: 'mae', maxRows: 50 }, { model, table: line });
  expect(errors.view.rows).toBe(50);
  expect(errors.result.importances.x).toBeGreaterThan(150);
});

it('shuffles original columns, also in a table that already holds the features', async () => {
  const raw = makeTable({
    kind: xs.map((x) => 'abc'[x % 3]),
    size: xs.map((x) => (x % 11 === 0 ? null : x % 5)),
    y: xs.map((x) => 10 * (x % 3) + (x % 5) + 0.5),
  });
  const filled = (await runNode('impute', { columns: ['size'] }, raw)).table;
  const model = await trainOn('linear-regression', { label: 'y' }, filled, ['kind', 'size']);
  const fromRaw = await runNode('explain', {}, { model, table: raw });
  const fromTraining = await runNode('explain', {}, { model, table: model.training });
  expect(Object.keys(fromRaw.result.importances)).toEqual(['kind', 'size']);
  expect(fromRaw.result.importances.size).toBeGreaterThan(0.01);
  expect(fromTraining.result).toEqual(fromRaw.result);
});

it('refuses a metric of the other task, and has no importances for one class', async () => {
  const model = await planModel();
  const table = makeTable({ plan: ['a', 'c'], left: ['no', 'no'] });
  const wrong = await tryNode('explain', { metric: 'rmse' }, { model, table });
  expect(wrong.problems[0]).toMatchObject({ code: 'bad-parameter', param: 'metric' });
  const { result, problems } = await runNode('explain', {}, { model, table });
  expect(result.importances).toEqual({ plan: null });
  expect(problems).toMatchObject([{ code: 'one-class' }]);
});
