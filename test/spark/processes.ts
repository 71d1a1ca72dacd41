import { execFileSync, spawn } from 'node:child_process';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { choosePython } from '../../src/engine/spark/environment';

const pythonPath = choosePython({});
const finder =
  'import importlib.util as u; print(u.find_spec("pyspark").submodule_search_locations[0])';
const home = execFileSync(pythonPath, ['-c', finder], { encoding: 'utf8' }).trim();

export function findFreePort(): Promise<number> {
  const server = createServer();
  return new Promise((resolve) =>
    server.listen(0, '127.0.0.1', () => {
      const { port } = server.address() as { port: number };
      server.close(() => resolve(port));
    }),
  );
}

export function toConfArguments(properties) {
  return Object.entries(properties).flatMap(([name, value]) => ['--conf', `${name}=${value}`]);
}

/** Starts one of Spark's own programs. It and its children end with the test. */
export function startSpark(program: string, args: string[], cwd: string, more = {}) {
  const env = {
    ...process.env,
    SPARK_HOME: home,
    SPARK_LOCAL_IP: '127.0.0.1',
    PYSPARK_PYTHON: pythonPath,
    ...more,
  };
  const child = spawn(join(home, 'bin', program), args, { cwd, env, detached: true });
  let [stdout, log] = ['', ''];
  child.stdout.on('data', (text) => (stdout += text));
  child.stderr.on('data', (text) => (log += text));
  const ended = new Promise<number | null>((resolve) => child.on('exit', resolve));
  onTestFinished(async () => {
    if (child.exitCode === null) process.kill(-child.pid, 'SIGKILL');
    await ended;
  });
  const logs = (pattern: RegExp) =>
    new Promise<void>((resolve, reject) => {
      const look = () => pattern.test(log) && resolve();
      child.stderr.on('data', look);
      look();
      ended.then(() => reject(new Error(`${program} ended early:\n${log.slice(-2000)}`)));
    });
  return { ended, logs, stdout: () => stdout, log: () => log };
}

/** The command lines of all processes that descend from this one, by pid. */
export function listDescendants(root = process.pid): Map<number, string> {
  const lines = execFileSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,args='], { encoding: 'utf8' })
    .trim()
    .split('\n');
  const all = lines.map((line) => /(\d+)\s+(\d+)\s+(.*)/.exec(line).slice(1));
  const below = (parent): [number, string][] =>
    all
      .filter(([, ppid]) => Number(ppid) === parent)
      .flatMap(([pid, , args]) => [[Number(pid), args], ...below(Number(pid))]);
  return new Map(below(root));
}

export function isRunning(pid: number) {
  try {
    return !execFileSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).startsWith(
      'Z',
    );
  } catch {
    return false;
  }
}
