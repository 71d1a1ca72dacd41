import type { NodeDefinition } from '../definition';

export const evaluateNodes: NodeDefinition[] = [];
