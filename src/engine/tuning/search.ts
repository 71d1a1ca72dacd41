import type { RunContext } from '../kit/definition';
import { computeMoments } from '../statistics/moments';
import { MAX_TABLE_BYTES } from '../table/memory';
import type { Table } from '../table/types';
import { singleThreadPool, type ThreadPool } from '../threads/thread-pool';
import type { Setting } from './grid';
import { defineTrialKernel, type Search, type TrialResult } from './trials';
import type { Candidate, Stability, TuneProgress } from './tune-view';

// Below this many cells fitted in all, another thread would start after the work is done.
const MIN_CELLS_FOR_THREADS = 100_000;
// Beside its folds a thread holds the features of a fit, and some that await collection.
const COPIES_PER_FIT = 3;

export interface SearchResults {
  candidates: TuneProgress['candidates'];
  getStability(position: number): Stability | undefined;
}

export function summarizeFolds(params: Candidate['params'], folds: (number | null)[]): Candidate {
  const defined = folds.filter((score) => score !== null);
  if (defined.length === 0) return { params, mean: null, std: null, folds };
  const { mean, variance } = computeMoments(Float64Array.from(defined));
  return { params, mean, std: Math.sqrt(variance), folds };
}

function computeStability(trials: TrialResult[]): Stability | undefined {
  const kind = trials[0].weights?.kind;
  const folds = trials.map(({ weights }) => new Map(Object.entries(weights?.bySlot ?? {})));
  const names = [...new Set(folds.flatMap((fold) => [...fold.keys()]))];
  return (
    kind && {
      kind,
      slots: names.map((name) => ({
        name,
        folds: folds.map((fold) => (fold.get(name) as number | undefined) ?? null),
      })),
    }
  );
}

/** Trials run side by side, unless each thread's folds would not fit; then each fit uses all threads. */
function choosePool(
  top: Table,
  trials: number,
  folds: number,
  { pool, checkCancelled }: RunContext,
): ThreadPool {
  const cells = top.rowCount * top.columns.length;
  if (trials * cells < MIN_CELLS_FOR_THREADS) return singleThreadPool({ checkCancelled });
  const bytes = pool.size * (folds + COPIES_PER_FIT) * cells * Float64Array.BYTES_PER_ELEMENT;
  return bytes > MAX_TABLE_BYTES ? singleThreadPool({ checkCancelled, pool }) : pool;
}

/** Runs every fit on every fold, and reports each candidate once its last fold is in. */
export async function crossValidate(
  search: Search,
  settings: Setting[],
  foldCount: number,
  context: RunContext,
  onProgress: (share: number, candidates: SearchResults['candidates']) => void,
): Promise<SearchResults> {
  const { fits, top } = search;
  const trials = fits.flatMap((_, fit) =>
    Array.from({ length: foldCount }, (_, fold) => ({ fit, fold })),
  );
  const results = fits.map(() => new Array<TrialResult>(foldCount));
  const awaited = fits.map(() => foldCount);
  const candidates: SearchResults['candidates'] = [];
  let finished = 0;

  const group = choosePool(top, trials.length, foldCount, context).open(
    defineTrialKernel(context.registry),
    search,
  );
  try {
    await group.map(trials, (result, index) => {
      const { fit, fold } = trials[index];
      results[fit][fold] = result;
      if (--awaited[fit] === 0) {
        fits[fit].candidates.forEach(({ position }, i) => {
          candidates.push({
            position,
            ...summarizeFolds(
              settings[position].params,
              results[fit].map(({ scores }) => scores[i]),
            ),
          });
        });
      }
      onProgress(++finished / trials.length, candidates);
    });
  } finally {
    group.close();
  }
  return {
    candidates: candidates.sort((a, b) => a.position - b.position),
    getStability: (position) =>
      computeStability(
        results[fits.findIndex((fit) => fit.candidates.some((each) => each.position === position))],
      ),
  };
}
