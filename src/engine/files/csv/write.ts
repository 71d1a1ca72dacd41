import { singleThreadPool, type TaskGroup } from '../../threads/thread-pool';
import type { Sheet, Writer } from '../sheet';
import { excerpt, type FileData } from '../source';
import { writeText } from '../text-file';
import { formatRows, TextEscaper, type FormatJob, type FormattedRows } from './format-rows';
import { LINE_FEED } from './wasm';

/** A block's cells and its text fit the processor's cache. */
const BLOCK_CELLS = 2 ** 16;
/** Fewer are written in less time than a thread takes to start. */
const MIN_PARALLEL_CELLS = 1_500_000;

/** Without the lineage, which other threads have no use for. */
function stripColumn(data: FileData): FileData {
  const { type, rows } = data;
  return type === 'text'
    ? { type, rows, codes: data.codes, dictionary: data.dictionary }
    : { type, rows, values: data.values, exact: data.exact };
}

function createJobs({ columns: full, rowCount }: Sheet): FormatJob[] {
  const columns = full.map(stripColumn);
  const rows = Math.ceil(BLOCK_CELLS / columns.length);
  return Array.from({ length: Math.ceil(rowCount / rows) }, (_, block) => ({
    columns,
    start: block * rows,
    end: Math.min(rowCount, (block + 1) * rows),
  }));
}

/** Load drops rows of empty cells from the end of a file, unless the last starts with "". */
function markEmptyLastRow(bytes: Uint8Array, width: number): Uint8Array {
  const start = bytes.subarray(0, -1).lastIndexOf(LINE_FEED) + 1;
  const isEmpty =
    bytes.length - start === width &&
    bytes.subarray(start, -1).every((byte) => byte === bytes[start] && (byte === 9 || byte === 44));
  if (!isEmpty) return bytes;
  return Buffer.concat([bytes.subarray(0, start), Buffer.from('""'), bytes.subarray(start)]);
}

export const writeCsv: Writer = async (path, sheets, { name, spreadsheetSafe }, context) => {
  const format = { delimiter: /\.(tsv|tab)(\.gz)?$/i.test(name) ? '\t' : ',', spreadsheetSafe };
  const escaper = new TextEscaper(format);
  const alone = singleThreadPool({ checkCancelled: () => context.checkCancelled?.() });
  let group: TaskGroup<FormatJob, FormattedRows> | undefined;
  async function* chunks(): AsyncGenerator<Uint8Array> {
    let held: Uint8Array = Buffer.alloc(0);
    let width = 0;
    for await (const sheet of sheets) {
      if (!group) {
        width = sheet.names.length;
        const isLarge = width * sheet.rowCount >= MIN_PARALLEL_CELLS;
        group = ((isLarge && context.pool) || alone).open(formatRows, format);
        const names = sheet.names.map((text) => escaper.escape(text));
        held = Buffer.from(`${names.join(format.delimiter)}\n`);
      }
      // With a listener, this thread pauses between jobs, and so can write the sheet before.
      for (const { bytes, guarded } of await group.map(createJobs(sheet), () => undefined)) {
        yield held;
        held = bytes;
        escaper.guarded ??= guarded;
      }
    }
    yield markEmptyLastRow(held, width);
  }
  await writeText(path, name, chunks()).finally(() => group?.close());
  if (escaper.guarded === undefined) return;
  context.note(
    'guarded-formula',
    `Text such as ${excerpt(escaper.guarded)} got a leading apostrophe, so that spreadsheets do not evaluate it.`,
    { param: 'spreadsheetSafe' },
  );
};
