import { GitFork } from 'lucide';
import { defineModel } from '../../kit/define-model';
import { fitForest, scoreForest } from '../../learn/trees/forest';
import { reportTrees, savedForest, treeStage } from './spark-trees';
import { fitContext } from './training';
import { forestOutput } from './tree-output';
import { growthParams, impurity, treeParams, treeSettings } from './tree-params';

export const decisionTree = defineModel({
  type: 'decision-tree',
  title: 'Decision tree',
  help: 'Predicts a class or a number by a series of yes-or-no questions that you can read.',
  icon: GitFork,
  keywords: ['cart', 'rules'],
  params: { ...treeParams, ...growthParams, impurity },
  summary: ({ label = 'the label', maxDepth }) => `Predict ${label}, depth ${maxDepth}`,

  async fit(params, data, context) {
    const settings = { ...treeSettings(params, data), numTrees: 1, bootstrap: false };
    return forestOutput(await fitForest(data, settings, fitContext(context)), data, context);
  },

  score: scoreForest,

  spark: {
    stage: (params, context) => treeStage('DecisionTree', params, context),
    report: reportTrees,
    savedScores: savedForest,
  },
});
