import { statfs } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { Entry } from 'yauzl';
import { LIMITS } from '../../../shared/limits';
import { fail, ProblemError } from '../../../shared/problems';
import { didYouMean, formatNames, pluralize } from '../../../shared/wording';
import { throwIfAborted } from '../../sql/database';
import { isHidden } from '../patterns';
import { makeScratch } from '../scratch';
import {
  overrideSource,
  refuseDamaged,
  type OpenedSource,
  type ReadContext,
  type ReadOptions,
} from '../source';
import { extractEntry, listZippedFiles, openZip } from '../zip';
import { findDataFiles } from './choose';

/** Workbooks are zip files too: Excel's, OpenDocument's and those of Numbers. */
const WORKBOOK_ENTRY = /^(xl\/workbook\.(xml|bin)|content\.xml|Index\/Document\.iwa)$/i;
/** A preview of lines of text needs only their start. This is more than it ever looks at. */
const PREVIEW_BYTES = 2 ** 24;
const LINES = /\.(csv|tsv|tab|txt|data|dat|psv|jsonl|ndjson)$/i;
const DEFLATE = 8;

const details = { param: 'path' };

function chooseEntry(entries: Entry[], wanted: string | undefined, context: ReadContext): Entry {
  const files = entries
    .map((entry) => ({ name: entry.fileName, entry }))
    .filter(({ name }) => name === wanted || !isHidden(basename(name)));
  const names = files.map(({ name }) => name);
  if (wanted !== undefined) {
    const hint = didYouMean(wanted, names) || ` It holds ${formatNames(names)}.`;
    return (
      files.find(({ name }) => name === wanted)?.entry ??
      fail('bad-parameter', `The zip file holds no "${wanted}".${hint}`, { param: 'entry' })
    );
  }
  if (names.includes('[Content_Types].xml'))
    fail(
      'bad-file',
      'This is an Office document, but not a workbook. Copy its table into one.',
      details,
    );
  const data = files.length === 1 ? files : findDataFiles(files);
  if (data.length === 0) {
    const contents = names.length > 0 ? `, only ${formatNames(names)}` : '';
    fail('bad-file', `The zip file holds no data file${contents}.`, details);
  }
  const [{ name, entry }] = data;
  if (data.length > 1) {
    fail(
      'several-files',
      `The zip file holds ${formatNames(data.map((file) => file.name))}. Choose one, or unzip it and load the folder.`,
      {
        param: 'entry',
        fix: { kind: 'set-param', label: `Read "${name}"`, param: 'entry', value: name },
      },
    );
  }
  if (files.length > 1) {
    const others = formatNames(names.filter((other) => other !== name));
    context.note('chosen-part', `"${name}" is read. The zip file also holds ${others}.`, {
      param: 'entry',
    });
  }
  return entry;
}

async function checkEntry(entry: Entry, bytes: number, folder: string): Promise<void> {
  if (entry.isEncrypted())
    fail('bad-file', 'The zip file has a password. Unzip it first.', details);
  if (![0, DEFLATE].includes(entry.compressionMethod))
    fail(
      'unsupported-format',
      'The zip file uses another compression than Deflate. Unzip it first.',
      details,
    );
  if (entry.uncompressedSize > LIMITS.archiveBytes) {
    const limit = pluralize(Math.round(LIMITS.archiveBytes / 2 ** 30), 'GB', 'GB');
    fail('too-large', `"${entry.fileName}" unzips to more than ${limit}. Unzip it first.`, details);
  }
  const { bavail, bsize } = await statfs(folder);
  if (bytes > bavail * bsize)
    fail('cannot-read', `The temporary folder has no room to unzip "${entry.fileName}".`, details);
}

/**
 * Opens the data file in a zip file from a temporary copy, which `close` removes. Gives undefined
 * for a workbook.
 */
export async function openZipped(
  path: string,
  openCopy: (copy: string) => Promise<OpenedSource>,
  { entry: wanted, isPreview }: ReadOptions & { isPreview: boolean },
  context: ReadContext,
): Promise<OpenedSource | undefined> {
  const scratch = await makeScratch();
  let copy = scratch.folder;
  let result: OpenedSource | undefined;
  try {
    const zip = await openZip(path);
    try {
      const entries = await listZippedFiles(zip);
      if (entries.some(({ fileName }) => WORKBOOK_ENTRY.test(fileName))) return undefined;
      const entry = chooseEntry(entries, wanted, context);
      const maxBytes = isPreview && LINES.test(entry.fileName) ? PREVIEW_BYTES : Infinity;
      await checkEntry(entry, Math.min(maxBytes, entry.uncompressedSize), scratch.folder);
      copy = join(scratch.folder, `data${/(\.\w{1,10}){0,2}$/.exec(entry.fileName)?.[0]}`);
      await extractEntry(zip, entry, copy, { maxBytes, signal: context.signal });
    } finally {
      zip.close();
    }
    const { format, source } = await openCopy(copy);
    const close = async (): Promise<void> => {
      await source.close?.();
      await scratch.remove();
    };
    return (result = { format, source: overrideSource(source, { close, obstacle: 'a zip file' }) });
  } catch (error) {
    throwIfAborted(context.signal);
    if (error instanceof ProblemError)
      throw new ProblemError({ ...error.problem, message: error.message.replaceAll(copy, path) });
    // The reader of workbooks is more lenient, and has its own message.
    return /\.zip$/i.test(path) ? refuseDamaged('a zip file', error) : undefined;
  } finally {
    if (!result) await scratch.remove();
  }
}
