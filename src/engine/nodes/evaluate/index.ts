import type { NodeDefinition } from '../../kit/definition';
import { compareModels } from './compare-models';
import { evaluateClassifier } from './evaluate-classifier';
import { evaluateClusters } from './evaluate-clusters';
import { evaluateRegressor } from './evaluate-regressor';
import { explain } from './explain';
import { predict } from './predict';
import { tune } from './tune';

export const evaluateNodes: NodeDefinition[] = [
  evaluateClassifier,
  evaluateRegressor,
  evaluateClusters,
  predict,
  compareModels,
  tune,
  explain,
];
