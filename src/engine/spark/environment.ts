import { execFile, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { Cancelled, fail } from '../../shared/problems';
import type { Connection } from './connection';

export const PYSPARK_VERSION = '4.3.0';
export const SETUP_HINT =
  'Run "kindling spark setup", or choose "Install PySpark" in the Spark settings.';

const REQUIREMENTS = [
  `pyspark[connect,ml]==${PYSPARK_VERSION}`,
  'pandas<3',
  // For Boosted trees. The build without GPU code is far smaller, and macOS has only one build.
  `${process.platform === 'darwin' ? 'xgboost' : 'xgboost-cpu'}>=3.1,<4`,
  'scikit-learn',
];
const MIN_JAVA_VERSION = 17;
const IS_WINDOWS = process.platform === 'win32';
const SYSTEM_PYTHONS = IS_WINDOWS
  ? ['python', 'py']
  : ['python3', 'python3.13', 'python3.12', 'python3.11'];
const run = promisify(execFile);

function getCacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (IS_WINDOWS) return LOCALAPPDATA ?? join(homedir(), 'AppData', 'Local');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Caches');
  return XDG_CACHE_HOME || join(homedir(), '.cache');
}

function getPrivateEnvironment(): { folder: string; python: string; marker: string } {
  const folder = join(getCacheFolder(), 'kindling', `pyspark-${PYSPARK_VERSION}`);
  const python = IS_WINDOWS ? join(folder, 'Scripts', 'python.exe') : join(folder, 'bin', 'python');
  return { folder, python, marker: join(folder, 'complete') };
}

export function isSetUp(): boolean {
  const { python, marker } = getPrivateEnvironment();
  return existsSync(marker) && existsSync(python);
}

/** The user's choice, else the private environment, else the system's Python. */
export function choosePython(connection: Connection): string {
  const chosen = connection.python || process.env.KINDLING_PYTHON;
  // Python starts in another folder, so a relative path would not work.
  if (chosen) return /[\\/]/.test(chosen) ? resolve(chosen) : chosen;
  return isSetUp() ? getPrivateEnvironment().python : SYSTEM_PYTHONS[0];
}

export async function requireJava(): Promise<void> {
  const home = process.env.JAVA_HOME;
  const remedy = `Install Java ${MIN_JAVA_VERSION} or 21 (for example, Temurin), and put it on the PATH or set JAVA_HOME.`;
  const { stderr } = await run(home ? join(home, 'bin', 'java') : 'java', ['-version']).catch(() =>
    fail(
      'java-missing',
      `Spark needs Java, and none was found${home ? ` in ${home}` : ''}. ${remedy}`,
    ),
  );
  const version = Number(/version "(?:1\.)?(\d+)/.exec(stderr)?.[1]);
  if (version < MIN_JAVA_VERSION)
    fail('java-missing', `Spark cannot run on Java ${version}. ${remedy}`);
}

async function findSystemPython(): Promise<string> {
  const test = 'import sys; sys.exit(sys.version_info < (3, 11))';
  for (const python of SYSTEM_PYTHONS) {
    if (await run(python, ['-c', test]).catch(() => false)) return python;
  }
  return fail('python-missing', 'PySpark needs Python 3.11 or later. Install it, and try again.');
}

export interface SetupOptions {
  onOutput?(text: string): void;
  signal?: AbortSignal;
}

function runStep(what: string, command: string[], options: SetupOptions): Promise<void> {
  const child = spawn(command[0], command.slice(1), { signal: options.signal, windowsHide: true });
  let tail = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => {
      tail = (tail + text).slice(-400);
      options.onOutput?.(text);
    });
  }
  return new Promise<number | null>((settle) => {
    child.on('error', () => settle(null)).on('close', settle);
  }).then((status) => {
    if (options.signal?.aborted) throw new Cancelled();
    if (status !== 0) fail('setup-failed', `Could not ${what}: ${tail.trim()}`);
  });
}

/** Creates the private environment, or adds what it lacks, and returns the path of its Python. */
export async function setUpPySpark(options: SetupOptions = {}): Promise<string> {
  const { folder, python, marker } = getPrivateEnvironment();
  const wanted = `${REQUIREMENTS.join('\n')}\n`;
  if (!isSetUp()) {
    const system = await findSystemPython();
    await rm(folder, { recursive: true, force: true });
    await mkdir(dirname(folder), { recursive: true });
    await runStep('create a Python environment', [system, '-m', 'venv', folder], options);
  } else if ((await readFile(marker, 'utf8')) === wanted) return python;
  const install = ['-m', 'pip', 'install', '--disable-pip-version-check', '--no-input'];
  await runStep('install PySpark', [python, ...install, ...REQUIREMENTS], options);
  await writeFile(marker, wanted);
  return python;
}
