import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir, totalmem } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { Cancelled, fail, ProblemError, type Problem } from '../../shared/problems';
import {
  findConnectionError,
  redactSecrets,
  requireReachable,
  type Connection,
} from './connection';
import { choosePython, requireJava, SETUP_HINT } from './environment';
import { describePythonError, type PythonError } from './failures';
import { getLibrary, PACKAGE_FILES } from './library';
import { findNames } from './python-syntax';
import runnerSource from './python/runner.py?raw';

/** The finished fraction of the running job's tasks, or of all the work of a node. */
export interface SparkProgress {
  tasks?: number;
  work?: number;
}

interface Reply extends SparkProgress {
  value?: unknown;
  error?: PythonError;
}

const GRACE_MILLISECONDS = 5000;
const LOG_TAIL = 4000;
/** Spark repeats this every 15 seconds, forever. */
const NO_WORKERS_WARNING = 'Initial job has not accepted any resources';
const MAX_NO_WORKERS_WARNINGS = 6;

/** Defaults for one machine. The user's own properties override them. */
function getLocalProperties(): Record<string, string> {
  const gigabytes = Math.max(1, Math.floor(totalmem() / 2 ** 31));
  return {
    'spark.driver.host': '127.0.0.1',
    'spark.driver.bindAddress': '127.0.0.1',
    'spark.driver.memory': `${gigabytes}g`,
    'spark.sql.shuffle.partitions': String(availableParallelism()),
    'spark.ui.enabled': 'false',
  };
}

function buildProperties({ master = 'local[*]', remote, properties }: Connection): object {
  if (remote) return properties ?? {};
  return {
    'spark.master': master,
    'spark.ui.showConsoleProgress': 'false',
    // It looks up the caller of every column operation, which only helps in interactive use.
    'spark.python.sql.dataFrameDebugging.enabled': 'false',
    ...(master.startsWith('local') ? getLocalProperties() : {}),
    ...properties,
  };
}

/** Python cannot read inside the app's bundle, so it gets a copy. Returns the runner's path. */
function writePythonFiles(folder: string): string {
  for (const [path, source] of Object.entries({ ...PACKAGE_FILES, 'runner.py': runnerSource })) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), source);
  }
  return join(folder, 'runner.py');
}

/** A Python process that holds a Spark session. It takes one request at a time. */
export class SparkSession {
  onProgress?: (progress: SparkProgress) => void;
  private readonly folder = mkdtempSync(join(tmpdir(), 'kindling-spark-'));
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly ended: Promise<void>;
  private readonly waiting: { resolve(value: unknown): void; reject(error: Error): void }[] = [];
  private endedBy?: Error;
  private log = '';
  private noWorkersWarnings = 0;

  private constructor(readonly connection: Connection) {
    const python = choosePython(connection);
    const runner = writePythonFiles(this.folder);
    this.child = spawn(python, [runner], {
      cwd: this.folder,
      // A group of its own, so that the JVM can be ended with it.
      detached: process.platform !== 'win32',
      windowsHide: true,
      env: {
        PYSPARK_DRIVER_PYTHON: python,
        ...process.env,
        ...connection.environment,
        PYTHONUTF8: '1',
      },
    });
    this.child.stdin.on('error', () => undefined);
    this.child.stderr.setEncoding('utf8').on('data', (text: string) => this.handleLog(text));
    createInterface({ input: this.child.stdout }).on('line', (line) => this.handleReply(line));
    this.ended = new Promise((resolve) => {
      this.child.on('exit', () => resolve());
      this.child.on('error', () => {
        const message = `Spark needs Python, and "${python}" could not be started. ${SETUP_HINT}`;
        this.rejectAll(new ProblemError({ code: 'python-missing', severity: 'error', message }));
        resolve();
      });
    });
    void this.ended.then(() => this.cleanUp());
  }

  static async open(connection: Connection, signal?: AbortSignal): Promise<SparkSession> {
    const fault = findConnectionError(connection);
    if (fault) fail('bad-connection', fault);
    await Promise.all([
      connection.remote ? undefined : requireJava(),
      requireReachable(connection),
    ]);
    if (signal?.aborted) throw new Cancelled();
    const session = new SparkSession(connection);
    const cancel = (): void => void session.close();
    signal?.addEventListener('abort', cancel);
    try {
      const settings = { remote: connection.remote, properties: buildProperties(connection) };
      const version = String(await session.request({ connection: settings }));
      if (parseInt(version) < 4) {
        fail('pyspark-missing', `Kindling needs Spark 4, and this is ${version}. ${SETUP_HINT}`);
      }
      return session;
    } catch (error) {
      await session.close();
      throw error;
    } finally {
      signal?.removeEventListener('abort', cancel);
    }
  }

  get isOpen(): boolean {
    return !this.endedBy;
  }

  /** Forgets every variable. */
  async reset(): Promise<void> {
    await this.request({ reset: true });
  }

  /** Imports the helpers that the code uses, runs the statements, and returns the expression's value. */
  async evaluate<T>(statements: string, expression = 'None'): Promise<T> {
    const imports = getLibrary().writeImports(findNames(`${statements}\n${expression}`).uses);
    return (await this.request({ statements: `${imports}\n${statements}`, expression })) as T;
  }

  /** Stops the running job and the session, and resolves once no process is left. */
  async close(): Promise<void> {
    this.rejectAll(new Cancelled());
    this.child.stdin.end();
    const timeout = setTimeout(() => this.kill(), GRACE_MILLISECONDS);
    await this.ended;
    clearTimeout(timeout);
  }

  private request(request: object): Promise<unknown> {
    if (this.endedBy) return Promise.reject(this.endedBy);
    this.child.stdin.write(`${JSON.stringify(request)}\n`);
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  private handleReply(line: string): void {
    // A wrapper around Python may print before the runner takes over the stream.
    if (!line.startsWith('{"')) return;
    const reply = JSON.parse(line) as Reply;
    if (!reply.error && !('value' in reply)) return this.onProgress?.(reply);
    this.noWorkersWarnings = 0;
    const caller = this.waiting.shift();
    if (reply.error) caller?.reject(new ProblemError(this.describeError(reply.error)));
    else caller?.resolve(reply.value);
  }

  private describeError(error: PythonError): Problem {
    // Only the log says why the JVM did not start.
    const text = error.text.includes('JAVA_GATEWAY_EXITED') ? this.log : error.text;
    return describePythonError({ ...error, text: redactSecrets(text, this.connection) });
  }

  private handleLog(text: string): void {
    this.log = (this.log + text).slice(-LOG_TAIL);
    const hasNoWorkers =
      text.includes(NO_WORKERS_WARNING) && this.connection.master?.startsWith('spark://');
    if (!hasNoWorkers || ++this.noWorkersWarnings < MAX_NO_WORKERS_WARNINGS) return;
    const message =
      'The master did not assign a worker to this run. Check that workers are registered and have free cores ' +
      'and memory, and that they can reach this computer (the Spark property spark.driver.host).';
    this.rejectAll(new ProblemError({ code: 'spark-no-workers', severity: 'error', message }));
    void this.close();
  }

  private rejectAll(error: Error): void {
    this.endedBy ??= error;
    for (const caller of this.waiting.splice(0)) caller.reject(this.endedBy);
  }

  private kill(): void {
    const { pid } = this.child;
    if (pid === undefined) return;
    try {
      if (process.platform !== 'win32') process.kill(-pid, 'SIGKILL');
      else if (this.child.exitCode === null) spawn('taskkill', ['/f', '/t', '/pid', String(pid)]);
    } catch {
      // The whole group has ended already.
    }
  }

  private cleanUp(): void {
    const text = this.log.trim() || 'Its Python process ended';
    this.rejectAll(new ProblemError(this.describeError({ type: 'Exit', text })));
    this.kill();
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
