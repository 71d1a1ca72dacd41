import { createWriteStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline as pipe } from 'node:stream/promises';
import { writeAtomically } from '../../engine/files/atomic';
import { isSameFile, listDatabaseLogs } from '../../engine/files/identity';
import { refuseLoggedTable } from '../../engine/files/many/choose';
import {
  DELTA_LOG,
  detectLoggedTable,
  listParts,
  type Listing,
  type Part,
} from '../../engine/files/parts';
import { isUri } from '../../engine/files/paths';
import { parsePattern } from '../../engine/files/patterns';
import { formatPipeline } from '../../engine/pipeline/format';
import type { Pipeline } from '../../shared/pipeline';
import { fail } from '../../shared/problems';
import type { PackEntry } from '../file-protocol';
import { isWithin, type Use } from '../files/access';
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

async function describeFile(source: string, name: string): Promise<PackEntry> {
  const found = await stat(source).catch(() => undefined);
  if (found?.isFile()) return { name, source, bytes: found.size };
  return fail('file-not-found', `"${source}" is missing, so it cannot be packed. Locate it first.`);
}

/** Of a Delta table only the log and the current files are packed: the others hold deleted rows. */
async function listPackedParts(listing: Listing): Promise<Part[]> {
  if (listing.pattern || detectLoggedTable(listing.folder) !== 'Delta') {
    refuseLoggedTable(listing);
    return listing.parts;
  }
  const { readSnapshot } = await import('../../engine/files/many/delta-log');
  const log = listing.parts.filter(({ name }) => name.startsWith(`${DELTA_LOG}/`));
  return [...log, ...(await readSnapshot(listing)).files];
}

/** `name` is that of the file, or of the folder that holds the parts. */
async function listEntries(source: string, name: string): Promise<PackEntry[]> {
  const listing = listParts(source);
  if (!listing?.parts.length) {
    const logs = listDatabaseLogs(source).map(({ path, suffix }) =>
      describeFile(path, name + suffix),
    );
    return Promise.all([describeFile(source, name), ...logs]);
  }
  const parts = await listPackedParts(listing);
  refuseOversize(parts.length, 0);
  return Promise.all(parts.map((part) => describeFile(part.path, `${name}/${part.name}`)));
}

/** What an archive of this pipeline would hold. It reads no data. */
export async function planPack(source: Pipeline, folder: string, stem: string): Promise<PackPlan> {
  const pipelineName = `${stem}.kindling`;
  const taken = new Set([pipelineName.toLowerCase()]);
  const names = new Map<string, string>();
  const data = new Map<string, PackEntry>();
  const uses = pathParams(source, folder).filter(({ path }) => !isUri(path));
  // A pattern gets a folder of its own, where no other file of the archive can match it.
  const isMoved = ({ path, access }: Use): boolean =>
    access === 'read' && (parsePattern(path) !== undefined || storedPath(folder, path) === '.');
  const kept = uses.filter((use) => !isMoved(use) && isWithin(folder, use.path));
  const topFolders = new Set(
    kept.map(({ path }) => storedPath(folder, path).split('/')[0].toLowerCase()),
  );
  const claimFolder = (wanted: string): string => {
    const name = unusedName(wanted, (each) => topFolders.has(each.toLowerCase()));
    topFolders.add(name.toLowerCase());
    return name;
  };
  const isDataRead = kept.some(({ path }) => storedPath(folder, path).toLowerCase() === 'data');
  const outside = isDataRead ? claimFolder('data') : 'data';
  if (uses.some((use) => !isMoved(use) && !kept.includes(use))) topFolders.add(outside);
  for (const use of uses) {
    const { path, access } = use;
    if (names.has(path)) continue;
    const pattern = isMoved(use) ? parsePattern(path) : undefined;
    const base = pattern?.folder ?? path;
    // What lies elsewhere keeps only its name, so the archive tells nothing of the sender's disk.
    const elsewhere = access === 'read' ? `${outside}/${basename(path)}` : basename(path);
    const wanted = kept.includes(use) ? storedPath(folder, path) : elsewhere;
    const name = isMoved(use)
      ? claimFolder(storedPath(folder, base) === '.' ? 'data' : basename(base) || 'data')
      : unusedName(wanted, (each) => taken.has(each.toLowerCase()));
    taken.add(name.toLowerCase());
    names.set(path, [name, ...(pattern?.steps ?? [])].join('/'));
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
