import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import type { Pipeline } from '../../shared/pipeline';
import { CANCELLED, Cancelled, problemOf, type Problem } from '../../shared/problems';
import { call, literal } from '../codegen/python';
import type { WriteContext } from '../kit/spark-translation';
import { registry } from '../nodes/registry';
import { compile } from '../pipeline/compile';
import { hasError, type Plan } from '../pipeline/plan';
import { outcomeWithout, type NodeOutcome, type Report, type RunEvent } from '../runtime/report';
import type { RunOptions } from '../runtime/schedule';
import { hashOf } from '../table/hash';
import type { Connection } from './connection';
import { notebookText, scriptText, sessionCode } from './document';
import { requirementsOf } from './library';
import { cannotStart, SparkRun, type Kept } from './run';
import { SparkSession } from './session';
import { ScriptWriter, type Cell } from './writer';

export interface Exported {
  script: string;
  notebook: string;
  /** By node. With any of these the script is incomplete. */
  errors: { node: string; problem: Problem }[];
}

/** A finished node brings its samples along. */
export type SparkEvent = RunEvent & { kept?: Kept };

const NEVER = new AbortController().signal;

/** Writes pipelines as PySpark and runs them. It keeps its session until the connection changes. */
export class SparkEngine {
  private session?: SparkSession;
  private queue: Promise<unknown> = Promise.resolve();

  /** Spark is started only to look into a file that this computer cannot read itself. */
  export(
    pipeline: Pipeline,
    folder: string,
    connection: Connection,
    signal = NEVER,
  ): Promise<Exported> {
    return this.inTurn(signal, async () => {
      const { cells } = await this.write(compile(pipeline, folder, registry), connection, signal);
      const errors = cells.flatMap(({ node, problems }) =>
        problems
          .filter((problem) => hasError([problem]))
          .map((problem) => ({ node: node.id, problem })),
      );
      return {
        script: scriptText(pipeline, cells),
        notebook: notebookText(pipeline, cells),
        errors,
      };
    });
  }

  run(
    pipeline: Pipeline,
    folder: string,
    connection: Connection,
    options: RunOptions = {},
  ): Promise<Report<NodeOutcome>> {
    const { signal = NEVER, onEvent } = options;
    const plan = compile(pipeline, folder, registry);
    const outcomes = new Map<string, NodeOutcome>();
    let run: SparkRun | undefined;
    const settle = (node: string, outcome: NodeOutcome): void => {
      outcomes.set(node, outcome);
      const event: SparkEvent = { kind: 'finished', node, outcome, kept: run?.kept.get(node) };
      onEvent?.(event);
    };
    return this.inTurn(signal, async () => {
      const problems: Problem[] = [];
      try {
        const { writer, cells } = await this.write(
          plan,
          connection,
          signal,
          connection.remote ? 'connect' : 'master',
        );
        for (const { node, problems: own } of cells) {
          if (hasError(own)) settle(node.id, outcomeWithout('failed', node.fingerprint, own));
        }
        if (!cannotStart(cells)) {
          const session = await this.freshSession(connection, signal);
          run = new SparkRun(plan, writer, session, { ...options, signal });
          await run.evaluate(sessionCode(pipeline.name), call('spark.catalog.clearCache'));
          for (const cell of cells) {
            if (!outcomes.has(cell.node.id)) settle(cell.node.id, await run.outcomeOf(cell));
          }
        }
      } catch (error) {
        if (!(error instanceof Cancelled)) problems.push(problemOf(error));
      }
      if (signal.aborted) problems.push(CANCELLED);
      for (const { id, fingerprint } of plan.nodes) {
        if (!outcomes.has(id)) settle(id, outcomeWithout('skipped', fingerprint));
      }
      const hasFailed =
        problems.length > 0 || [...outcomes.values()].some(({ status }) => status === 'failed');
      const nodes = Object.fromEntries(
        plan.nodes.map(({ id }) => [id, outcomes.get(id) as NodeOutcome]),
      );
      const status = hasFailed ? 'failed' : 'done';
      return { kindling: 1, engine: 'spark', status, problems, nodes };
    });
  }

  /** Connects, runs one small job, and gives Spark's version. */
  test(connection: Connection, signal = NEVER): Promise<string> {
    return this.inTurn(signal, async () => {
      const session = await this.freshSession(connection, signal);
      return this.ask(
        session,
        `${sessionCode(undefined)}\nspark.range(2).count()`,
        'spark.version',
      );
    });
  }

  async close(): Promise<void> {
    await this.session?.close();
  }

  /** One piece of work at a time. Cancelling ends the session, and with it every job. */
  private inTurn<T>(signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    const cancel = (): void => void this.close();
    const done = this.queue.then(async () => {
      signal.addEventListener('abort', cancel);
      try {
        return await work();
      } finally {
        signal.removeEventListener('abort', cancel);
        if (this.session?.isOpen === false) await this.close();
      }
    });
    this.queue = done.catch(() => undefined);
    return done;
  }

  private async freshSession(connection: Connection, signal: AbortSignal): Promise<SparkSession> {
    if (signal.aborted) throw new Cancelled();
    if (!this.session?.isOpen || hashOf(this.session.connection) !== hashOf(connection)) {
      await this.close();
      this.session = await SparkSession.open(connection, signal);
    }
    await this.session.reset();
    return this.session;
  }

  private ask<T>(session: SparkSession, statements: string, expression: string): Promise<T> {
    const { imports, helpers } = requirementsOf(`${statements}\n${expression}`);
    return session.evaluate([imports, helpers, statements].join('\n\n'), expression);
  }

  private async write(
    plan: Plan,
    connection: Connection,
    signal: AbortSignal,
    runsOn?: WriteContext['runsOn'],
  ): Promise<{ writer: ScriptWriter; cells: Cell[] }> {
    const folders: string[] = [];
    const fetchStart = async (uri: string): Promise<string> => {
      const session = await this.freshSession(connection, signal);
      const folder = await mkdtemp(join(tmpdir(), 'kindling-sample-'));
      folders.push(folder);
      const probe = literal(call('start_of_file', uri));
      const { name, bytes } = await this.ask<{ name: string; bytes: string }>(
        session,
        sessionCode(undefined),
        probe,
      );
      const copy = join(folder, `sample${posix.extname(name)}`);
      await writeFile(copy, bytes, 'base64');
      return copy;
    };
    const writer = new ScriptWriter(plan, { signal, fetchStart }, runsOn);
    try {
      return { writer, cells: await writer.write() };
    } finally {
      await Promise.all(folders.map((folder) => rm(folder, { recursive: true, force: true })));
    }
  }
}
