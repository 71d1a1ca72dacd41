import { defineKernel } from '../../threads/thread-pool';
import type { RowRange } from '../fitting';
import { partCount, ROWS_PER_CALL } from '../trees/workspace';
import { getRoutines, type Arena } from '../wasm';
import type { BinnedInputs } from './bins';
import { fillPairs, type Loss, type Scored } from './losses';
import type { ConstrainedExamples } from './settings';

/** The shared memory of one fit. `margins` also cover the validation rows. */
export interface Workspace extends Scored, Pick<ConstrainedExamples, 'signs'> {
  loss: Loss;
  binned: BinnedInputs;
  /** By margin, each training row's hessian and residual. */
  pairs: Float64Array[];
  /** The rows that the current tree learns from, and all others; a node's lie side by side. */
  order: Uint32Array;
  rest: Uint32Array;
  spare: Uint32Array;
  goesLeft: Uint8Array;
  /** One histogram after another: those of the nodes, and those of the jobs that share a node. */
  histograms: Float64Array;
  parts: Float64Array;
  /** For the split search. */
  search: Float64Array;
  gains: Float64Array;
}

interface HistogramJob extends RowRange {
  output: number;
  /** An address. */
  histogram: number;
}

/** A plain range asks for the pairs of its rows. */
export type BoostingJob = HistogramJob | RowRange;

export function allocateWorkspace(
  arena: Arena,
  binned: BinnedInputs,
  { targets, weights, signs }: ConstrainedExamples,
  loss: Loss,
  histogramCount: number,
): Workspace {
  const { rows, allRows, binCount } = binned;
  const outputs = { length: loss.kind === 'softmax' ? loss.classes : 1 };
  return {
    loss,
    binned,
    targets,
    weights,
    signs,
    margins: Array.from(outputs, () => arena.allocate(Float64Array, allRows)),
    pairs: Array.from(outputs, () => arena.allocate(Float64Array, 2 * rows)),
    order: arena.allocate(Uint32Array, rows + 1),
    rest: arena.allocate(Uint32Array, allRows + 1),
    spare: arena.allocate(Uint32Array, allRows + 1),
    goesLeft: arena.allocate(Uint8Array, binCount),
    histograms: arena.allocate(Float64Array, 2 * binCount * histogramCount),
    parts: arena.allocate(Float64Array, 2 * binCount * partCount(binned, rows)),
    search: arena.allocate(Float64Array, 16).fill(0),
    gains: arena.allocate(Float64Array, 2 * binCount),
  };
}

/** Sets the histogram to that of a range of the order. */
export function addRowsToHistogram(
  { binned, order, pairs }: Workspace,
  { start, end, output, histogram }: HistogramJob,
  checkCancelled: () => void,
): void {
  const { memory, starts, entries, binCount } = binned;
  const { addRows, clearPairs } = getRoutines(memory);
  clearPairs(histogram, 16 * binCount);
  for (let from = start; from < end; from += ROWS_PER_CALL) {
    if (from > start) checkCancelled();
    addRows(
      order.byteOffset + 4 * from,
      Math.min(ROWS_PER_CALL, end - from),
      starts.byteOffset,
      entries.byteOffset,
      entries.BYTES_PER_ELEMENT,
      pairs[output].byteOffset,
      0,
      0,
      histogram,
    );
  }
}

export const boostingKernel = defineKernel<Workspace, BoostingJob, unknown>({
  name: 'second-order-boosting',
  prepare:
    (workspace, { checkCancelled }) =>
    (job) =>
      'histogram' in job
        ? addRowsToHistogram(workspace, job, checkCancelled)
        : fillPairs(workspace.loss, workspace, workspace.pairs, job),
});
