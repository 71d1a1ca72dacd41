import type { NodeDefinition } from '../definition';
import { loadModel } from './load-model';
import { saveModel } from './save-model';

export const ioNodes: NodeDefinition[] = [loadModel, saveModel];
