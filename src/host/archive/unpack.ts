import { createWriteStream } from 'node:fs';
import { mkdir, mkdtemp, open, rm, stat, statfs } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline as pipe } from 'node:stream/promises';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import type { Entry, Options, ZipFile } from 'yauzl';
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
const MACOS_METADATA = /^__MACOSX\/|(^|\/)\._/;

/** By its first bytes, whatever its name. */
export async function isArchive(path: string): Promise<boolean> {
  const found = await stat(path).catch(() => undefined);
  const file = found?.isFile() ? await open(path).catch(() => undefined) : undefined;
  const start = await file?.read(Buffer.alloc(2), 0, 2, 0).catch(() => undefined);
  await file?.close();
  return start?.buffer.toString() === 'PK';
}

/** yauzl itself refuses names that are absolute or contain "..". */
async function listFiles(zip: ZipFile): Promise<Entry[]> {
  refuseOversize(zip.entryCount, 0);
  const entries: Entry[] = [];
  await new Promise((resolve, reject) => {
    zip.on('end', resolve).on('error', reject);
    zip.on('entry', (entry: Entry) => {
      entries.push(entry);
      zip.readEntry();
    });
    zip.readEntry();
  });
  for (const { fileName, externalFileAttributes } of entries) {
    if (((externalFileAttributes >>> 16) & FILE_TYPE_BITS) === SYMBOLIC_LINK)
      throw new Error(`"${fileName}" is a link, which could lead anywhere`);
    if (process.platform === 'win32' && fileName.includes(':'))
      throw new Error(`Windows does not allow the name "${fileName}"`);
  }
  return entries.filter(
    ({ fileName }) => !fileName.endsWith('/') && !MACOS_METADATA.test(fileName),
  );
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

/** yauzl ends the stream with an error once an entry exceeds its stated size. */
async function extract(zip: ZipFile, entry: Entry, path: string): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  const source = await promisify<Entry, Readable>(zip.openReadStream.bind(zip))(entry);
  let checksum = 0;
  async function* updateChecksum(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    for await (const chunk of chunks) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
  }
  await pipe(source, updateChecksum, createWriteStream(path, { flags: 'wx' }));
  if (checksum !== entry.crc32) throw new Error(`"${entry.fileName}" in it is damaged`);
}

async function unpackInto(root: string, path: string): Promise<Unpacked> {
  const { default: yauzl } = await import('yauzl');
  const openZip = promisify<string, Options, ZipFile>(yauzl.open);
  const zip = await openZip(path, { lazyEntries: true, autoClose: false });
  try {
    const entries = await listFiles(zip);
    const bytes = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
    refuseOversize(entries.length, bytes);
    const { bavail, bsize } = await statfs(root);
    if (bytes > bavail * bsize) throw new Error('the disk has no room for its contents');
    const file = join(root, findPipeline(entries));
    for (const entry of entries) await extract(zip, entry, join(root, entry.fileName));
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
