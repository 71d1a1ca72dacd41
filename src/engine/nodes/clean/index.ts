import type { NodeDefinition } from '../definition';

export const cleanNodes: NodeDefinition[] = [];
