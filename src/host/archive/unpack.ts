import { mkdir, mkdtemp, open, rm, stat, statfs } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Entry, ZipFile } from 'yauzl';
import { extractEntry, listZippedFiles, openZip } from '../../engine/files/zip';
import { readPipeline } from '../../engine/pipeline/read-file';
import type { Pipeline } from '../../shared/pipeline';
import { fail, ProblemError } from '../../shared/problems';
import { formatNames } from '../../shared/wording';
import { refuseOversize } from './size';

export interface Unpacked {
  pipeline: Pipeline;
  /** What its paths are relative to. */
  folder: string;
  /** The new folder that holds it all, for the caller to remove. */
  root: string;
}

const FILE_TYPE_BITS = 0o170000;
const SYMBOLIC_LINK = 0o120000;

/** By its first bytes, whatever its name. */
export async function isArchive(path: string): Promise<boolean> {
  const found = await stat(path).catch(() => undefined);
  const file = found?.isFile() ? await open(path).catch(() => undefined) : undefined;
  const start = await file?.read(Buffer.alloc(2), 0, 2, 0).catch(() => undefined);
  await file?.close();
  return start?.buffer.toString() === 'PK';
}

async function listFiles(zip: ZipFile): Promise<Entry[]> {
  refuseOversize(zip.entryCount, 0);
  const entries = await listZippedFiles(zip);
  for (const { fileName, externalFileAttributes } of entries) {
    if (((externalFileAttributes >>> 16) & FILE_TYPE_BITS) === SYMBOLIC_LINK)
      throw new Error(`"${fileName}" is a link, which could lead anywhere`);
    if (process.platform === 'win32' && fileName.includes(':'))
      throw new Error(`Windows does not allow the name "${fileName}"`);
  }
  return entries;
}

/** An archive made by hand may hold its pipeline inside a folder. */
function findPipeline(entries: Entry[]): string {
  const names = entries.map((entry) => entry.fileName).filter((name) => name.endsWith('.kindling'));
  const depth = (name: string): number => name.split('/').length;
  const least = Math.min(...names.map(depth));
  const topmost = names.filter((name) => depth(name) === least);
  if (topmost.length === 0) throw new Error('it holds no .kindling file');
  if (topmost.length > 1) throw new Error(`it holds several pipelines, ${formatNames(topmost)}`);
  return topmost[0];
}

/** A zip file without a pipeline is data. One that cannot be listed is left to `unpack` to refuse. */
export async function isZippedData(path: string): Promise<boolean> {
  const zip = await openZip(path).catch(() => undefined);
  const entries = zip && (await listFiles(zip).catch(() => undefined));
  zip?.close();
  return entries?.every(({ fileName }) => !fileName.endsWith('.kindling')) ?? false;
}

async function unpackInto(root: string, path: string): Promise<Unpacked> {
  const zip = await openZip(path);
  try {
    const entries = await listFiles(zip);
    const bytes = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
    refuseOversize(entries.length, bytes);
    const { bavail, bsize } = await statfs(root);
    if (bytes > bavail * bsize) throw new Error('the disk has no room for its contents');
    const file = join(root, findPipeline(entries));
    for (const entry of entries) {
      const target = join(root, entry.fileName);
      await mkdir(dirname(target), { recursive: true });
      await extractEntry(zip, entry, target);
    }
    return { pipeline: await readPipeline(file), folder: dirname(file), root };
  } finally {
    zip.close();
  }
}

function describeError({ message, code }: NodeJS.ErrnoException): string {
  const [, escaping] = /^(?:invalid relative|absolute) path: (.*)/s.exec(message) ?? [];
  if (escaping) return `"${escaping}" in it would be written outside its folder`;
  if (/central directory/i.test(message)) return 'it is incomplete or is not a ZIP file';
  return code === 'EEXIST' ? 'two files in it have the same name' : message;
}

/** Unpacks an archive into a new folder under `parent`. One that is refused leaves nothing. */
export async function unpack(path: string, parent: string): Promise<Unpacked> {
  await mkdir(parent, { recursive: true });
  const root = await mkdtemp(join(parent, 'kindling-'));
  try {
    return await unpackInto(root, path);
  } catch (error) {
    await rm(root, { recursive: true, force: true });
    if (error instanceof ProblemError) throw error;
    const cause = describeError(error as NodeJS.ErrnoException);
    return fail('bad-archive', `The archive "${basename(path)}" cannot be opened: ${cause}.`);
  }
}
