import { createHash } from 'node:crypto';
import { mkdir, open, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { hashValue } from '../table/hash';
import { getLineage, listForms } from '../table/lineage';
import type { Field } from '../table/types';
import { getCacheFolder } from './scratch';

/**
 * Remembers which steps had made the columns of each file that Kindling saved, so that a model does
 * not apply one again. It holds only hashes. Without it such a file is matched by name, like any other.
 */

const MAX_ENTRIES = 200;
const HASHED_BYTES = 2 ** 20;

/** The size and a hash of both ends, which survive copying and renaming. */
async function entryName(path: string, size: number): Promise<string> {
  const hash = createHash('sha256');
  const file = await open(path);
  try {
    const buffer = Buffer.alloc(Math.min(size, HASHED_BYTES));
    for (const position of [0, size - buffer.length]) {
      await file.read(buffer, 0, buffer.length, position);
      hash.update(buffer);
    }
  } finally {
    await file.close();
  }
  return `${size}-${hash.digest('hex').slice(0, 32)}.json`;
}

function listStepShapes(field: Field): string[] {
  return listForms(getLineage(field))
    .reverse()
    .flatMap((form) => (form.kind === 'loaded' ? (form.savedAfter ?? []) : [form.shape]));
}

async function forgetOldest(folder: string): Promise<void> {
  const paths = (await readdir(folder)).map((name) => join(folder, name));
  if (paths.length <= MAX_ENTRIES) return;
  const dated = await Promise.all(
    paths.map(async (path) => ({ path, time: (await stat(path)).mtimeMs })),
  );
  for (const { path } of dated.sort((a, b) => b.time - a.time).slice(MAX_ENTRIES)) await rm(path);
}

export async function rememberSaved(path: string, fields: readonly Field[]): Promise<void> {
  const entry = fields
    .map((field) => [hashValue(field.name), listStepShapes(field)])
    .filter(([, ids]) => ids.length > 0);
  if (entry.length === 0) return;
  try {
    const folder = getCacheFolder('saved');
    await mkdir(folder, { recursive: true });
    await writeFile(
      join(folder, await entryName(path, (await stat(path)).size)),
      JSON.stringify(entry),
    );
    await forgetOldest(folder);
  } catch {
    // A cache that cannot be written must not fail the save.
  }
}

/** Gives the shapes of the steps behind a column of this file, by the column's name. */
export async function recallSaved(path: string): Promise<(name: string) => string[] | undefined> {
  try {
    const folder = getCacheFolder('saved');
    const { size } = await stat(path);
    if (!(await readdir(folder)).some((name) => name.startsWith(`${size}-`)))
      return () => undefined;
    const text = await readFile(join(folder, await entryName(path, size)), 'utf8');
    const steps = new Map<string, string[]>(JSON.parse(text));
    return (name) => steps.get(hashValue(name));
  } catch {
    return () => undefined;
  }
}
