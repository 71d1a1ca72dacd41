import type { NodeDefinition } from '../../kit/definition';
import { decisionTree } from './decision-tree';
import { gradientBoosting } from './gradient-boosting';
import { kMeans } from './k-means';
import { linearRegression } from './linear-regression';
import { linearSvm } from './linear-svm';
import { logisticRegression } from './logistic-regression';
import { naiveBayes } from './naive-bayes';
import { randomForest } from './random-forest';

export const modelNodes: NodeDefinition[] = [
  linearRegression,
  logisticRegression,
  decisionTree,
  randomForest,
  gradientBoosting,
  naiveBayes,
  linearSvm,
  kMeans,
];
