import type { NodeDefinition } from '../definition';

export const exploreNodes: NodeDefinition[] = [];
