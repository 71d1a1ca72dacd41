/** What a kernel may ask of the thread that it runs on. */
export interface KernelContext {
  checkCancelled(): void;
  /** Threads that are free to help with one job. */
  pool?: ThreadPool;
}

/**
 * Work that any thread can do. `prepare` runs once on each thread with data that is cloned to it
 * (shared memory is not copied), and returns the function that does one job.
 */
export interface Kernel<Shared, Job, Result> {
  name: string;
  prepare(shared: Shared, context: KernelContext): (job: Job) => Result | Promise<Result>;
}

export interface TaskGroup<Job, Result> {
  /** Results come back in the order of the jobs, whichever thread did them. */
  map(jobs: readonly Job[], onResult?: (result: Result, index: number) => void): Promise<Result[]>;
  close(): void;
}

/**
 * The calling thread and its helpers. Split jobs by the data, never by `size`, or sums will vary.
 */
export interface ThreadPool {
  size: number;
  /** Starts the helpers ahead of work that is sure to come. */
  warmUp?(): void;
  open<Shared, Job, Result>(
    kernel: Kernel<Shared, Job, Result>,
    shared: Shared,
  ): TaskGroup<Job, Result>;
}

const kernels = new Map<string, Kernel<never, never, unknown>>();

/** Call at the top level of a module that a node imports statically, so that helpers know it. */
export function defineKernel<Shared, Job, Result>(
  kernel: Kernel<Shared, Job, Result>,
): Kernel<Shared, Job, Result> {
  kernels.set(kernel.name, kernel);
  return kernel;
}

export function getKernel(name: string): Kernel<unknown, unknown, unknown> {
  const kernel = kernels.get(name);
  if (!kernel) throw new Error(`No kernel is named ${name}`);
  return kernel as Kernel<unknown, unknown, unknown>;
}

/** Does every job on the calling thread: for small fits, and for work inside a kernel. */
export function singleThreadPool(context: KernelContext): ThreadPool {
  return {
    size: 1,
    open(kernel, shared) {
      const work = kernel.prepare(shared, context);
      return {
        async map(jobs, onResult) {
          const results = [];
          for (const job of jobs) {
            context.checkCancelled();
            const result = await work(job);
            onResult?.(result, results.length);
            results.push(result);
          }
          return results;
        },
        close: () => undefined,
      };
    },
  };
}
