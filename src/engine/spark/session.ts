import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { Cancelled, fail, ProblemError, type Problem } from '../../shared/problems';
import { faultOfConnection, redacted, requireReachable, type Connection } from './connection';
import { pythonFor, requireJava, SETUP_REMEDY } from './environment';
import { problemOfPython, type PythonError } from './failures';
import runnerSource from './python/runner.py?raw';

/** Shares from 0 to 1: of the running job's tasks, or of all that a node has to do. */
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
/** Spark repeats this every 15 seconds, for ever. */
const STARVED = 'Initial job has not accepted any resources';
const MOST_STARVED_WARNINGS = 6;

/** What suits one machine; the user's own properties overrule it. */
function localProperties(): Record<string, string> {
  const gigabytes = Math.max(1, Math.floor(totalmem() / 2 ** 31));
  return {
    'spark.driver.host': '127.0.0.1',
    'spark.driver.bindAddress': '127.0.0.1',
    'spark.driver.memory': `${gigabytes}g`,
    'spark.sql.shuffle.partitions': String(availableParallelism()),
    'spark.ui.enabled': 'false',
  };
}

function propertiesOf({ master = 'local[*]', remote, properties }: Connection): object {
  if (remote) return properties ?? {};
  return {
    'spark.master': master,
    'spark.ui.showConsoleProgress': 'false',
    // It looks up the caller of every column operation, which only a person at a prompt needs.
    'spark.python.sql.dataFrameDebugging.enabled': 'false',
    ...(master.startsWith('local') ? localProperties() : {}),
    ...properties,
  };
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
  private starvedWarnings = 0;

  private constructor(readonly connection: Connection) {
    const python = pythonFor(connection);
    const runner = join(this.folder, 'runner.py');
    writeFileSync(runner, runnerSource);
    this.child = spawn(python, [runner], {
      cwd: this.folder,
      // A group of its own, so that the JVM can be ended with it.
      detached: process.platform !== 'win32',
      windowsHide: true,
      env: { PYSPARK_DRIVER_PYTHON: python, ...process.env, PYTHONUTF8: '1' },
    });
    this.child.stdin.on('error', () => undefined);
    this.child.stderr.setEncoding('utf8').on('data', (text: string) => this.heard(text));
    createInterface({ input: this.child.stdout }).on('line', (line) => this.received(line));
    this.ended = new Promise((resolve) => {
      this.child.on('exit', () => resolve());
      this.child.on('error', () => {
        const message = `Spark needs Python, and "${python}" could not be started. ${SETUP_REMEDY}`;
        this.refuseAll(new ProblemError({ code: 'python-missing', severity: 'error', message }));
        resolve();
      });
    });
    void this.ended.then(() => this.cleanUp());
  }

  static async open(connection: Connection, signal?: AbortSignal): Promise<SparkSession> {
    const fault = faultOfConnection(connection);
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
      const settings = { remote: connection.remote, properties: propertiesOf(connection) };
      const version = String(await session.request({ connection: settings }));
      if (parseInt(version) < 4) {
        fail('pyspark-missing', `Kindling needs Spark 4, and this is ${version}. ${SETUP_REMEDY}`);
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

  /** Runs the statements, and then gives the value of the expression. */
  async evaluate<T>(statements: string, expression = 'None'): Promise<T> {
    return (await this.request({ statements, expression })) as T;
  }

  /** Stops the running job and the session, and resolves once no process is left. */
  async close(): Promise<void> {
    this.refuseAll(new Cancelled());
    this.child.stdin.end();
    const impatience = setTimeout(() => this.kill(), GRACE_MILLISECONDS);
    await this.ended;
    clearTimeout(impatience);
  }

  private request(request: object): Promise<unknown> {
    if (this.endedBy) return Promise.reject(this.endedBy);
    this.child.stdin.write(`${JSON.stringify(request)}\n`);
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  private received(line: string): void {
    // A wrapper around Python may print before the runner takes over the stream.
    if (!line.startsWith('{"')) return;
    const reply = JSON.parse(line) as Reply;
    if (!reply.error && !('value' in reply)) return this.onProgress?.(reply);
    this.starvedWarnings = 0;
    const asker = this.waiting.shift();
    if (reply.error) asker?.reject(new ProblemError(this.problemOf(reply.error)));
    else asker?.resolve(reply.value);
  }

  private problemOf(error: PythonError): Problem {
    // Why the JVM did not start is only in its log.
    const text = error.text.includes('JAVA_GATEWAY_EXITED') ? this.log : error.text;
    return problemOfPython({ ...error, text: redacted(text, this.connection) });
  }

  private heard(text: string): void {
    this.log = (this.log + text).slice(-LOG_TAIL);
    const isStarved = text.includes(STARVED) && this.connection.master?.startsWith('spark://');
    if (!isStarved || ++this.starvedWarnings < MOST_STARVED_WARNINGS) return;
    const message =
      'The master gave this run no worker. Check that workers are registered and have free cores ' +
      'and memory, and that they can reach this computer (the Spark property spark.driver.host).';
    this.refuseAll(new ProblemError({ code: 'spark-no-workers', severity: 'error', message }));
    void this.close();
  }

  private refuseAll(error: Error): void {
    this.endedBy ??= error;
    for (const asker of this.waiting.splice(0)) asker.reject(this.endedBy);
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
    this.refuseAll(new ProblemError(this.problemOf({ type: 'Exit', text })));
    this.kill();
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
