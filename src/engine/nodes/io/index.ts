import type { NodeDefinition } from '../definition';

export const ioNodes: NodeDefinition[] = [];
