import { realpathSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { DELTA_LOG, listParts } from './parts';
import { isFolder, matchesPattern, parsePattern } from './patterns';

/** The logs beside a SQLite or DuckDB file that hold changes which are not yet in it. */
export function listDatabaseLogs(path: string): { path: string; suffix: string }[] {
  try {
    const real = realpathSync(path);
    return ['-wal', '-journal', '.wal'].flatMap((suffix) => {
      const found = statSync(real + suffix, { throwIfNoEntry: false });
      return found?.isFile() && found.size > 0 ? [{ path: real + suffix, suffix }] : [];
    });
  } catch {
    return [];
  }
}

function identifyFile(path: string): string {
  const found = statSync(path, { throwIfNoEntry: false });
  return found ? [path, found.size, found.mtimeMs, found.ctimeMs].join('|') : `${path}|absent`;
}

/** Changes whenever the file does, or any file of the folder or pattern. */
export function fileIdentity(path: string): string {
  try {
    const parts = listParts(path)?.parts ?? listDatabaseLogs(path);
    const own = isFolder(path) ? path : identifyFile(path);
    return [own, ...parts.map((part) => identifyFile(part.path))].join('\n');
  } catch {
    return `${path}|absent`;
  }
}

/** Whether two paths lead to one file, through links or a case-insensitive file system too. */
export function isSameFile(a: string, b: string): boolean {
  if (a === b) return true;
  try {
    const [first, second] = [statSync(a, { bigint: true }), statSync(b, { bigint: true })];
    return first.ino !== 0n && first.ino === second.ino && first.dev === second.dev;
  } catch {
    return false;
  }
}

/** Whether a file written to `target` would replace what `input` names, or become a part of it. */
export function wouldChangeInput(input: string, target: string): boolean {
  if (isSameFile(input, target)) return true;
  const pattern = parsePattern(input);
  const folder = pattern?.folder ?? input;
  const names = [basename(target)];
  for (let parent = dirname(target); !isSameFile(parent, folder); parent = dirname(parent)) {
    if (parent === dirname(parent)) return isLinkedPart(input, target);
    names.unshift(basename(parent));
  }
  const isWithin = pattern
    ? matchesPattern(pattern, names)
    : isFolder(join(folder, DELTA_LOG)) || names.slice(0, -1).every((name) => name.includes('='));
  return isWithin || isLinkedPart(input, target);
}

function isLinkedPart(input: string, target: string): boolean {
  try {
    return listParts(input)?.parts.some(({ path }) => isSameFile(path, target)) ?? false;
  } catch {
    return false;
  }
}
