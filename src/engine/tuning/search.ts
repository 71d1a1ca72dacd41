import type { RunContext } from '../kit/definition';
import { withTaskGroup } from '../learn/fitting';
import { computeMoments } from '../statistics/moments';
import { hashArrays, hashValue } from '../table/hash';
import { MAX_TABLE_BYTES } from '../table/memory';
import type { Table } from '../table/types';
import { singleThreadPool, type ThreadPool } from '../threads/thread-pool';
import type { Setting, SharedFit } from './grid';
import { formatScoreKey, type TrialResult } from './score-fit';
import { defineTrialKernel, isLarge, type Search, type Trial } from './trials';
import type { Candidate, Stability, TuneProgress } from './tune-view';

// Below this many cells fitted in all, another thread would start after the work is done.
const MIN_CELLS_FOR_THREADS = 100_000;
// Beside its folds a thread holds the features of a fit, and some that await collection.
const COPIES_PER_FIT = 3;

/** Each fold's result, by `identifyFit`. */
export type KnownTrials = Record<string, TrialResult[]>;

export interface SearchResults {
  candidates: TuneProgress['candidates'];
  /** The results of the fit behind the candidate at this position. */
  getTrials(position: number): TrialResult[];
  known: KnownTrials;
}

export function summarizeFolds(params: Candidate['params'], folds: (number | null)[]): Candidate {
  const defined = folds.filter((score) => score !== null);
  if (defined.length === 0) return { params, mean: null, std: null, folds };
  const { mean, variance } = computeMoments(Float64Array.from(defined));
  return { params, mean, std: Math.sqrt(variance), folds };
}

export function computeStability(trials: TrialResult[]): Stability | undefined {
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

/** The same for every threshold and number of rounds, and however the parameters are ordered. */
function identifyFit({ chain }: SharedFit, scope: string, { registry }: RunContext): string {
  const model = chain[chain.length - 1];
  const varied = ['threshold', registry.get(model.type).learner?.rounds?.param];
  const links = chain.map((link) => [
    link.type,
    Object.keys(link.params)
      .filter(
        (name) => link.params[name] !== undefined && !(link === model && varied.includes(name)),
      )
      .sort()
      .map((name) => [name, link.params[name]]),
  ]);
  return hashValue([scope, links]);
}

/**
 * Runs every fit on every fold, unless `earlier` has its scores, and reports each candidate once
 * its last fold is in. `earlier` must come from the same `top`.
 */
export async function crossValidate(
  search: Search,
  settings: Setting[],
  earlier: KnownTrials,
  context: RunContext,
  onProgress: (share: number, candidates: SearchResults['candidates']) => void,
): Promise<SearchResults> {
  const { fits, top, folds, ...scoring } = search;
  const { metric } = scoring;
  const scope = hashValue([scoring, hashArrays(folds.flatMap(Object.values))]);
  const keys = fits.map((fit) => identifyFit(fit, scope, context));
  const results = fits.map(() => new Array<TrialResult>(folds.length));
  const awaited = fits.map(() => folds.length);
  const candidates: SearchResults['candidates'] = [];
  const record = ({ fit, fold }: Trial, result: TrialResult): void => {
    results[fit][fold] = result;
    if (--awaited[fit] > 0) return;
    for (const candidate of fits[fit].candidates) {
      const { position } = candidate;
      const own = results[fit].map(
        ({ scores }) => scores[formatScoreKey(metric, candidate)] ?? null,
      );
      candidates.push({ position, ...summarizeFolds(settings[position].params, own) });
    }
  };

  const trials: Trial[] = [];
  for (const [fit, { candidates: wanted }] of fits.entries()) {
    for (const fold of folds.keys()) {
      const known = earlier[keys[fit]]?.[fold];
      if (known && wanted.every((candidate) => formatScoreKey(metric, candidate) in known.scores))
        record({ fit, fold }, known);
      else trials.push({ fit, fold });
    }
  }
  let finished = 0;
  if (isLarge(top)) trials.sort((a, b) => a.fold - b.fold);
  const pool = choosePool(top, trials.length, isLarge(top) ? 1 : folds.length, context);
  await withTaskGroup(pool, defineTrialKernel(context.registry), search, (group) =>
    group.map(trials, (result, index) => {
      record(trials[index], result);
      onProgress(++finished / trials.length, candidates);
    }),
  );
  return {
    candidates: candidates.sort((a, b) => a.position - b.position),
    getTrials: (position) =>
      results[fits.findIndex((fit) => fit.candidates.some((each) => each.position === position))],
    known: Object.fromEntries(keys.map((key, fit) => [key, results[fit]])),
  };
}
