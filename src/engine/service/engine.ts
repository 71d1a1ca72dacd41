import { setMaxListeners } from 'node:events';
import { ownValue } from '../../shared/json';
import type { Pipeline } from '../../shared/pipeline';
import { fail, type Problem } from '../../shared/problems';
import type { Answer, QuestionArgs, QuestionName } from '../inspect/questions';
import { registry } from '../nodes/registry';
import type { Check, KnownSchemas } from '../pipeline/check';
import { compile } from '../pipeline/compile';
import { ResultCache } from '../runtime/cache';
import type { NodeOutcome, Report } from '../runtime/report';
import { RunnerPool } from '../runtime/runner-pool';
import { Run, type NodeRunner, type RunOptions } from '../runtime/schedule';
import { SparkClient } from '../spark/client';
import { MAX_TABLE_BYTES } from '../table/memory';
import { toSchema } from '../table/schema';
import type { Table } from '../table/types';
import { Channel } from '../threads/channel';
import { countThreads } from '../threads/worker-threads';
import { DatabaseClient } from './database-client';
import type { WorkerHandlers } from './handlers';

export interface EngineSettings {
  /** The built `worker.js`. */
  workerFile: string;
  threads?: number;
  cacheBytes?: number;
}

const MAX_NODES_AT_ONCE = 4;
/** After Cancel, a command lives this much longer, so that its thread can stop a server's query. */
const STOP_QUERY_MS = 1000;

/**
 * Compiles and schedules on the calling thread, and leaves all the work to others. Checks and
 * questions have a thread each, so neither waits for a run.
 */
export class Engine {
  readonly spark: SparkClient;
  readonly databases: DatabaseClient;
  private readonly cache: ResultCache;
  private readonly pool: RunnerPool;
  private readonly checker: Channel<WorkerHandlers>;
  private readonly inspector: Channel<WorkerHandlers>;
  private readonly workerFile: string;
  private readonly threads: number;

  constructor({ workerFile, threads, cacheBytes = MAX_TABLE_BYTES / 2 }: EngineSettings) {
    this.workerFile = workerFile;
    this.threads = threads ?? countThreads();
    this.cache = new ResultCache(cacheBytes);
    this.pool = new RunnerPool(workerFile, Math.min(this.threads, MAX_NODES_AT_ONCE));
    this.checker = new Channel(workerFile);
    this.inspector = new Channel(workerFile);
    this.spark = new SparkClient(workerFile);
    this.databases = new DatabaseClient(workerFile);
  }

  /** Starts the threads that an editor is about to need. */
  warmUp(): void {
    this.checker.start();
    this.pool.warmUp();
    this.inspector.start();
  }

  /** `folder` is what the pipeline's paths are relative to. */
  check(pipeline: Pipeline, folder: string): Promise<Check> {
    const plan = compile(pipeline, folder, registry);
    const known: KnownSchemas = {};
    for (const { type, fingerprint, inputs } of plan.nodes) {
      // Only a file's types, a model's classes and a pivot's columns can differ from what inference gives.
      const mayDiffer = type === 'pivot' || 'model' in inputs || Object.keys(inputs).length === 0;
      const tables =
        mayDiffer &&
        (this.spark.getTables(fingerprint) ?? this.cache.get(fingerprint)?.output.tables);
      if (!tables) continue;
      known[fingerprint] = Object.fromEntries(
        Object.entries(tables).map(([port, table]) => [port, toSchema(table)]),
      );
    }
    for (const { type, params, fingerprint } of plan.nodes) {
      if (!registry.find(type)?.connects) continue;
      const table = known[fingerprint]?.table ?? this.databases.recall(params);
      if (!table) continue;
      known[fingerprint] = { table };
      this.databases.remember(params, table);
    }
    return this.checker.call('check', { plan, known });
  }

  run(pipeline: Pipeline, folder: string, options: RunOptions = {}): Promise<Report<NodeOutcome>> {
    const { workerFile, threads } = this;
    const { signal, views: wantsView = false } = options;
    if (signal) setMaxListeners(0, signal);
    const runNode: NodeRunner = ({ type, params }, inputs, onUpdate, memo) => {
      const { connects } = registry.get(type);
      const connections = connects ? options.connections : undefined;
      const job = {
        type,
        params,
        inputs,
        memo,
        folder,
        connections,
        wantsView,
        threads,
        workerFile,
      };
      return this.pool.run(job, { signal, onUpdate }).finally(() => {
        if (connects && signal?.aborted) setTimeout(() => undefined, STOP_QUERY_MS);
      });
    };
    const plan = compile(pipeline, folder, registry);
    this.spark.forget(plan);
    return new Run(plan, registry, this.cache, runNode, options).finish();
  }

  /** Asks about the result that a run reported under `fingerprint`, such as for a page of rows. */
  async ask<Name extends QuestionName>(
    fingerprint: string,
    name: Name,
    args: QuestionArgs<Name>,
  ): Promise<Answer<Name>> {
    const sampled = this.spark.getSubject(fingerprint, name);
    const stored = sampled ?? this.cache.get(fingerprint);
    if (!stored) fail('result-gone', 'This result is no longer in memory. Run the pipeline again.');
    const { type, params, inputs } = stored;
    const output = { tables: stored.output.tables, model: stored.output.model };
    const subject = sampled ?? { fingerprint, type, params, inputs, output };
    return (await this.inspector.call('answer', { name, args, subject })) as Answer<Name>;
  }

  /** An output of the result that a run reported under `fingerprint`, with all its rows. */
  getTable(fingerprint: string, port: string): Table {
    if (this.spark.getTables(fingerprint))
      fail('not-on-spark', 'These rows stay on Spark. Add a Save node to write them to a file.');
    const table = ownValue(this.cache.get(fingerprint)?.output.tables, port);
    return (
      table ?? fail('result-gone', 'This result is no longer in memory. Run the pipeline again.')
    );
  }

  /** The caller answers for the path. */
  exportTable(table: Table, path: string): Promise<Problem[]> {
    return this.inspector.call('exportTable', { table, path });
  }

  async close(): Promise<void> {
    await Promise.all([
      this.pool.stop(),
      this.checker.stop(),
      this.inspector.stop(),
      this.spark.close(),
      this.databases.close(),
    ]);
  }
}
