import { createWriteStream } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline as pipe } from 'node:stream/promises';
import { writeAtomically } from '../../engine/files/atomic';
import { isSameFile } from '../../engine/files/identity';
import { isUri } from '../../engine/files/paths';
import { formatPipeline } from '../../engine/pipeline/format';
import type { Pipeline } from '../../shared/pipeline';
import { fail } from '../../shared/problems';
import type { PackEntry } from '../file-protocol';
import { isWithin } from '../files/access';
import { pathParams, storedPath, unusedName, withPaths } from '../files/path-params';
import { refuseOversize } from './size';

export interface PackPlan {
  /** With its paths as they are within the archive. */
  text: string;
  /** The pipeline comes first. */
  entries: PackEntry[];
}

// The same contents give the same archive, and it does not tell when they were made.
const FILE_OPTIONS = { mtime: new Date(2000, 0, 1), mode: 0o100644, forceDosTimestamp: true };

/** A folder is read as one table: its visible files, and those in Spark's partition folders. */
async function listEntries(source: string, name: string, isPart = false): Promise<PackEntry[]> {
  const found = await stat(source).catch(() => undefined);
  if (found?.isFile()) return [{ name, source, bytes: found.size }];
  if (!found?.isDirectory())
    fail('file-not-found', `"${source}" is missing, so it cannot be packed. Locate it first.`);
  if (isPart && !basename(source).includes('=')) return [];
  const entries: PackEntry[] = [];
  for (const part of (await readdir(source)).filter((each) => !each.startsWith('.')).sort()) {
    entries.push(...(await listEntries(join(source, part), `${name}/${part}`, true)));
    refuseOversize(entries.length, 0);
  }
  return entries;
}

/** What an archive of this pipeline would hold. It reads no file's contents. */
export async function planPack(source: Pipeline, folder: string, stem: string): Promise<PackPlan> {
  const pipelineName = `${stem}.kindling`;
  const taken = new Set([pipelineName.toLowerCase()]);
  const names = new Map<string, string>();
  const data = new Map<string, PackEntry>();
  for (const { path, access } of pathParams(source, folder)) {
    if (isUri(path) || names.has(path)) continue;
    // What lies elsewhere keeps only its name, so the archive tells nothing of the sender's disk.
    const elsewhere = access === 'read' ? `data/${basename(path)}` : basename(path);
    const wanted = isWithin(folder, path) ? storedPath(folder, path) : elsewhere;
    const name = unusedName(wanted === '.' ? 'data' : wanted, (each) =>
      taken.has(each.toLowerCase()),
    );
    taken.add(name.toLowerCase());
    names.set(path, name);
    if (access === 'read')
      for (const entry of await listEntries(path, name)) data.set(entry.name, entry);
  }
  const text = formatPipeline(
    withPaths(source, folder, (use) => names.get(use.path) ?? use.stored),
  );
  const entries = [{ name: pipelineName, bytes: Buffer.byteLength(text) }, ...data.values()];
  refuseOversize(
    entries.length,
    entries.reduce((sum, entry) => sum + entry.bytes, 0),
  );
  return { text, entries };
}

export async function writePack({ text, entries }: PackPlan, path: string): Promise<void> {
  if (entries.some(({ source }) => source && isSameFile(source, path)))
    fail('overwrites-input', `The pipeline reads "${path}". Choose another name for the archive.`);
  const { ZipFile } = (await import('yazl')).default;
  await writeAtomically(path, (temporary) => {
    const zip = new ZipFile();
    const output = zip.outputStream as Readable;
    zip.on('error', (error: Error) =>
      output.destroy(new Error(`Packing failed: ${error.message}`)),
    );
    for (const { name, source } of entries) {
      if (source) zip.addFile(source, name, FILE_OPTIONS);
      else zip.addBuffer(Buffer.from(text), name, FILE_OPTIONS);
    }
    zip.end();
    return pipe(output, createWriteStream(temporary));
  });
}
