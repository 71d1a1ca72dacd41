import type { NodeDefinition } from '../../kit/definition';
import { correlate } from './correlate';
import { crosstab } from './crosstab';
import { describe } from './describe';
import { plot } from './plot';

export const exploreNodes: NodeDefinition[] = [describe, crosstab, correlate, plot];
