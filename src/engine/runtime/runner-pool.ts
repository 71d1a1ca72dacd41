import { Cancelled } from '../../shared/problems';
import { Channel, type CallOptions } from '../threads/channel';
import type { NodeJob, NodeWork } from './run-node';

type Runner = Channel<{ runNode(job: NodeJob): Promise<NodeWork> }>;

// Starting a thread takes about this long, so a job first waits as long for a warm one.
const THREAD_START_MS = 80;
const POLL_MS = 10;
const IDLE_MS = 60_000;

/** The threads that run nodes, one node each at a time. */
export class RunnerPool {
  private readonly runners: Runner[] = [];
  private readonly taken = new Set<Runner>();
  private readonly waiting = new Set<() => void>();
  private idleTimer?: NodeJS.Timeout;

  constructor(
    private readonly file: string,
    private readonly size: number,
  ) {}

  warmUp(): void {
    if (this.runners.length === 0) this.runners.push(new Channel(this.file));
    this.runners[0].start();
  }

  async run(job: NodeJob, options: CallOptions): Promise<NodeWork> {
    clearTimeout(this.idleTimer);
    const runner = await this.take(options.signal);
    try {
      return await runner.call('runNode', job, options);
    } finally {
      this.taken.delete(runner);
      for (const wake of this.waiting) wake();
      if (this.taken.size === 0)
        this.idleTimer = setTimeout(() => this.releaseMemory(), IDLE_MS).unref();
    }
  }

  async stop(): Promise<void> {
    clearTimeout(this.idleTimer);
    await Promise.all(this.runners.map((runner) => runner.stop()));
  }

  /** An idle thread collects no garbage, and so holds on to the shared memory it last saw. */
  private releaseMemory(): void {
    if (this.runners.some((runner) => runner.isBusy)) return;
    for (const runner of this.runners.splice(0)) void runner.stop();
    this.warmUp();
  }

  private async take(signal?: AbortSignal): Promise<Runner> {
    const since = performance.now();
    for (;;) {
      if (signal?.aborted) throw new Cancelled();
      let runner = this.runners.find((each) => !this.taken.has(each) && !each.isBusy);
      const hasWaited = this.runners.length === 0 || performance.now() - since >= THREAD_START_MS;
      // Threads that are still stopping a cancelled node may be replaced, up to a limit.
      const hasRoom = this.taken.size < this.size && this.runners.length < this.size + 2;
      if (!runner && hasWaited && hasRoom) this.runners.push((runner = new Channel(this.file)));
      if (runner && this.taken.size < this.size) {
        this.taken.add(runner);
        return runner;
      }
      await this.nextChance();
    }
  }

  private nextChance(): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        this.waiting.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, POLL_MS);
      this.waiting.add(wake);
    });
  }
}
