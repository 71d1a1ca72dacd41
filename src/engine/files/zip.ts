import { createWriteStream } from 'node:fs';
import type { Readable } from 'node:stream';
import { pipeline as pipe } from 'node:stream/promises';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import type { Entry, Options, ZipFile } from 'yauzl';

const MACOS_METADATA = /^__MACOSX\/|(^|\/)\._/;

/** The caller must `close` it. */
export async function openZip(path: string): Promise<ZipFile> {
  const { default: yauzl } = await import('yauzl');
  return promisify<string, Options, ZipFile>(yauzl.open)(path, {
    lazyEntries: true,
    autoClose: false,
  });
}

/** Without folders. yauzl itself refuses names that are absolute or contain "..". */
export async function listZippedFiles(zip: ZipFile): Promise<Entry[]> {
  const entries: Entry[] = [];
  await new Promise((resolve, reject) => {
    zip.on('end', resolve).on('error', reject);
    zip.on('entry', (entry: Entry) => {
      entries.push(entry);
      zip.readEntry();
    });
    zip.readEntry();
  });
  return entries.filter(
    ({ fileName }) => !fileName.endsWith('/') && !MACOS_METADATA.test(fileName),
  );
}

/**
 * Writes an entry to a new file, stopping soon after `maxBytes`. yauzl ends the stream with an error
 * once an entry exceeds its stated size.
 */
export async function extractEntry(
  zip: ZipFile,
  entry: Entry,
  path: string,
  { maxBytes = Infinity, signal }: { maxBytes?: number; signal?: AbortSignal } = {},
): Promise<void> {
  const source = await promisify<Entry, Readable>(zip.openReadStream.bind(zip))(entry);
  async function* readChecked(): AsyncIterable<Buffer> {
    let [checksum, bytes] = [0, 0];
    for await (const chunk of source as AsyncIterable<Buffer>) {
      checksum = crc32(chunk, checksum);
      yield chunk;
      if ((bytes += chunk.length) > maxBytes) return;
    }
    if (checksum !== entry.crc32) throw new Error(`"${entry.fileName}" in it is damaged`);
  }
  await pipe(readChecked, createWriteStream(path, { flags: 'wx' }), { signal });
}
