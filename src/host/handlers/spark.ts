import { z } from 'zod';
import { isSetUp, PYSPARK_VERSION, setUpPySpark } from '../../engine/spark/environment';
import type { SparkJob } from '../../engine/spark/worker-calls';
import type { Pipeline } from '../../shared/pipeline';
import { ProblemError } from '../../shared/problems';
import { pipelineArg } from '../arguments';
import { isDatabaseNode } from '../editor/database-reads';
import {
  mergeSettings,
  readSettings,
  settingsSchema,
  toConnection,
  withoutSecrets,
  writeSettings,
} from '../editor/spark-settings';
import type { Workspace } from '../editor/workspace';
import type { SparkRequests, SparkSettings, SparkStatus } from '../spark-protocol';
import type { Handlers } from './handler';

let installing: Promise<unknown> | undefined;

async function readStatus({ app }: Workspace): Promise<SparkStatus> {
  const settings = withoutSecrets(await readSettings(app.places.data));
  return { settings, pyspark: { version: PYSPARK_VERSION, isInstalled: isSetUp() } };
}

async function createJob(
  pipeline: Pipeline,
  { app, document, databases }: Workspace,
): Promise<SparkJob> {
  return {
    pipeline: databases.withRevisions(pipeline),
    folder: document.folder,
    connection: toConnection(await readSettings(app.places.data)),
    connections: await databases.unlock(pipeline.nodes),
  };
}

/** These settings decide what runs and where data goes, so the page alone cannot change them. */
async function isConfirmed(
  next: SparkSettings,
  saved: SparkSettings,
  { shell }: Workspace,
): Promise<boolean> {
  const { kind, python, properties } = withoutSecrets(next);
  const address = kind === 'local' ? '' : next[kind];
  const earlier = saved.kind === 'local' ? '' : saved[saved.kind];
  const changes = [
    address && address !== earlier && `Send pipelines to ${address.split(';')[0]}`,
    python && python !== saved.python && `Start the program ${python}`,
    properties && next.properties !== saved.properties && `Set:\n${properties}`,
  ].filter(Boolean);
  if (changes.length === 0) return true;
  const question = {
    message: 'Use these Spark settings?',
    detail: changes.join('\n'),
    buttons: ['Use them', 'Cancel'],
    isRisky: true,
  };
  return (await shell.choose(question)) === 0;
}

export const sparkHandlers: Handlers<keyof SparkRequests> = {
  sparkStatus: { args: z.null(), handle: (_, workspace) => readStatus(workspace) },

  saveSparkSettings: {
    args: settingsSchema,
    async handle(sent, workspace) {
      const folder = workspace.app.places.data;
      const saved = await readSettings(folder);
      const next = mergeSettings(sent, saved);
      if (!(await isConfirmed(next, saved, workspace))) return null;
      await writeSettings(folder, next);
      return readStatus(workspace);
    },
  },

  testSpark: {
    args: z.null(),
    handle: async (_, { app }) =>
      app.engine.spark.test(toConnection(await readSettings(app.places.data))),
  },

  installPySpark: {
    args: z.null(),
    async handle(_, workspace) {
      await (installing ??= setUpPySpark().finally(() => (installing = undefined)));
      return readStatus(workspace);
    },
  },

  runOnSpark: {
    args: z.object({ pipeline: pipelineArg, run: z.number() }),
    async handle({ pipeline, run }, workspace) {
      const signal = workspace.startRun();
      const guarded = workspace.document.guard(pipeline);
      const report = await workspace.app.engine.spark.run(
        await createJob(guarded.pipeline, workspace),
        {
          writes: true,
          signal,
          onEvent: (event) => workspace.emit('run', { run, event: guarded.explainEvent(event) }),
        },
      );
      return guarded.explain(report);
    },
  },

  leaveSpark: {
    args: z.null(),
    async handle(_, { app }) {
      await app.engine.spark.disconnect();
      return null;
    },
  },

  sparkCode: {
    args: z.object({ pipeline: pipelineArg }),
    async handle({ pipeline }, workspace) {
      const guarded = workspace.document.guard(pipeline);
      const [refusal] = guarded.refusals.values();
      if (refusal) throw new ProblemError(refusal);
      // Writing the code asks the database about its columns.
      if (pipeline.nodes.some(isDatabaseNode)) workspace.document.requireTrust();
      return workspace.app.engine.spark.export(await createJob(guarded.pipeline, workspace));
    },
  },
};
