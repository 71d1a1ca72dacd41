import { expect, it } from 'vitest';
import { createTestContext, runNode, tryNode } from '../../../../test/support/run';
import { makeTable } from '../../../../test/support/tables';
import { lineModel, planModel, planRows, trainOn } from '../../../../test/support/trained';
import { silentReporter } from '../../../shared/problems';
import { computeMetric, metricsFor } from '../../recipe/assessment/metric';
import { scoreTable } from '../../recipe/scoring/score';

const evaluate = (model, table) => tryNode('evaluate-classifier', {}, { model, table });
const listCodes = ({ problems }) => problems.map(({ code }) => code);

it('scores raw rows, with the baseline and the training scores', async () => {
  const outcome = await evaluate(await planModel(), planRows());
  const verdict =
    /^The model is not clearly better than the baseline: AUC 0.656 \(95% .*, against 0.500 for guessing/;
  expect(outcome.problems).toMatchObject([
    {
      code: 'no-better-than-baseline',
      severity: 'warning',
      message: expect.stringMatching(verdict),
    },
  ]);
  expect(outcome.result).toMatchObject({
    positive: 'yes',
    confusion: { no: { no: 3, yes: 1 }, yes: { no: 2, yes: 2 } },
    // Of the 16 pairs of a "yes" and a "no", 8 are in order and 5 are tied.
    metrics: {
      accuracy: 5 / 8,
      precision: 2 / 3,
      recall: 0.5,
      specificity: 0.75,
      f1: 4 / 7,
      areaUnderROC: 10.5 / 16,
    },
    // statsmodels' Wilson intervals of 5 in 8 and 2 in 3.
    intervals: {
      accuracy: [expect.closeTo(0.3057423946, 8), expect.closeTo(0.8631557142, 8)],
      precision: [expect.closeTo(0.2076596008, 8), expect.closeTo(0.9385080553, 8)],
    },
    baseline: { accuracy: 0.5, source: 'training', prediction: 'no' },
  });
  expect(outcome.headline).toBe('AUC 0.656');
  expect(outcome.view.training.accuracy).toBe(9 / 13);
});

it('shows at each step of the slider what the model gives with that threshold', async () => {
  const { view } = await evaluate(await planModel({ threshold: 0.333 }), planRows());
  for (const threshold of [0, 0.3, 0.333, 0.6, 1]) {
    const applied = (await evaluate(await planModel({ threshold }), planRows())).view;
    const cut = view.cuts.find((own) => own.threshold === threshold);
    expect(cut.confusion).toEqual(applied.confusion);
    expect(applied.metrics).toMatchObject(cut.metrics);
    expect(applied.intervals).toMatchObject(cut.intervals);
    expect(applied.training).toMatchObject(cut.training);
  }
  expect(view.confusion).toEqual([
    [2, 2],
    [1, 3],
  ]);
});

it('gives Tune the same value for each metric alone', async () => {
  const [model, table] = [await planModel(), planRows()];
  const scores = await scoreTable(model, table, { ...createTestContext(), ...silentReporter });
  const alone = metricsFor('classification').map((name) => [
    name,
    computeMetric(name, model, scores, table.columns[1]),
  ]);
  expect(Object.fromEntries(alone)).toEqual((await evaluate(model, table)).result.metrics);
});

it('leaves undefined metrics null, and says why', async () => {
  const model = await planModel();
  const oneClass = await evaluate(model, makeTable({ plan: ['a', 'c'], left: ['no', 'no'] }));
  expect(listCodes(oneClass)).toEqual(['one-class']);
  expect(oneClass.result.metrics).toMatchObject({
    accuracy: 0.5,
    areaUnderROC: null,
    areaUnderPR: null,
    recall: null,
  });

  const neverYes = await evaluate(await planModel({ threshold: 0.9 }), planRows());
  expect(listCodes(neverYes)).toContain('undefined-metric');
  expect(neverYes.result.metrics.precision).toBeNull();

  const empty = await evaluate(
    model,
    makeTable({ plan: [], left: [] }, { plan: 'text', left: 'text' }),
  );
  expect(listCodes(empty)).toEqual(['empty-table']);
  expect(new Set(Object.values(empty.result.metrics))).toEqual(new Set([null]));
});

it('counts a class that the model never saw as wrong, and names it', async () => {
  const table = makeTable({ plan: [...'acc'], left: ['no', 'yes', '__proto__'] });
  const { result, problems } = await evaluate(await planModel(), table);
  expect(Object.entries(result.confusion)[2]).toEqual(['__proto__', { no: 0, yes: 1 }]);
  expect(result.metrics).toMatchObject({ accuracy: 2 / 3, precision: 0.5, recall: 1 });
  expect(problems).toMatchObject([
    { code: 'unseen-category', message: expect.stringContaining('"__proto__" in 1 row') },
  ]);
});

it('matches classes where another file gives the label another type', async () => {
  const training = makeTable({ x: [1, 2, 3, 4, 5, 6], y: ['1', '2', '1', '2', '2', '2'] });
  const model = await trainOn('logistic-regression', { label: 'y' }, training, ['x']);
  const { result } = await evaluate(model, makeTable({ x: [-50, 50], y: [1, 2] }));
  expect(result.confusion).toEqual({ 1: { 1: 1, 2: 0 }, 2: { 1: 0, 2: 1 } });
});

it('notes training rows, and refuses a missing label and a regression model', async () => {
  const model = await planModel();
  const own = await runNode('evaluate-classifier', {}, { model, table: model.training });
  expect(own.problems).toContainEqual(
    expect.objectContaining({
      code: 'evaluated-on-training-rows',
      message: expect.stringContaining('13 rows'),
    }),
  );
  const gap = await evaluate(model, makeTable({ plan: ['a', 'c'], left: ['no', null] }));
  expect(gap.problems[0]).toMatchObject({
    code: 'missing-values',
    message: expect.stringContaining('"left" has 1'),
  });
  const wrong = await evaluate(await lineModel(), makeTable({ x: [1], y: [3] }));
  expect(wrong.problems[0]).toMatchObject({
    code: 'wrong-model',
    message: expect.stringContaining('Evaluate regressor'),
  });
});
