import { Zap } from 'lucide';
import { pluralize } from '../../../shared/wording';
import { arraySql, oddsSql, treesSql } from '../../codegen/spark-sql';
import { defineModel } from '../../kit/define-model';
import { param } from '../../kit/params';
import { decomposeBoosted } from '../../learn/shapley/decompose';
import { fitBoosting, scoreBoosted, type BoostedState } from '../../learn/trees/boosting';
import { buildTreeStage, reportTrees } from './spark-trees';
import { createFitContext, showsView } from './training';
import { buildTreesOutput } from './tree-output';
import {
  featureSubsetStrategy,
  growthParams,
  MAX_TREES,
  subsamplingRate,
  toTreeSettings,
  treeParams,
} from './tree-params';

export const gradientBoosting = defineModel({
  type: 'gradient-boosting',
  title: 'Gradient boosting',
  help: 'Adds up small trees, each of which corrects the errors of those before it.',
  icon: Zap,
  keywords: ['gbt', 'gbm', 'xgboost', 'lightgbm'],
  task: 'auto',
  params: {
    ...treeParams,
    maxIter: param
      .integer({
        label: 'Trees',
        help: 'More trees fit more closely, and eventually overfit.',
        min: 1,
        max: MAX_TREES,
      })
      .default(20),
    stepSize: param
      .number({
        label: 'Learning rate',
        help: 'How much of its correction each tree adds.',
        min: 1e-6,
        max: 1,
      })
      .default(0.1),
    ...growthParams,
    featureSubsetStrategy: featureSubsetStrategy.default('all'),
    subsamplingRate,
  },
  summary: ({ label = 'the label', maxIter, maxDepth }) =>
    `Predict ${label}, ${pluralize(maxIter, 'tree')} of depth ${maxDepth}`,

  async fit(params, data, context) {
    const { maxIter, stepSize } = params;
    const settings = {
      ...toTreeSettings(params, data),
      maxIter,
      stepSize,
      tracksLoss: showsView(context),
    };
    const axes = {
      measure: data.classes ? 'Log loss' : 'Mean squared error',
      step: 'Trees',
      firstStep: 1,
    };
    const { state, losses } = await fitBoosting(data, settings, createFitContext(context, axes));
    return {
      state,
      ...buildTreesOutput(state.ensembles.flat(), data, context, { ...axes, values: losses }),
    };
  },

  score: scoreBoosted,
  decompose: decomposeBoosted,
  rounds: {
    param: 'maxIter',
    truncate: (state, count) => ({
      ...state,
      ensembles: state.ensembles.map((trees) => trees.slice(0, count)),
    }),
  },

  spark: {
    stage: (params, context) => buildTreeStage('GBT', params, context),
    report: reportTrees,
    savedScores({ state }) {
      const { isClassifier, stepSize, ensembles } = state as unknown as BoostedState;
      const weighTree = (round: number): number =>
        (isClassifier ? 2 : 1) * (round === 0 ? 1 : stepSize);
      const sums = ensembles.map((trees) => `${treesSql(trees, weighTree)}[0]`);
      return isClassifier ? oddsSql(sums) : arraySql(sums);
    },
  },
});
