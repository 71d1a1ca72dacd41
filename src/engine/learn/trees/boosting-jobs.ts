import { defineKernel } from '../../threads/thread-pool';
import type { RowRange } from '../fitting';
import { softplus } from '../probabilities';
import type { Binned } from './binned';
import { fillHistogram, type Workspace } from './workspace';

export interface BoostingData {
  binned: Binned;
  workspace: Workspace;
  targets: Float64Array;
  weights?: Float64Array;
  /** By ensemble, the sum of its trees so far for each row. */
  scores: Float64Array[];
  /** By ensemble, the class that it separates from the rest; empty for regression. */
  positives: number[];
  /** 1 for the rows that the next tree learns from. */
  drawn: Uint8Array;
  /** Where the jobs of one histogram leave their parts. */
  parts: Float64Array[];
}

/** Sets up rows for an ensemble's next tree; the first tree learns the label minus `offset`. */
interface TargetJob extends RowRange {
  kind: 'targets';
  ensemble: number;
  offset?: number;
}

export type BoostingJob =
  | TargetJob
  | (RowRange & { kind: 'histogram'; part: number })
  | (RowRange & { kind: 'loss'; ensemble: number });

/** MLlib's negative gradients. Returns the sum of their weighted absolute values. */
function loadTargets(data: BoostingData, { start, end, ensemble, offset }: TargetJob): number {
  const { targets, weights, drawn } = data;
  const { order, pairs, countPairs } = data.workspace;
  const scores = data.scores[ensemble];
  const positive = data.positives.at(ensemble) ?? -1;
  let magnitude = 0;
  for (let row = start; row < end; row++) {
    const label = positive < 0 ? targets[row] : 2 * +(targets[row] === positive) - 1;
    let target;
    if (offset !== undefined) target = label - offset;
    else if (positive < 0) target = 2 * (label - scores[row]);
    else target = (4 * label) / (1 + Math.exp(2 * label * scores[row]));
    const weight = drawn[row] * (weights ? weights[row] : 1);
    order[row] = row;
    pairs[2 * row] = weight;
    pairs[2 * row + 1] = weight * target;
    if (countPairs) countPairs[2 * row] = drawn[row];
    magnitude += Math.abs(weight * target);
  }
  return magnitude;
}

/** The weighted sum of log losses, or of squared errors. */
function sumLosses(data: BoostingData, { start, end }: RowRange, ensemble: number): number {
  const { targets, weights } = data;
  const scores = data.scores[ensemble];
  const positive = data.positives.at(ensemble) ?? -1;
  let total = 0;
  for (let row = start; row < end; row++) {
    const loss =
      positive < 0
        ? (targets[row] - scores[row]) ** 2
        : softplus((targets[row] === positive ? -2 : 2) * scores[row]);
    total += loss * (weights ? weights[row] : 1);
  }
  return total;
}

export const boostingJobs = defineKernel<BoostingData, BoostingJob, number>({
  name: 'boosting',
  prepare:
    (data, { checkCancelled }) =>
    (job) => {
      if (job.kind === 'targets') return loadTargets(data, job);
      if (job.kind === 'loss') return sumLosses(data, job, job.ensemble);
      fillHistogram(
        data.binned,
        data.workspace,
        job.start,
        job.end,
        data.parts[job.part],
        checkCancelled,
      );
      return 0;
    },
});
