import { GitFork } from 'lucide';
import { defineModel } from '../../kit/define-model';
import { decomposeForest } from '../../learn/shapley/decompose';
import { fitForest, scoreForest } from '../../learn/trees/forest';
import { buildForestSql, buildTreeStage, reportTrees } from './spark-trees';
import { createFitContext } from './training';
import { buildForestOutput } from './tree-output';
import { growthParams, impurity, toTreeSettings, treeParams } from './tree-params';

export const decisionTree = defineModel({
  type: 'decision-tree',
  title: 'Decision tree',
  help: 'Predicts a class or a number by a series of yes-or-no questions that you can read.',
  icon: GitFork,
  keywords: ['cart', 'rules'],
  task: 'auto',
  params: { ...treeParams, ...growthParams, impurity },
  summary: ({ label = 'the label', maxDepth }) => `Predict ${label}, depth ${maxDepth}`,

  async fit(params, data, context) {
    const settings = { ...toTreeSettings(params, data), numTrees: 1, bootstrap: false };
    return buildForestOutput(
      await fitForest(data, settings, createFitContext(context)),
      data,
      context,
    );
  },

  score: scoreForest,
  decompose: decomposeForest,

  spark: {
    stage: (params, context) => buildTreeStage('DecisionTree', params, context),
    report: reportTrees,
    savedScores: buildForestSql,
  },
});
