import type { NodeDefinition } from '../../kit/definition';
import { load } from './load';
import { loadModel } from './load-model';
import { save } from './save';
import { saveModel } from './save-model';

export const ioNodes: NodeDefinition[] = [load, save, loadModel, saveModel];
