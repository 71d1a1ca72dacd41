import { LIMITS } from '../limits';
import type { RunContext } from '../nodes/definition';
import type { Candidate, Stability, TuneProgress } from '../nodes/evaluate/tune-view';
import { soloTeam, type Team } from '../runtime/team';
import type { Table } from '../table/types';
import type { Setting } from './grid';
import { trialKernel, type Search, type TrialResult } from './trials';

// Below this many cells fitted in all, a helper thread would start after the work is done.
const FEWEST_CELLS_FOR_HELPERS = 100_000;
// Beside its folds a thread holds the features of a fit, and some that await collection.
const COPIES_A_FIT = 3;

export interface Findings {
  candidates: TuneProgress['candidates'];
  stabilityOf(position: number): Stability | undefined;
}

export function summarised(params: Candidate['params'], folds: (number | null)[]): Candidate {
  const defined = folds.filter((score) => score !== null);
  if (defined.length === 0) return { params, mean: null, std: null, folds };
  const mean = defined.reduce((sum, score) => sum + score, 0) / defined.length;
  const variance = defined.reduce((sum, score) => sum + (score - mean) ** 2, 0) / defined.length;
  return { params, mean, std: Math.sqrt(variance), folds };
}

function stabilityAcross(trials: TrialResult[]): Stability | undefined {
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

/** Trials run side by side, unless each thread's folds would not fit; then each fit is shared out. */
function teamFor(
  top: Table,
  trials: number,
  folds: number,
  { team, checkCancelled }: RunContext,
): Team {
  const cells = top.rowCount * top.columns.length;
  if (trials * cells < FEWEST_CELLS_FOR_HELPERS) return soloTeam({ checkCancelled });
  const bytes = team.size * (folds + COPIES_A_FIT) * cells * Float64Array.BYTES_PER_ELEMENT;
  return bytes > LIMITS.tableBytes ? soloTeam({ checkCancelled, team }) : team;
}

/** Runs every fit on every fold, and reports each candidate once its last fold is in. */
export async function crossValidate(
  search: Search,
  settings: Setting[],
  foldCount: number,
  context: RunContext,
  onProgress: (share: number, candidates: Findings['candidates']) => void,
): Promise<Findings> {
  const { fits, top } = search;
  const trials = fits.flatMap((_, fit) =>
    Array.from({ length: foldCount }, (_, fold) => ({ fit, fold })),
  );
  const results = fits.map(() => new Array<TrialResult>(foldCount));
  const awaited = fits.map(() => foldCount);
  const candidates: Findings['candidates'] = [];
  let finished = 0;

  const crew = teamFor(top, trials.length, foldCount, context).open(trialKernel, search);
  try {
    await crew.map(trials, (result, index) => {
      const { fit, fold } = trials[index];
      results[fit][fold] = result;
      if (--awaited[fit] === 0) {
        fits[fit].candidates.forEach(({ position }, i) => {
          candidates.push({
            position,
            ...summarised(
              settings[position].params,
              results[fit].map(({ scores }) => scores[i]),
            ),
          });
        });
      }
      onProgress(++finished / trials.length, candidates);
    });
  } finally {
    crew.close();
  }
  return {
    candidates: candidates.sort((a, b) => a.position - b.position),
    stabilityOf: (position) =>
      stabilityAcross(
        results[fits.findIndex((fit) => fit.candidates.some((each) => each.position === position))],
      ),
  };
}
