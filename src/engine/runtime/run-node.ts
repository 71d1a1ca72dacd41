import type { Connections } from '../databases/connection';
import { resolveIn } from '../files/paths';
import type { Registry } from '../kit/definition';
import { execute, type Execution } from '../pipeline/execute';
import type { PortValues } from '../pipeline/inputs';
import type { Model } from '../recipe/model/model';
import { collectBuffers, countBufferBytes } from '../table/buffers';
import type { Table } from '../table/types';
import type { CallContext } from '../threads/channel';
import { createThreadPool } from '../threads/worker-threads';

export interface NodeJob {
  type: string;
  params: Record<string, unknown>;
  inputs: PortValues<Table, Model>;
  memo?: unknown;
  folder: string;
  connections?: Connections;
  wantsView: boolean;
  threads: number;
  workerFile: string;
}

export interface NodeWork extends Execution {
  seconds: number;
  /** The memory that the output holds beyond its inputs'. */
  bytes: number;
}

export interface Progress {
  share: number;
  partial?: unknown;
}

const PROGRESS_INTERVAL_MS = 60;

function countAddedBytes(inputs: unknown, output: unknown): number {
  const earlier = collectBuffers(inputs);
  const added = [...collectBuffers(output)].filter((buffer) => !earlier.has(buffer));
  return countBufferBytes(added);
}

export async function runNode(
  job: NodeJob,
  call: CallContext,
  registry: Registry,
): Promise<NodeWork> {
  const started = performance.now();
  let lastSent = started;
  const execution = await execute(registry.get(job.type), job.params, job.inputs, {
    registry,
    resolvePath: (path) => resolveIn(job.folder, path),
    pool: createThreadPool(job.threads, job.workerFile, call),
    connections: job.connections,
    wantsView: job.wantsView,
    isTrial: false,
    memo: job.memo,
    signal: call.signal,
    checkCancelled: call.checkCancelled,
    progress(share, partial) {
      if (performance.now() - lastSent < PROGRESS_INTERVAL_MS) return;
      lastSent = performance.now();
      call.send({ share, partial: job.wantsView ? partial : undefined } satisfies Progress);
    },
  });
  const seconds = Math.round(performance.now() - started) / 1000;
  return { ...execution, seconds, bytes: countAddedBytes(job.inputs, execution.output?.tables) };
}
