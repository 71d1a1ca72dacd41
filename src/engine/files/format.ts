import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { fail } from '../../shared/problems';
import { isUri } from './paths';
import type { Format, ReadFormat } from './source';

export const FORMATS: Record<Format, string> = {
  csv: 'CSV or other separated text',
  excel: 'Excel',
  parquet: 'Parquet',
  json: 'JSON',
  jsonl: 'JSON Lines',
  arrow: 'Arrow',
};

export const READ_FORMATS: Record<ReadFormat, string> = {
  ...FORMATS,
  sqlite: 'SQLite',
  duckdb: 'DuckDB',
};

const FORMAT_OF_EXTENSION: [RegExp, Format][] = [
  [/\.(csv|tsv|tab|txt|data|dat|psv)(\.gz)?$/i, 'csv'],
  [/\.(jsonl|ndjson)(\.gz)?$/i, 'jsonl'],
  [/\.json(\.gz)?$/i, 'json'],
  [/\.(xlsx|xlsm|xlsb|xls|ods)$/i, 'excel'],
  [/\.(parquet|pq)$/i, 'parquet'],
  [/\.(arrows?|feather|ipc)$/i, 'arrow'],
];

/** By the first bytes in hexadecimal, which take precedence over the name. */
const FORMAT_OF_SIGNATURE: [RegExp, ReadFormat][] = [
  [/^53514c69746520666f726d6174203300/, 'sqlite'],
  [/^.{16}4455434b.{4}0000/, 'duckdb'],
  [/^5041523115/, 'parquet'],
  [/^(4152524f57310000|ffffffff)/, 'arrow'],
  [/^(504b0304|d0cf11e0)/, 'excel'],
];

const GZIP_SIGNATURE = '1f8b';

const EXPORT_IT = 'Export it as Parquet or CSV.';
const UNPACK_IT = 'Unpack it first. Only gzip and zip are read directly.';

/** Valid files that Kindling does not read, by their first bytes as Latin-1. */
const FOREIGN_FORMATS: [start: string | RegExp, what: string, remedy: string][] = [
  ['Obj\x01', 'an Avro file', EXPORT_IT],
  [/^ORC[^ -~\r\n\t]/, 'an ORC file', EXPORT_IT],
  ['FEA1\0', 'a Feather file of version 1', 'Save it as version 2.'],
  ['\x89HDF', 'an HDF5 file', EXPORT_IT],
  [/^\$FL[23]@/, 'an SPSS file', EXPORT_IT],
  ['<stata_dta>', 'a Stata file', EXPORT_IT],
  [`${'\0'.repeat(12)}\xc2\xea\x81\x60`, 'a SAS file', EXPORT_IT],
  [/^BZh\d1AY&SY/, 'compressed with bzip2', UNPACK_IT],
  ['\xfd7zXZ', 'compressed with xz', UNPACK_IT],
  ['\x28\xb5\x2f\xfd', 'compressed with Zstandard', UNPACK_IT],
  ['7z\xbc\xaf', 'compressed with 7-Zip', UNPACK_IT],
  ['Rar!\x1a', 'compressed with RAR', UNPACK_IT],
];

function refuseForeignFormat(path: string, bytes: Buffer): void {
  const head = bytes.toString('latin1');
  const [, what, remedy] = /\.(tar|tar\.gz|tgz)$/i.test(path)
    ? ['', 'a tar archive', UNPACK_IT]
    : (FOREIGN_FORMATS.find(([start]) =>
        typeof start === 'string' ? head.startsWith(start) : start.test(head),
      ) ?? []);
  if (what)
    fail('unsupported-format', `"${path}" is ${what}, which Kindling does not read. ${remedy}`, {
      param: 'path',
    });
}

export function detectFormatByName(path: string): Format | undefined {
  return FORMAT_OF_EXTENSION.find(([pattern]) => pattern.test(path))?.[1];
}

/** The format of a file to be saved: the given one, else the one of its extension. */
export function formatToWrite(path: string, given?: Format): Format {
  const details = { param: 'path' };
  if (isUri(path))
    fail('cannot-write', `"${path}" is not a local file. Only Spark can write it.`, details);
  const format = given ?? detectFormatByName(path);
  if (!format || (!given && /\.(xls|xlsb|xlsm|ods)$/i.test(path))) {
    const endings = '.csv, .tsv, .parquet, .xlsx, .jsonl, .json or .arrow';
    fail('bad-parameter', `End the name with ${endings}, or choose a format.`, details);
  }
  return format;
}

function refuseUnreadable(path: string, error: unknown): never {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === 'ENOENT' || code === 'ENOTDIR') {
    fail('file-not-found', `There is no file "${path}".`, { param: 'path' });
  }
  const cause =
    code === 'EACCES' || code === 'EPERM' ? 'there is no permission to read it' : message;
  return fail('cannot-read', `"${path}" cannot be read: ${cause}.`, { param: 'path' });
}

export async function readFirstBytes(path: string): Promise<Buffer> {
  const file = await open(path).catch((error) => refuseUnreadable(path, error));
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(64), 0, 64, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

export async function isGzipped(path: string): Promise<boolean> {
  return (await readFirstBytes(path)).toString('hex').startsWith(GZIP_SIGNATURE);
}

export async function isZipped(path: string): Promise<boolean> {
  return /^504b(0304|0506)/.test((await readFirstBytes(path)).toString('hex'));
}

/** Also fails clearly where there is nothing to read. */
export async function detectFormat(path: string, given?: ReadFormat): Promise<ReadFormat> {
  const details = { param: 'path' };
  if (isUri(path))
    fail('file-not-found', `"${path}" is not a local file. Only Spark can read it.`, details);
  const found = await stat(path).catch((error) => refuseUnreadable(path, error));
  if (!found.isFile()) fail('cannot-read', `"${path}" is not an ordinary file.`, details);
  if (found.size === 0) fail('empty-file', `"${path}" is empty.`, details);
  const bytes = await readFirstBytes(path);
  refuseForeignFormat(path, bytes);
  const signed = FORMAT_OF_SIGNATURE.find(([pattern]) => pattern.test(bytes.toString('hex')))?.[1];
  const named = detectFormatByName(path);
  const text = bytes.toString().trimStart();
  // Many programs export text under an Excel name, and others a web page, which Excel's reader takes.
  const isMisnamedText = named === 'excel' && !signed && !/^<|\0/.test(text);
  const unnamed = /^(\[\s*)?\{\s*"/.test(text) ? 'json' : 'csv';
  return given ?? signed ?? (isMisnamedText ? undefined : named) ?? unnamed;
}

/** The file's content, unpacked if it is gzipped. */
export async function* streamBytes(path: string): AsyncGenerator<Buffer> {
  const gunzip =
    (await isGzipped(path)) && (await import('node:zlib')).createGunzip({ chunkSize: 2 ** 16 });
  const file = createReadStream(path);
  try {
    yield* gunzip ? pipeline(file, gunzip, () => undefined) : file;
  } catch (error) {
    refuseUnreadable(path, error);
  }
}
