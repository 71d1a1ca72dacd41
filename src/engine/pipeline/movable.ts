import type { Registry } from '../kit/definition';

interface Chained {
  id: string;
  type: string;
}

/**
 * The nodes from `first` down to just above `split`, if they can all move below it. A filter cannot:
 * the test rows would no longer pass through it.
 */
export function findMovableChain<T extends Chained>(
  first: T,
  split: T,
  above: (node: T) => T | undefined,
  registry: Registry,
): T[] | undefined {
  const chain: T[] = [];
  for (let node = above(split); node && !chain.includes(node); node = above(node)) {
    if (registry.find(node.type)?.inFolds !== 'training' && node.type !== 'select')
      return undefined;
    chain.unshift(node);
    if (node === first) return chain;
  }
  return undefined;
}
