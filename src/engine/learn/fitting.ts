import type { Design } from '../table/design';
import {
  singleThreadPool,
  type Kernel,
  type KernelContext,
  type TaskGroup,
  type ThreadPool,
} from '../threads/thread-pool';

/** Below this many cells, starting a helper thread costs more than it saves. */
const MIN_PARALLEL_CELLS = 1_500_000;
const CELLS_PER_JOB = 400_000;

export interface Examples {
  design: Design;
  /** The label, or the position of each row's class. */
  targets: Float64Array;
  weights?: Float64Array;
}

export interface WorkContext extends KernelContext {
  pool: ThreadPool;
}

export interface FitContext extends WorkContext {
  /** Called after each iteration with the progress, from 0 to 1, and the losses so far. */
  report(share: number, losses: number[]): void;
}

export interface RowRange {
  start: number;
  end: number;
}

/** A row of weight 0 is no evidence. */
export function countWeightedRows({ design, weights }: Omit<Examples, 'targets'>): number {
  return weights?.reduce((count, weight) => count + Number(weight > 0), 0) ?? design.rows;
}

/** How many values one pass over the design reads. */
export function cellCount({ rows, numbers, groups }: Design): number {
  return rows * (numbers.length + groups.length);
}

/** The whole pool for work on this many cells, or this thread alone where they are few. */
export function choosePool(cells: number, context: WorkContext): ThreadPool {
  return cells < MIN_PARALLEL_CELLS ? singleThreadPool(context) : context.pool;
}

export function evenRanges({ start, end }: RowRange, count: number): RowRange[] {
  const edge = (index: number): number => start + Math.floor(((end - start) * index) / count);
  return Array.from({ length: count }, (_, i) => ({ start: edge(i), end: edge(i + 1) }));
}

/** The jobs of one pass. They depend on the data alone, so that threads never change a sum. */
export function rowRanges(design: Design, maxJobs = 16): RowRange[] {
  const count = Math.min(maxJobs, design.rows, Math.ceil(cellCount(design) / CELLS_PER_JOB));
  return evenRanges({ start: 0, end: design.rows }, Math.max(1, count));
}

export async function withTaskGroup<Shared, Job, Result, T>(
  pool: ThreadPool,
  kernel: Kernel<Shared, Job, Result>,
  shared: Shared,
  use: (group: TaskGroup<Job, Result>) => Promise<T>,
): Promise<T> {
  const group = pool.open(kernel, shared);
  try {
    return await use(group);
  } finally {
    group.close();
  }
}

/** Maps the progress of one stage onto its part of the whole. */
export function reportPart(context: FitContext, from: number, to: number): FitContext {
  return {
    ...context,
    report: (share, losses) => context.report(from + share * (to - from), losses),
  };
}
