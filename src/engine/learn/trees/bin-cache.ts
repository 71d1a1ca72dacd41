import type { Examples, FitContext } from '../fitting';
import { Arena } from '../wasm';
import { binFeatures, type Binned, type BinSettings } from './binned';

/** On each thread. Every arena reserves gigabytes of addresses, of which Electron has few. */
const MOST_KEPT = 4;

export interface TreeExamples extends Examples {
  /** Stands for these features: while it lives, fits on the same thread can share their bins. */
  features: object;
}

interface Kept {
  arena: Arena;
  binned: Binned;
  weights?: Float64Array;
}

const keptBins = new WeakMap<object, Map<string, Kept>>();
/** Oldest first. */
let keptOrder: { features: WeakRef<object>; key: string }[] = [];

function take(features: object, key: string): Kept | undefined {
  const kept = keptBins.get(features)?.get(key);
  keptBins.get(features)?.delete(key);
  keptOrder = keptOrder.filter((entry) => entry.key !== key || entry.features.deref() !== features);
  return kept;
}

function keep(features: object, key: string, kept: Kept): void {
  keptBins.set(features, (keptBins.get(features) ?? new Map<string, Kept>()).set(key, kept));
  keptOrder.push({ features: new WeakRef(features), key });
  for (const oldest of keptOrder.splice(0, keptOrder.length - MOST_KEPT)) {
    const owner = oldest.features.deref();
    if (owner) keptBins.get(owner)?.delete(oldest.key);
  }
}

function haveSameWeights(a?: Float64Array, b?: Float64Array): boolean {
  return a && b ? a.every((weight, row) => weight === b[row]) : a === b;
}

/** Lends `use` the binned features, and the arena in which it may allocate beside them. */
export async function withBins<T>(
  data: TreeExamples,
  settings: BinSettings,
  context: FitContext,
  use: (binned: Binned, arena: Arena) => Promise<T>,
): Promise<T> {
  const key = `${settings.maxBins} ${settings.seed}`;
  // Taken out while in use, as two fits must not allocate in one arena.
  let kept = take(data.features, key);
  if (!kept || !haveSameWeights(kept.weights, data.weights)) {
    const arena = new Arena();
    const binned = await binFeatures(arena, data, settings, context);
    kept = { arena, binned, weights: data.weights };
  }
  const { used } = kept.arena;
  const result = await use(kept.binned, kept.arena);
  kept.arena.used = used;
  keep(data.features, key, kept);
  return result;
}
