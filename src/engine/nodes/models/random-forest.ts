import { Trees } from 'lucide';
import { counted } from '../../../shared/wording';
import { defineModel } from '../../kit/define-model';
import { param } from '../../kit/params';
import { fitForest, scoreForest } from '../../learn/trees/forest';
import { reportTrees, savedForest, treeStage } from './spark-trees';
import { fitContext } from './training';
import { forestOutput } from './tree-output';
import {
  featureSubsetStrategy,
  growthParams,
  impurity,
  MOST_TREES,
  subsamplingRate,
  treeParams,
  treeSettings,
} from './tree-params';

export const randomForest = defineModel({
  type: 'random-forest',
  title: 'Random forest',
  help: 'Averages many trees, each grown on a random sample of the rows and the features.',
  icon: Trees,
  keywords: ['bagging', 'ensemble'],
  params: {
    ...treeParams,
    numTrees: param
      .integer({
        label: 'Trees',
        help: 'More trees are steadier, and slower.',
        min: 1,
        max: MOST_TREES,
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
    `Predict ${label}, ${counted(numTrees, 'tree')} of depth ${maxDepth}`,

  async fit(params, data, context) {
    const { numTrees, bootstrap } = params;
    const settings = {
      ...treeSettings(params, data, data.classes ? 'sqrt' : 'onethird'),
      numTrees,
      bootstrap,
    };
    return forestOutput(await fitForest(data, settings, fitContext(context)), data, context);
  },

  score: scoreForest,
  rounds: { param: 'numTrees', truncate: ({ trees }, count) => ({ trees: trees.slice(0, count) }) },

  spark: {
    stage: (params, context) => treeStage('RandomForest', params, context),
    report: reportTrees,
    savedScores: savedForest,
  },
});
