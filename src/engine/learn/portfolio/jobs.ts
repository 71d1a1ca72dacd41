import { defineKernel, singleThreadPool, type Kernel } from '../../threads/thread-pool';
import { withTaskGroup, type FitContext } from '../fitting';

/** From this many cells on, one fit can keep all threads busy. */
const LARGE_CELLS = 5_000_000;
/** Below this many, another thread would start after the work is done. */
const SMALL_CELLS = 2000;

export type RunJobs<Shared, Job, Result> = (
  shared: Shared,
  jobs: Job[],
  cells: number,
  context: FitContext,
  onResult?: (result: Result) => void,
) => Promise<Result[]>;

/** Fits run side by side on a small table, and take turns with all threads on a large one. */
export function defineFitJobs<Shared, Job, Result>(
  name: string,
  fit: (shared: Shared, job: Job, context: FitContext) => Promise<Result>,
): RunJobs<Shared, Job, Result> {
  const kernel: Kernel<Shared, Job, Result> = defineKernel({
    name,
    prepare: (shared, context) => (job) =>
      fit(shared, job, { ...context, pool: singleThreadPool(context), report: () => undefined }),
  });
  return async (shared, jobs, cells, context, onResult) => {
    const results: Result[] = [];
    const report = (share: number): void =>
      context.report((results.length + share) / jobs.length, []);
    const record = (result: Result): void => {
      results.push(result);
      onResult?.(result);
      report(0);
    };
    if (cells >= SMALL_CELLS && cells < LARGE_CELLS)
      return withTaskGroup(context.pool, kernel, shared, (group) => group.map(jobs, record));
    for (const job of jobs) record(await fit(shared, job, { ...context, report }));
    return results;
  };
}
