import type { Examples, FitContext } from '../fitting';
import { Arena } from '../wasm';
import { binFeatures, type Binned, type BinSettings } from './binned';

const MOST_KEPT = 2;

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
  const known = keptBins.get(data.features) ?? new Map<string, Kept>();
  keptBins.set(data.features, known);
  const key = `${settings.maxBins} ${settings.seed}`;
  let kept = known.get(key);
  // Taken out while in use, as two fits must not allocate in one arena.
  known.delete(key);
  if (!kept || !haveSameWeights(kept.weights, data.weights)) {
    const arena = new Arena();
    kept = {
      arena,
      binned: await binFeatures(arena, data, settings, context),
      weights: data.weights,
    };
  }
  const { used } = kept.arena;
  const result = await use(kept.binned, kept.arena);
  kept.arena.used = used;
  known.set(key, kept);
  if (known.size > MOST_KEPT) known.delete([...known.keys()][0]);
  return result;
}
