import { Rocket } from 'lucide';
import { pluralize } from '../../../shared/wording';
import { ensembleSql } from '../../codegen/ensemble-sql';
import { defineModel } from '../../kit/define-model';
import type { RunContext } from '../../kit/definition';
import { balanceFolds } from '../../learn/boosting/balance';
import { countTrees, scoreEnsemble, type Ensemble } from '../../learn/boosting/ensemble';
import { fitBoostedTrees, validateBoosting } from '../../learn/boosting/fit';
import type { Loss } from '../../learn/boosting/losses';
import type { BoostingSettings } from '../../learn/boosting/settings';
import { reportPart } from '../../learn/fitting';
import { decomposeEnsemble } from '../../learn/shapley/decompose';
import type { TrainingSet } from '../../recipe/model/training-set';
import { prepareModelFolds } from '../../tuning/model-folds';
import { buildBoostingOutput, nameLoss } from './boosting-output';
import {
  boostingParams,
  checkBoostingParams,
  checkMonotoneColumns,
  chooseLoss,
  findSigns,
  getLearningRate,
  getMaxDepth,
  inferTaskFromLoss,
  type BoostingParams,
} from './boosting-params';
import { buildBoostingStage, reportBoosting } from './spark-boosting';
import { createFitContext, measureFeatures, showsView } from './training';
import { MAX_TREES } from './tree-params';
import type { LossCurve } from './views';

const USUAL_ROWS_PER_LEAF = 20;
/** Enough held-out rows to choose the number of rounds. */
const STOPPING_ROWS = 2000;
/** Where there are too few rows to hold any out. */
const UNTESTED_ROUNDS = 100;
/** The share of the progress bar that early stopping takes. */
const SEARCH_SHARE = 0.6;

async function searchRounds(
  params: BoostingParams,
  data: TrainingSet,
  loss: Loss,
  settings: BoostingSettings,
  context: RunContext,
): Promise<{ rounds: number; curve?: LossCurve }> {
  const { rounds: maxRounds, patience } = params;
  const plan = { ...params, enoughRows: STOPPING_ROWS };
  const folds = (await prepareModelFolds(data, plan, context)).map(
    ({ training, validation, features }) => ({
      training: { ...training, signs: findSigns(params, features) },
      validation,
    }),
  );
  if (folds.length === 0) {
    const rounds = Math.min(maxRounds, UNTESTED_ROUNDS);
    const message = `Too few rows can be held out to stop early, so the model has ${pluralize(rounds, 'round')}.`;
    if (!context.isTrial) context.note('fewer-folds', message);
    return { rounds };
  }
  const axes = { measure: `${nameLoss(loss)} on held-out rows`, step: 'Rounds' };
  const { rounds, losses } = await validateBoosting(
    data.classes ? balanceFolds(folds, data.classes.values.length) : folds,
    loss,
    { ...settings, maxRounds, patience, step: 1 },
    reportPart(createFitContext(context, axes), 0, SEARCH_SHARE),
  );
  if (rounds === maxRounds && maxRounds < MAX_TREES && !context.isTrial) {
    const value = Math.min(MAX_TREES, 3 * maxRounds);
    context.note(
      'not-converged',
      `The held-out loss was still falling after ${pluralize(rounds, 'round')}.`,
      {
        param: 'rounds',
        fix: {
          kind: 'set-param',
          label: `Allow ${pluralize(value, 'round')}`,
          param: 'rounds',
          value,
        },
      },
    );
  }
  return { rounds, curve: { ...axes, values: losses } };
}

export const boostedTrees = defineModel({
  type: 'boosted-trees',
  title: 'Boosted trees',
  help: 'Boosts trees as LightGBM does, with native categories and gaps, and finds the best number of trees by itself.',
  icon: Rocket,
  keywords: ['lightgbm', 'xgboost', 'catboost', 'gbdt', 'gbm', 'quantile', 'poisson', 'tweedie'],
  task: 'auto',
  inferTask: inferTaskFromLoss,
  refitsSteps: ({ earlyStopping }) => earlyStopping,
  params: boostingParams,
  summary: ({ label = 'the label', rounds, earlyStopping }) =>
    `Predict ${label}, ${earlyStopping ? 'up to ' : ''}${pluralize(rounds, 'round')}`,

  detect(params, task) {
    checkBoostingParams(params);
    const loss = task === 'regression' ? 'squared' : null;
    return { loss, learningRate: getLearningRate(params), maxDepth: getMaxDepth(params) };
  },

  async fit(params, data, context) {
    const loss = chooseLoss(params, data);
    const smallLeaf = Math.ceil(data.design.rows / USUAL_ROWS_PER_LEAF);
    const settings: BoostingSettings = {
      ...params,
      learningRate: getLearningRate(params),
      maxDepth: getMaxDepth(params),
      minRowsPerLeaf: params.minRowsPerLeaf ?? Math.min(USUAL_ROWS_PER_LEAF, smallLeaf),
    };
    checkMonotoneColumns(params, data, context);
    if (params.splinePenalty !== undefined) await measureFeatures(data, context);
    const { rounds, curve } =
      params.earlyStopping && params.rounds > 0
        ? await searchRounds(params, data, loss, settings, context)
        : { rounds: params.rounds, curve: undefined };
    const axes = { measure: nameLoss(loss), step: 'Rounds', firstStep: 1 };
    const fitting = reportPart(
      createFitContext(context, curve ?? axes),
      curve ? SEARCH_SHARE : 0,
      1,
    );
    const { ensemble, gains, losses } = await fitBoostedTrees(
      { ...data, signs: findSigns(params, data.features) },
      loss,
      { ...settings, rounds, tracksLoss: !curve && showsView(context) },
      curve ? { ...fitting, report: (share) => fitting.report(share, curve.values) } : fitting,
    );
    const shown = buildBoostingOutput(
      ensemble,
      gains,
      data,
      context,
      curve ?? { ...axes, values: losses },
    );
    return {
      state: ensemble,
      result: { ...shown.result, rounds },
      view: shown.view,
      headline: pluralize(countTrees(ensemble), 'tree'),
    };
  },

  score: scoreEnsemble,
  decompose: decomposeEnsemble,

  spark: {
    stage: buildBoostingStage,
    report: reportBoosting,
    savedScores: ({ state }) => ensembleSql(state as unknown as Ensemble),
  },
});
