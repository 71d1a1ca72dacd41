import type { Pipeline } from '../../shared/pipeline';
import type { Connections } from '../databases/connection';
import type { NodeOutcome, Report } from '../runtime/report';
import type { CallContext } from '../threads/channel';
import type { Connection } from './connection';
import type { Exported, SparkEngine } from './engine';

export interface SparkJob {
  pipeline: Pipeline;
  folder: string;
  connection: Connection;
  /** Of databases. */
  connections?: Connections;
}

let loading: Promise<SparkEngine> | undefined;

function loadEngine(): Promise<SparkEngine> {
  return (loading ??= import('./engine').then((module) => new module.SparkEngine()));
}

/** Writing a script reads data files, so the app leaves all of Spark to a thread. */
export const sparkHandlers = {
  async sparkRun(
    job: SparkJob & { writes: boolean },
    { signal, send }: CallContext,
  ): Promise<Report<NodeOutcome>> {
    const { writes, connections } = job;
    const options = { writes, connections, views: true, signal, onEvent: send };
    return (await loadEngine()).run(job.pipeline, job.folder, job.connection, options);
  },
  async sparkExport(job: SparkJob, { signal }: CallContext): Promise<Exported> {
    const { pipeline, folder, connection, connections } = job;
    return (await loadEngine()).export(pipeline, folder, connection, signal, connections);
  },
  async sparkTest(connection: Connection, { signal }: CallContext): Promise<string> {
    return (await loadEngine()).test(connection, signal);
  },
  async sparkStop(): Promise<void> {
    await (await loading)?.close();
  },
};
