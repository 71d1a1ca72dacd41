import type { NodeDefinition } from '../../kit/definition';
import { database } from './database';
import { load } from './load';
import { loadModel } from './load-model';
import { pastedTable } from './pasted-table';
import { save } from './save';
import { saveModel } from './save-model';

export const ioNodes: NodeDefinition[] = [load, database, pastedTable, save, loadModel, saveModel];
