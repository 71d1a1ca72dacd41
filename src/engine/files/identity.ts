import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** Changes whenever the file, or any part in a folder, does. */
export function fileIdentity(path: string): string {
  try {
    const found = statSync(path);
    if (!found.isDirectory()) return [path, found.size, found.mtimeMs, found.ctimeMs].join('|');
    const parts = readdirSync(path, { withFileTypes: true }).filter(
      // Only Spark's partition folders are entered, so a path such as "/" is answered quickly.
      (entry) => !entry.isDirectory() || entry.name.includes('='),
    );
    return [path, ...parts.map((entry) => fileIdentity(join(path, entry.name))).sort()].join('\n');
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
