import type { Examples, FitContext } from '../fitting';
import { Arena } from '../wasm';
import { binFeatures, type Binned, type BinSettings } from './binned';

/** Per thread. Every arena reserves gigabytes of address space, which Electron limits. */
const MAX_CACHED = 4;

export interface TreeExamples extends Examples {
  /**
   * The cache key of these features: while it lives, fits on the same thread can share their bins.
   */
  features: object;
}

interface CachedBins {
  arena: Arena;
  binned: Binned;
  weights?: Float64Array;
}

const cache = new WeakMap<object, Map<string, CachedBins>>();
/** Oldest first. */
let cacheOrder: { features: WeakRef<object>; key: string }[] = [];

function takeFromCache(features: object, key: string): CachedBins | undefined {
  const cached = cache.get(features)?.get(key);
  cache.get(features)?.delete(key);
  cacheOrder = cacheOrder.filter(
    (entry) => entry.key !== key || entry.features.deref() !== features,
  );
  return cached;
}

function putInCache(features: object, key: string, cached: CachedBins): void {
  cache.set(features, (cache.get(features) ?? new Map<string, CachedBins>()).set(key, cached));
  cacheOrder.push({ features: new WeakRef(features), key });
  for (const oldest of cacheOrder.splice(0, cacheOrder.length - MAX_CACHED)) {
    const owner = oldest.features.deref();
    if (owner) cache.get(owner)?.delete(oldest.key);
  }
}

function haveSameWeights(a?: Float64Array, b?: Float64Array): boolean {
  return a && b ? a.every((weight, row) => weight === b[row]) : a === b;
}

/** Calls `use` with the binned features and their arena, in which it may also allocate. */
export async function withBins<T>(
  data: TreeExamples,
  settings: BinSettings,
  context: FitContext,
  use: (binned: Binned, arena: Arena) => Promise<T>,
): Promise<T> {
  const key = `${settings.maxBins} ${settings.seed}`;
  // Taken out while in use, as two fits must not allocate in one arena.
  let cached = takeFromCache(data.features, key);
  if (!cached || !haveSameWeights(cached.weights, data.weights)) {
    const arena = new Arena();
    const binned = await binFeatures(arena, data, settings, context);
    cached = { arena, binned, weights: data.weights };
  }
  const { used } = cached.arena;
  const result = await use(cached.binned, cached.arena);
  cached.arena.used = used;
  putInCache(data.features, key, cached);
  return result;
}
