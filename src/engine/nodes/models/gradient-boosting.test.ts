import { expect, test } from 'vitest';
import {
  expectClose,
  expectSameScores,
  fitCells,
  mean,
  measureQuality,
  recordedCases,
  scoreModel,
  trainingRows,
} from '../../../../test/support/models';
import { runNode } from '../../../../test/support/run';
import { columnCells } from '../../../../test/support/tables';
import { gradientBoosting } from './gradient-boosting';

const TYPE = 'gradient-boosting';
const cases = recordedCases('mllib', TYPE);

test.each(cases.filter(({ params }) => !params.subsamplingRate))(
  "grows MLlib's trees: $title",
  async ({ fit, answer }) => {
    const { model, result } = await fit();
    await expectSameScores(model, answer);
    expectClose(Object.values(result.importances), answer.importances, 1e-8);
  },
);

test.each(cases.filter(({ params }) => params.subsamplingRate))(
  "is as good as MLlib's: $title",
  async ({ fit, answer }) => {
    expectClose([await measureQuality((await fit()).model)], [answer.quality], 0, 0.005);
  },
);

test('cut short, is the model of fewer rounds', async () => {
  const params = { label: 'tier', subsamplingRate: 0.5, featureSubsetStrategy: 'sqrt' };
  const table = await trainingRows();
  const few = await runNode(TYPE, { ...params, maxIter: 3 }, table);
  const many = await runNode(TYPE, { ...params, maxIter: 7 }, table);
  expect(gradientBoosting.learner.rounds.truncate(many.model.state, 3)).toEqual(few.model.state);
});

test('ends its loss curve at the log loss of its own predictions', async () => {
  const table = await trainingRows(40_000);
  const { model, view } = await runNode(TYPE, { label: 'left', maxIter: 4 }, table);
  const scores = await scoreModel(model, table);
  const losses = columnCells(table, 'left').map((own, row) => -Math.log(scores[own][row]));
  expect(view.loss.values).toHaveLength(4);
  expectClose([view.loss.values[3]], [mean(losses)], 1e-10);
});

test('sets each of three classes against the rest', async () => {
  const { scores } = await fitCells(TYPE, { x: [1, 2, 3, 4, 5, 6], y: [...'ppqqrr'] });
  const rows = scores[0].map((_, row) => scores.map((own) => own[row]));
  expect(rows.map((row) => row.findIndex((share) => share > 0.9))).toEqual([0, 0, 1, 1, 2, 2]);
  expectClose(
    rows.map(mean),
    rows.map(() => 1 / 3),
    1e-12,
  );
});
