import type { NodeDefinition } from '../../kit/definition';
import { withIntervals } from '../../tuning/prediction-intervals';
import { autoModel } from './auto-model';
import { boostedTrees } from './boosted-trees';
import { decisionTree } from './decision-tree';
import { gradientBoosting } from './gradient-boosting';
import { kMeans } from './k-means';
import { linearRegression } from './linear-regression';
import { linearSvm } from './linear-svm';
import { logisticRegression } from './logistic-regression';
import { naiveBayes } from './naive-bayes';
import { randomForest } from './random-forest';

export const modelNodes: NodeDefinition[] = [
  autoModel,
  linearRegression,
  logisticRegression,
  decisionTree,
  randomForest,
  gradientBoosting,
  boostedTrees,
  naiveBayes,
  linearSvm,
  kMeans,
].map(withIntervals);
