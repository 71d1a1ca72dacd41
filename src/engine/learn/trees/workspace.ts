import { getRoutines, type Arena } from '../wasm';
import type { Binned } from './binned';

export interface TreeSettings {
  /** 0 where the target is a number. */
  classes: number;
  impurity: 'gini' | 'entropy';
  maxDepth: number;
  maxBins: number;
  minInstancesPerNode: number;
  minInfoGain: number;
  /** How many slots, drawn at random, each node may choose from. */
  slotsPerNode: number;
  subsamplingRate: number;
  seed: number;
}

/**
 * The memory in which one tree at a time is grown.
 *
 * A histogram is a stack of planes, each with a pair of sums for every bin. For a number, one plane
 * holds weight and weighted target. For classes, each plane holds the weights of two of them. Where
 * weights do not tell how many rows there are, and that matters, a last plane counts them.
 */
export interface Workspace {
  /** The rows in use; those of a node lie side by side. */
  order: Uint32Array;
  spare: Uint32Array;
  /** By row, what it adds to its plane, which plane that is, and what it adds to the count. */
  pairs: Float64Array;
  planes?: Uint8Array;
  countPairs?: Float64Array;
  goesLeft: Uint8Array;
  histograms: Float64Array[];
}

export function allocateWorkspace(
  arena: Arena,
  { rows, binCount }: Binned,
  { classes, maxDepth, minInstancesPerNode }: TreeSettings,
  isWeighted: boolean,
): Workspace {
  const countsRows = isWeighted && minInstancesPerNode > 1;
  const planeCount = Math.max(1, Math.ceil(classes / 2)) + Number(countsRows);
  // Only the smaller child needs a histogram of its own, so each further one halves the rows.
  const histograms = Math.max(1, Math.min(maxDepth, Math.ceil(Math.log2(rows)) + 1));
  return {
    order: arena.allocate(Uint32Array, rows),
    spare: arena.allocate(Uint32Array, rows + 1),
    pairs: arena.allocate(Float64Array, 2 * rows),
    planes: classes > 2 ? arena.allocate(Uint8Array, rows) : undefined,
    countPairs: countsRows ? arena.allocate(Float64Array, 2 * rows).fill(0) : undefined,
    goesLeft: arena.allocate(Uint8Array, binCount),
    histograms: Array.from({ length: histograms }, () =>
      arena.allocate(Float64Array, 2 * binCount * planeCount),
    ),
  };
}

/** Short calls let the engine swap in optimised code, and let a cancellation take effect. */
export const ROWS_PER_CALL = 16_384;

/** Sets the histogram to that of the rows from `start` to `end` of the order. */
export function fillHistogram(
  { memory, starts, entries, binCount }: Binned,
  { order, pairs, planes, countPairs }: Workspace,
  start: number,
  end: number,
  histogram: Float64Array,
  checkCancelled: () => void,
): void {
  const { addRows } = getRoutines(memory);
  const planeBytes = 16 * binCount;
  histogram.fill(0);
  for (let from = start; from < end; from += ROWS_PER_CALL) {
    checkCancelled();
    const count = Math.min(ROWS_PER_CALL, end - from);
    const rows = [
      order.byteOffset + 4 * from,
      count,
      starts.byteOffset,
      entries.byteOffset,
      entries.BYTES_PER_ELEMENT,
    ];
    addRows(
      ...rows,
      pairs.byteOffset,
      planes?.byteOffset ?? 0,
      planes ? planeBytes : 0,
      histogram.byteOffset,
    );
    if (!countPairs) continue;
    addRows(
      ...rows,
      countPairs.byteOffset,
      0,
      0,
      histogram.byteOffset + histogram.byteLength - planeBytes,
    );
  }
}

export const MAX_PARTS = 8;
/** A smaller job would take less time than passing it to another thread. */
const ENTRIES_PER_PART = 250_000;

/** Into how many jobs the histogram of this many rows is cut. */
export function partCount(
  { entries, rows: allRows, binCount }: Omit<Binned, 'slots'>,
  rows: number,
): number {
  const work = (entries.length * rows) / allRows;
  return Math.min(MAX_PARTS, Math.floor(work / Math.max(ENTRIES_PER_PART, 10 * binCount)));
}
