import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import type { Pipeline } from '../../shared/pipeline';
import { CANCELLED, Cancelled, toProblem, type Problem } from '../../shared/problems';
import { call, literal } from '../codegen/python';
import type { Connections } from '../databases/connection';
import type { WriteContext } from '../kit/spark-translation';
import { registry } from '../nodes/registry';
import { compile } from '../pipeline/compile';
import { hasError, type Plan } from '../pipeline/plan';
import { emptyOutcome, type NodeOutcome, type Report, type RunEvent } from '../runtime/report';
import type { RunOptions } from '../runtime/schedule';
import { hashValue } from '../table/hash';
import type { Connection } from './connection';
import { withDatabases } from './databases';
import { formatNotebook, formatScript, writeSessionCode } from './document';
import { omitSideModels } from './omissions';
import { cannotStart, SparkRun, type NodeSamples } from './run';
import { SparkSession } from './session';
import { ScriptWriter, type Cell } from './writer';

export interface Exported {
  script: string;
  notebook: string;
  /** By node. With any of these the script is incomplete. */
  errors: { node: string; problem: Problem }[];
  /** Warnings on the models that the script leaves out. */
  omitted: Exported['errors'];
}

/** The event of a finished node includes its samples. */
export type SparkEvent = RunEvent & { kept?: NodeSamples };

const NEVER_ABORTED = new AbortController().signal;

/** Writes pipelines as PySpark and runs them. It keeps its session until the connection changes. */
export class SparkEngine {
  private session?: SparkSession;
  private queue: Promise<unknown> = Promise.resolve();

  /** Spark is started only to look into a file that this computer cannot read itself. */
  export(
    pipeline: Pipeline,
    folder: string,
    connection: Connection,
    signal = NEVER_ABORTED,
    connections?: Connections,
  ): Promise<Exported> {
    return this.enqueue(signal, async () => {
      const plan = compile(pipeline, folder, registry);
      const written = await this.write(plan, connection, { signal, connections });
      const cells = omitSideModels(written.cells);
      const found = cells.flatMap(({ node, problems }) =>
        problems.map((problem) => ({ node: node.id, problem })),
      );
      const errors = found.filter(({ problem }) => hasError([problem]));
      const omitted = found.filter(
        ({ problem }) => problem.code === 'not-on-spark' && problem.severity === 'warning',
      );
      return {
        script: formatScript(pipeline, cells),
        notebook: formatNotebook(pipeline, cells),
        errors,
        omitted,
      };
    });
  }

  run(
    pipeline: Pipeline,
    folder: string,
    connection: Connection,
    options: RunOptions = {},
  ): Promise<Report<NodeOutcome>> {
    const { signal = NEVER_ABORTED, connections, onEvent } = options;
    const plan = compile(pipeline, folder, registry);
    const outcomes = new Map<string, NodeOutcome>();
    let run: SparkRun | undefined;
    const recordOutcome = (node: string, outcome: NodeOutcome): void => {
      outcomes.set(node, outcome);
      const event: SparkEvent = { kind: 'finished', node, outcome, kept: run?.kept.get(node) };
      onEvent?.(event);
    };
    return this.enqueue(signal, async () => {
      const problems: Problem[] = [];
      try {
        const { writer, cells } = await this.write(
          plan,
          connection,
          { signal, connections },
          connection.remote ? 'connect' : 'master',
        );
        for (const { node, problems: own } of cells) {
          if (hasError(own)) recordOutcome(node.id, emptyOutcome('failed', node.fingerprint, own));
        }
        if (!cannotStart(cells)) {
          const session = await this.prepareSession(
            withDatabases(connection, cells, connections),
            signal,
          );
          run = new SparkRun(plan, writer, session, { ...options, signal });
          await run.evaluate(writeSessionCode(pipeline.name), call('spark.catalog.clearCache'));
          for (const cell of cells) {
            if (!outcomes.has(cell.node.id)) recordOutcome(cell.node.id, await run.runCell(cell));
          }
        }
      } catch (error) {
        if (!(error instanceof Cancelled)) problems.push(toProblem(error));
      }
      if (signal.aborted) problems.push(CANCELLED);
      for (const { id, fingerprint } of plan.nodes) {
        if (!outcomes.has(id)) recordOutcome(id, emptyOutcome('skipped', fingerprint));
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

  /** Connects, runs one small job, and returns Spark's version. */
  test(connection: Connection, signal = NEVER_ABORTED): Promise<string> {
    return this.enqueue(signal, async () => {
      const session = await this.prepareSession(connection, signal);
      return session.evaluate<string>(
        `${writeSessionCode(undefined)}\nspark.range(2).count()`,
        'spark.version',
      );
    });
  }

  async close(): Promise<void> {
    await this.session?.close();
  }

  /** Runs one task at a time. Cancelling ends the session, and with it every job. */
  private enqueue<T>(signal: AbortSignal, work: () => Promise<T>): Promise<T> {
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

  private async prepareSession(connection: Connection, signal: AbortSignal): Promise<SparkSession> {
    if (signal.aborted) throw new Cancelled();
    if (!this.session?.isOpen || hashValue(this.session.connection) !== hashValue(connection)) {
      await this.close();
      this.session = await SparkSession.open(connection, signal);
    }
    await this.session.reset();
    return this.session;
  }

  private async write(
    plan: Plan,
    connection: Connection,
    { signal, connections }: { signal: AbortSignal; connections?: Connections },
    runsOn?: WriteContext['runsOn'],
  ): Promise<{ writer: ScriptWriter; cells: Cell[] }> {
    const folders: string[] = [];
    const fetchStart = async (uri: string): Promise<string> => {
      const session = await this.prepareSession(connection, signal);
      const folder = await mkdtemp(join(tmpdir(), 'kindling-sample-'));
      folders.push(folder);
      const probe = literal(call('read_file_start', uri));
      const { name, bytes } = await session.evaluate<{ name: string; bytes: string }>(
        writeSessionCode(undefined),
        probe,
      );
      const copy = join(folder, `sample${posix.extname(name)}`);
      await writeFile(copy, bytes, 'base64');
      return copy;
    };
    const writer = new ScriptWriter(plan, { signal, fetchStart, connections }, runsOn);
    try {
      return { writer, cells: await writer.write() };
    } finally {
      await Promise.all(folders.map((folder) => rm(folder, { recursive: true, force: true })));
    }
  }
}
