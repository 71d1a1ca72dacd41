import { spawnSync } from 'node:child_process';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Holds what is slow to fetch. Every checkout of one user shares it. */
export const CACHE = join(
  process.env.XDG_CACHE_HOME ?? process.env.LOCALAPPDATA ?? join(homedir(), '.cache'),
  'kindling',
);

/** Something that a task needs is not available on this machine. The message gives the remedy. */
export class Unavailable extends Error {}

/** Runs a program to its end in the project's folder, and tells whether it succeeded. */
export function succeeds(program, args, options = {}) {
  return spawnSync(program, args, { cwd: ROOT, stdio: 'inherit', ...options }).status === 0;
}

export function nodeSucceeds(args, options) {
  return succeeds(process.execPath, args, options);
}

/** On Windows npm is a batch file, so its script is run directly where npm has named it. */
export function npmSucceeds(args, options) {
  const script = process.env.npm_execpath;
  if (script?.endsWith('npm-cli.js')) return nodeSucceeds([script, ...args], options);
  return succeeds('npm', args, { shell: process.platform === 'win32', ...options });
}
