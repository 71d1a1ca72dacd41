import type { NodeDefinition } from '../definition';
import { linearRegression } from './linear-regression';
import { linearSvm } from './linear-svm';
import { logisticRegression } from './logistic-regression';

export const modelNodes: NodeDefinition[] = [linearRegression, logisticRegression, linearSvm];
