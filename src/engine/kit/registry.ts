import { fail } from '../../shared/problems';
import { didYouMean } from '../../shared/wording';
import type { NodeDefinition, Registry } from './definition';

export function createRegistry(definitions: readonly NodeDefinition[]): Registry {
  const byType = new Map(definitions.map((definition) => [definition.type, definition]));
  const failUnknown = (type: string): never => {
    const hint = didYouMean(type, [...byType.keys()]) || ' It may come from a newer version.';
    return fail('unknown-node', `Kindling has no node of the type "${type}".${hint}`);
  };
  return {
    definitions,
    find: (type) => byType.get(type),
    get: (type) => byType.get(type) ?? failUnknown(type),
  };
}
