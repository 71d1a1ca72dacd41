import { createHash, randomBytes } from 'node:crypto';
import { mkdir, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { getCacheFolder } from './scratch';

/**
 * A save that is killed cannot remove its temporary file, so later saves do. The name says which
 * process wrote it.
 */

const PARTIAL = /^\.kindling-([\da-f]{8})-(\d+)-[\da-f]{8}\./;
/** A save that is under way writes far more often than this. */
const ABANDONED_AFTER_MS = 3_600_000;
/** A save that takes longer is noted in the cache, so that a save to any folder can clean up. */
const NOTED_AFTER_MS = 100;

const computer = createHash('sha256').update(hostname()).digest('hex').slice(0, 8);

export function namePartialFile(target: string): string {
  const writer = `${computer}-${process.pid}-${randomBytes(4).toString('hex')}`;
  return join(dirname(target), `.kindling-${writer}.${basename(target).slice(-60)}`);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

/** Returns whether the file is gone. */
async function removeIfAbandoned(path: string): Promise<boolean> {
  const [, writer, pid] = PARTIAL.exec(basename(path)) ?? [];
  const found = writer !== undefined && (await stat(path).catch(() => undefined));
  if (!found) return true;
  const hasEnded = writer === computer && !isRunning(Number(pid));
  if (!hasEnded && Date.now() - found.mtimeMs < ABANDONED_AFTER_MS) return false;
  await rm(path, { force: true });
  return true;
}

async function forEachFile(
  folder: string,
  visit: (path: string) => Promise<unknown>,
): Promise<void> {
  for (const name of await readdir(folder).catch(() => []))
    // Cleaning up must never fail a save.
    if (PARTIAL.test(name)) await visit(join(folder, name)).catch(() => undefined);
}

/** Removes what interrupted saves left, in this folder and wherever the cache knows of one. */
export async function removeAbandonedFiles(folder: string): Promise<void> {
  await forEachFile(folder, removeIfAbandoned);
  await forEachFile(getCacheFolder('partial'), async (note) => {
    const path = await readFile(note, 'utf8');
    if (await (path ? removeIfAbandoned(path) : removeIfAbandoned(note)))
      await rm(note, { force: true });
  });
}

/** Returns the function to call once the file has been renamed or removed. */
export function trackPartialFile(path: string): () => Promise<void> {
  const note = join(getCacheFolder('partial'), basename(path));
  let noting: Promise<void> | undefined;
  const timer = setTimeout(() => {
    noting = mkdir(dirname(note), { recursive: true }).then(() => writeFile(note, path));
    noting.catch(() => undefined);
  }, NOTED_AFTER_MS);
  return async () => {
    clearTimeout(timer);
    await noting?.then(() => rm(note, { force: true })).catch(() => undefined);
  };
}
