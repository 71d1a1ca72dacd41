import { answer } from '../inspect/questions';
import { definitionOf } from '../nodes/registry';
import { checkPlan, type Check, type KnownSchemas } from '../pipeline/check';
import { resolveIn } from '../pipeline/paths';
import type { Plan } from '../pipeline/plan';
import type { Model } from '../recipe/model';
import { sparkHandlers } from '../spark/worker-calls';
import { buffersOf, bytesOf } from '../table/buffers';
import type { Table } from '../table/types';
import type { CallContext } from './channel';
import { execute, type Execution } from './execute';
import type { PortValues } from './inputs';
import { crewHandlers, threadTeam } from './thread-team';

export interface NodeJob {
  type: string;
  params: Record<string, unknown>;
  inputs: PortValues<Table, Model>;
  folder: string;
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

function addedBytes(inputs: unknown, output: unknown): number {
  const earlier = buffersOf(inputs);
  const added = [...buffersOf(output)].filter((buffer) => !earlier.has(buffer));
  return bytesOf(added);
}

async function runNode(job: NodeJob, call: CallContext): Promise<NodeWork> {
  const started = performance.now();
  let lastSent = started;
  const execution = await execute(definitionOf(job.type), job.params, job.inputs, {
    definitionOf,
    resolvePath: (path) => resolveIn(job.folder, path),
    team: threadTeam(job.threads, job.workerFile, call),
    wantsView: job.wantsView,
    isTrial: false,
    signal: call.signal,
    checkCancelled: call.checkCancelled,
    progress(share, partial) {
      if (performance.now() - lastSent < PROGRESS_INTERVAL_MS) return;
      lastSent = performance.now();
      call.send({ share, partial: job.wantsView ? partial : undefined } satisfies Progress);
    },
  });
  const seconds = Math.round(performance.now() - started) / 1000;
  return { ...execution, seconds, bytes: addedBytes(job.inputs, execution.output?.tables) };
}

/** Everything that a worker thread can be asked to do. */
export const handlers = {
  runNode,
  check: ({ plan, known }: { plan: Plan; known: KnownSchemas }): Promise<Check> =>
    checkPlan(plan, known),
  answer,
  ...crewHandlers,
  ...sparkHandlers,
};

export type WorkerHandlers = typeof handlers;
