import { Worker, type MessagePort } from 'node:worker_threads';
import { Cancelled, ProblemError, toProblem, type Problem } from '../../shared/problems';

/** What a call may use on the thread that answers it. */
export interface CallContext {
  signal: AbortSignal;
  checkCancelled(): void;
  send(update: unknown): void;
}

export type Handlers = Record<string, (args: never, context: CallContext) => unknown>;

type Request =
  | { id: number; method: string; args: unknown; cancelled: Int32Array }
  | { id: number; cancel: true };
type Reply = { id: number } & (
  { update: unknown } | { value: unknown } | { problem: Problem | null }
);

export interface CallOptions {
  signal?: AbortSignal;
  onUpdate?(update: never): void;
}

interface Pending extends CallOptions {
  resolve(value: never): void;
  reject(error: Error): void;
}

/** Answers the calls that arrive on a worker thread. */
export function answerCalls(port: MessagePort, handlers: Handlers): void {
  const running = new Map<number, AbortController>();
  // An unreadable message has no call id, so the thread ends and all its calls fail.
  port.on('messageerror', (error) => {
    throw error;
  });
  port.on('message', async (request: Request) => {
    const { id } = request;
    if ('cancel' in request) return running.get(id)?.abort(new Cancelled());
    const controller = new AbortController();
    running.set(id, controller);
    const context: CallContext = {
      signal: controller.signal,
      // A busy thread reads no messages, so the flag is in shared memory.
      checkCancelled() {
        if (Atomics.load(request.cancelled, 0) !== 0) throw new Cancelled();
      },
      send: (update) => port.postMessage({ id, update }),
    };
    try {
      port.postMessage({
        id,
        value: await handlers[request.method](request.args as never, context),
      });
    } catch (error) {
      port.postMessage({ id, problem: error instanceof Cancelled ? null : toProblem(error) });
    } finally {
      running.delete(id);
    }
  });
}

function createExitError(cause: Error | undefined): ProblemError {
  const isMemory =
    (cause as NodeJS.ErrnoException | undefined)?.code === 'ERR_WORKER_OUT_OF_MEMORY';
  const message = isMemory
    ? 'The engine ran out of memory. Use fewer rows or columns, or run on Spark.'
    : `The engine's worker stopped unexpectedly${cause ? ` (${cause.message})` : ''}. Run again.`;
  return new ProblemError({
    code: isMemory ? 'too-large' : 'worker-died',
    severity: 'error',
    message,
  });
}

const spareThreads = new Map<string, Worker>();

/** Starts a thread in advance. The next channel on that file takes it over. */
export function startSpareThread(file: string): void {
  const worker = new Worker(file);
  const forget = (): boolean => spareThreads.delete(file);
  worker.on('error', forget).on('exit', forget).unref();
  spareThreads.set(file, worker);
}

/** One worker thread, started on the first call and again after it has died. */
export class Channel<H extends Handlers> {
  private worker?: Worker;
  private readonly pending = new Map<number, Pending>();
  private lastId = 0;

  constructor(private readonly file: string) {}

  /** Includes cancelled calls that the thread has not finished yet. */
  get isBusy(): boolean {
    return this.pending.size > 0;
  }

  start(): Worker {
    if (this.worker) return this.worker;
    const worker = spareThreads.get(this.file) ?? new Worker(this.file);
    spareThreads.delete(this.file);
    let cause: Error | undefined;
    worker.on('message', (reply: Reply) => this.receive(reply));
    worker.on('error', (error) => (cause = error));
    worker.on('messageerror', (error) => {
      cause = error;
      void worker.terminate();
    });
    worker.on('exit', () => this.worker === worker && this.abandon(createExitError(cause)));
    worker.unref();
    return (this.worker = worker);
  }

  /** Rejects with `Cancelled` as soon as the signal aborts, without waiting for the thread. */
  call<M extends keyof H & string>(
    method: M,
    args: Parameters<H[M]>[0],
    options: CallOptions = {},
  ): Promise<Awaited<ReturnType<H[M]>>> {
    const { signal } = options;
    if (signal?.aborted) return Promise.reject(new Cancelled());
    const worker = this.start();
    const id = ++this.lastId;
    const cancelled = new Int32Array(new SharedArrayBuffer(4));
    const cancel = (): void => {
      Atomics.store(cancelled, 0, 1);
      worker.postMessage({ id, cancel: true });
      this.pending.get(id)?.reject(new Cancelled());
      this.releaseProcess();
    };
    signal?.addEventListener('abort', cancel);
    return new Promise<Awaited<ReturnType<H[M]>>>((resolve, reject) => {
      worker.postMessage({ id, method, args, cancelled });
      worker.ref();
      this.pending.set(id, { ...options, resolve, reject });
    }).finally(() => signal?.removeEventListener('abort', cancel));
  }

  async stop(): Promise<void> {
    const { worker } = this;
    this.abandon(new Cancelled());
    await worker?.terminate();
  }

  /** The thread keeps the process alive only while somebody awaits it. */
  private releaseProcess(): void {
    if ([...this.pending.values()].every((call) => call.signal?.aborted)) this.worker?.unref();
  }

  private abandon(error: Error): void {
    this.worker = undefined;
    for (const call of this.pending.values()) call.reject(error);
    this.pending.clear();
  }

  private receive(reply: Reply): void {
    const call = this.pending.get(reply.id);
    if (!call) return;
    if ('update' in reply) {
      if (!call.signal?.aborted) call.onUpdate?.(reply.update as never);
      return;
    }
    this.pending.delete(reply.id);
    this.releaseProcess();
    if ('value' in reply) call.resolve(reply.value as never);
    else call.reject(reply.problem ? new ProblemError(reply.problem) : new Cancelled());
  }
}
