import { answer } from '../inspect/questions';
import { registry } from '../nodes/registry';
import { checkPlan, type Check, type KnownSchemas } from '../pipeline/check';
import type { Plan } from '../pipeline/plan';
import { runNode, type NodeJob, type NodeWork } from '../runtime/run-node';
import { sparkHandlers } from '../spark/worker-calls';
import type { CallContext } from '../threads/channel';
import { taskGroupHandlers } from '../threads/worker-threads';
import { defineFoldKernel } from '../tuning/model-folds';
import { defineTrialKernel } from '../tuning/trials';
import { databaseHandlers } from './database-calls';
import { exportTable } from './export-table';

defineTrialKernel(registry);
defineFoldKernel(registry);

/** Everything that a worker thread can be asked to do. */
export const handlers = {
  runNode: (job: NodeJob, call: CallContext): Promise<NodeWork> => runNode(job, call, registry),
  check: ({ plan, known }: { plan: Plan; known: KnownSchemas }): Promise<Check> =>
    checkPlan(plan, registry, known),
  answer,
  exportTable,
  ...taskGroupHandlers,
  ...sparkHandlers,
  ...databaseHandlers,
};

export type WorkerHandlers = typeof handlers;
