import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { collectBuffers, countBufferBytes } from '../table/buffers';
import { noteSharedBytes } from '../table/garbage';
import { Channel, type CallContext } from './channel';
import {
  getKernel,
  type Kernel,
  type KernelContext,
  type TaskGroup,
  type ThreadPool,
} from './thread-pool';

export interface Batch {
  group: number;
  jobs: readonly unknown[];
  /** The next job to take. All threads share it, so a slow one delays no other. */
  next: Int32Array;
}

interface GroupWorker {
  kernel: string;
  shared: unknown;
  checkCancelled(): void;
  work?: (job: unknown) => unknown;
  /** Jobs may refer to columns too. */
  lastJobs?: unknown;
}

const workers = new Map<number, GroupWorker>();

/** The calls that a helper thread handles. */
export const taskGroupHandlers = {
  joinGroup({ group, kernel, shared }: { group: number; kernel: string; shared: unknown }): void {
    workers.set(group, { kernel, shared, checkCancelled: () => undefined });
  },
  async takeJobs({ group, jobs, next }: Batch, context: CallContext): Promise<void> {
    const worker = workers.get(group);
    if (!worker) return;
    worker.checkCancelled = context.checkCancelled;
    worker.lastJobs = jobs;
    for (let index; (index = Atomics.add(next, 0, 1)) < jobs.length;) {
      context.checkCancelled();
      worker.work ??= getKernel(worker.kernel).prepare(worker.shared, {
        checkCancelled: () => worker.checkCancelled(),
      });
      context.send([index, await worker.work(jobs[index])]);
    }
  },
  leaveGroup({ group }: { group: number }): void {
    const { shared, lastJobs } = workers.get(group) ?? {};
    const bytes = countBufferBytes(collectBuffers([shared, lastJobs]));
    workers.delete(group);
    noteSharedBytes(bytes);
  },
};

type Helper = Channel<typeof taskGroupHandlers>;

const helperThreads: Helper[] = [];
let lastGroup = 0;

function openTaskGroup<Shared, Job, Result>(
  kernel: Kernel<Shared, Job, Result>,
  shared: Shared,
  helpers: Helper[],
  context: KernelContext,
): TaskGroup<Job, Result> {
  const group = ++lastGroup;
  const closed = new AbortController();
  const ignore = (): void => undefined;
  // A helper that fails to join takes no jobs, and the others do them.
  for (const helper of helpers)
    helper.call('joinGroup', { group, kernel: kernel.name, shared }).catch(ignore);
  const work = kernel.prepare(shared, context);

  function map(
    jobs: readonly Job[],
    onResult?: (result: Result, index: number) => void,
  ): Promise<Result[]> {
    const next = new Int32Array(new SharedArrayBuffer(4));
    const results = new Array<Result>(jobs.length);
    let remaining = jobs.length;
    return new Promise<Result[]>((resolve, reject) => {
      const record = ([index, result]: [number, Result]): void => {
        results[index] = result;
        onResult?.(result, index);
        if (--remaining === 0) resolve(results);
      };
      const doOwnShare = async (): Promise<void> => {
        for (let index; (index = Atomics.add(next, 0, 1)) < jobs.length;) {
          context.checkCancelled();
          record([index, await work(jobs[index])]);
          if (onResult) await nextTurn();
        }
      };
      if (remaining === 0) return resolve(results);
      for (const helper of helpers.slice(0, jobs.length - 1)) {
        helper
          .call('takeJobs', { group, jobs, next }, { onUpdate: record, signal: closed.signal })
          .catch(reject);
      }
      doOwnShare().catch(reject);
    }).finally(() => Atomics.store(next, 0, jobs.length));
  }

  function close(): void {
    closed.abort();
    for (const helper of helpers) helper.call('leaveGroup', { group }).catch(ignore);
  }

  setMaxListeners(0, closed.signal);
  return { map, close };
}

const MAX_THREADS = 16;

export function countThreads(): number {
  return Number(process.env.KINDLING_THREADS) || Math.min(availableParallelism(), MAX_THREADS);
}

/** This thread and `size - 1` helpers, which start when a kernel first needs them. */
export function createThreadPool(size: number, file: string, context: KernelContext): ThreadPool {
  while (helperThreads.length < size - 1) helperThreads.push(new Channel(file));
  return {
    size,
    warmUp: () => helperThreads.slice(0, size - 1).forEach((helper) => helper.start()),
    open: (kernel, shared) =>
      openTaskGroup(kernel, shared, helperThreads.slice(0, size - 1), context),
  };
}
