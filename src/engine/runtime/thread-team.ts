import { setMaxListeners } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { buffersOf, bytesOf } from '../table/buffers';
import { noteSharedBytes } from '../table/garbage';
import { Channel, type CallContext } from './channel';
import { kernelNamed, type Crew, type Kernel, type KernelContext, type Team } from './team';

export interface Round {
  crew: number;
  jobs: readonly unknown[];
  /** The next job to take. Every thread draws from it, so a slow or cold one holds up nobody. */
  next: Int32Array;
}

interface Member {
  kernel: string;
  shared: unknown;
  checkCancelled(): void;
  work?: (job: unknown) => unknown;
}

const members = new Map<number, Member>();

/** What a helper thread answers. */
export const crewHandlers = {
  joinCrew({ crew, kernel, shared }: { crew: number; kernel: string; shared: unknown }): void {
    members.set(crew, { kernel, shared, checkCancelled: () => undefined });
  },
  async takeJobs({ crew, jobs, next }: Round, context: CallContext): Promise<void> {
    const member = members.get(crew);
    if (!member) return;
    member.checkCancelled = context.checkCancelled;
    for (let index; (index = Atomics.add(next, 0, 1)) < jobs.length;) {
      context.checkCancelled();
      member.work ??= kernelNamed(member.kernel).prepare(member.shared, {
        checkCancelled: () => member.checkCancelled(),
      });
      context.send([index, await member.work(jobs[index])]);
    }
  },
  leaveCrew({ crew }: { crew: number }): void {
    const bytes = bytesOf(buffersOf(members.get(crew)?.shared));
    members.delete(crew);
    noteSharedBytes(bytes);
  },
};

type Helper = Channel<typeof crewHandlers>;

const helperThreads: Helper[] = [];
let lastCrew = 0;

function openCrew<Shared, Job, Result>(
  kernel: Kernel<Shared, Job, Result>,
  shared: Shared,
  helpers: Helper[],
  context: KernelContext,
): Crew<Job, Result> {
  const crew = ++lastCrew;
  const closed = new AbortController();
  const ignore = (): void => undefined;
  // A helper that fails to join takes no jobs, and the others do them.
  for (const helper of helpers)
    helper.call('joinCrew', { crew, kernel: kernel.name, shared }).catch(ignore);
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
          .call('takeJobs', { crew, jobs, next }, { onUpdate: record, signal: closed.signal })
          .catch(reject);
      }
      doOwnShare().catch(reject);
    }).finally(() => Atomics.store(next, 0, jobs.length));
  }

  function close(): void {
    closed.abort();
    for (const helper of helpers) helper.call('leaveCrew', { crew }).catch(ignore);
  }

  setMaxListeners(0, closed.signal);
  return { map, close };
}

/** This thread and `size - 1` helpers, which start when a kernel first needs them. */
export function threadTeam(size: number, file: string, context: KernelContext): Team {
  while (helperThreads.length < size - 1) helperThreads.push(new Channel(file));
  return {
    size,
    open: (kernel, shared) => openCrew(kernel, shared, helperThreads.slice(0, size - 1), context),
  };
}
