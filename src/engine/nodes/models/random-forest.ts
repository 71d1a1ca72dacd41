import { Trees } from 'lucide';
import { pluralize } from '../../../shared/wording';
import { defineModel } from '../../kit/define-model';
import { param } from '../../kit/params';
import { decomposeForest } from '../../learn/shapley/decompose';
import { fitForest, scoreForest } from '../../learn/trees/forest';
import { buildForestSql, buildTreeStage, reportTrees } from './spark-trees';
import { createFitContext } from './training';
import { buildForestOutput } from './tree-output';
import {
  featureSubsetStrategy,
  growthParams,
  impurity,
  MAX_TREES,
  subsamplingRate,
  toTreeSettings,
  treeParams,
} from './tree-params';

export const randomForest = defineModel({
  type: 'random-forest',
  title: 'Random forest',
  help: 'Averages many trees, each grown on a random sample of the rows and the features.',
  icon: Trees,
  keywords: ['bagging', 'ensemble'],
  task: 'auto',
  params: {
    ...treeParams,
    numTrees: param
      .integer({
        label: 'Trees',
        help: 'More trees give more stable predictions, and take longer.',
        min: 1,
        max: MAX_TREES,
      })
      .default(20),
    ...growthParams,
    featureSubsetStrategy: featureSubsetStrategy.default('auto'),
    subsamplingRate,
    bootstrap: param
      .boolean({
        label: 'Draw with replacement',
        help: 'A tree may then see a row several times.',
        advanced: true,
      })
      .default(true),
    impurity,
  },
  summary: ({ label = 'the label', numTrees, maxDepth }) =>
    `Predict ${label}, ${pluralize(numTrees, 'tree')} of depth ${maxDepth}`,

  async fit(params, data, context) {
    const { numTrees, bootstrap } = params;
    const settings = {
      ...toTreeSettings(params, data, data.classes ? 'sqrt' : 'onethird'),
      numTrees,
      bootstrap,
    };
    return buildForestOutput(
      await fitForest(data, settings, createFitContext(context)),
      data,
      context,
    );
  },

  score: scoreForest,
  decompose: decomposeForest,
  rounds: { param: 'numTrees', truncate: ({ trees }, count) => ({ trees: trees.slice(0, count) }) },

  spark: {
    stage: (params, context) => buildTreeStage('RandomForest', params, context),
    report: reportTrees,
    savedScores: buildForestSql,
  },
});
