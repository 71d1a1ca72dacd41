import type { NodeDefinition } from '../definition';

export const modelNodes: NodeDefinition[] = [];
