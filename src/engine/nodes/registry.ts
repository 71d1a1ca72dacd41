import { didYouMean, fail } from '../problems';
import { assembleNodes } from './assemble';
import { cleanNodes } from './clean';
import type { NodeDefinition } from './definition';
import { encodeNodes } from './encode';
import { evaluateNodes } from './evaluate';
import { exploreNodes } from './explore';
import { ioNodes } from './io';
import { modelNodes } from './models';
import { splitNodes } from './split';

/** In the order of the palette. */
export const definitions: readonly NodeDefinition[] = [
  ...ioNodes,
  ...cleanNodes,
  ...exploreNodes,
  ...splitNodes,
  ...encodeNodes,
  ...assembleNodes,
  ...modelNodes,
  ...evaluateNodes,
];

const byType = new Map(definitions.map((definition) => [definition.type, definition]));

export function findDefinition(type: string): NodeDefinition | undefined {
  return byType.get(type);
}

export function definitionOf(type: string): NodeDefinition {
  const hint = (): string =>
    didYouMean(type, [...byType.keys()]) || ' It may come from a newer version.';
  return (
    byType.get(type) ?? fail('unknown-node', `Kindling has no node of the type "${type}".${hint()}`)
  );
}
