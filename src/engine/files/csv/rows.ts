import { CsvError, Parser } from 'csv-parse';
import { LIMITS } from '../../../shared/limits';
import { fail } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { isBlank, type Row } from '../cells/layout';
import { countLineEnds } from '../text-file';
import type { Dialect } from './dialect';

type Chunks = AsyncIterable<string> | Iterable<string>;

const MAX_ROW_BYTES = 2 * LIMITS.cellBytes;
const PIECE_BYTES = 4096;

export async function* skipLines(chunks: Chunks, count: number): AsyncGenerator<string> {
  let left = count;
  for await (const chunk of chunks) {
    let start = 0;
    for (; left > 0 && chunk.includes('\n', start); left--) start = chunk.indexOf('\n', start) + 1;
    if (left === 0) yield chunk.slice(start);
  }
}

/** Columns that are lined up with spaces get one space between them. */
async function* collapseSpaces(chunks: Chunks): AsyncGenerator<string> {
  const compact = (text: string): string =>
    text
      .replace(/"[^"]*"|[ \t]+/g, (match) => (match[0] === '"' ? match : ' '))
      .replace(/^ | $/gm, '');
  let rest = '';
  for await (const chunk of chunks) {
    const end = chunk.lastIndexOf('\n') + 1;
    if (end > 0) yield compact(rest + chunk.slice(0, end));
    rest = (end > 0 ? '' : rest) + chunk.slice(end);
  }
  yield compact(rest);
}

function refuse(error: unknown, line: number): never {
  if (!(error instanceof CsvError)) throw error;
  if (error.code === 'CSV_MAX_RECORD_SIZE') {
    const limit = pluralize(MAX_ROW_BYTES / 2 ** 20, 'MB', 'MB');
    fail(
      'cell-too-long',
      `The row at line ${line} is longer than the limit of ${limit}. Look for a quote that is never closed.`,
    );
  }
  const fault =
    error.code === 'CSV_QUOTE_NOT_CLOSED'
      ? 'a quote that is never closed'
      : 'text after a closing quote';
  return fail(
    'malformed-row',
    `Line ${line} has ${fault}. Fix the file, or read quotes as ordinary text.`,
    {
      fix: { kind: 'set-param', label: 'Read quotes as text', param: 'quote', value: 'none' },
    },
  );
}

/**
 * The rows, without blank lines, a few at a time, with unquoted cells trimmed. This is far slower than
 * DuckDB, but starts at once, knows each row's line and takes rows of any length.
 */
export async function* parseRows(
  chunks: Chunks,
  { delimiter, quote, escape }: Dialect,
  skipRows: number,
  isWhole = true,
): AsyncGenerator<Row[]> {
  let line = skipRows + 1;
  let rows: Row[] = [];
  const parser = new Parser({
    delimiter,
    quote: quote || null,
    escape: escape || null,
    record_delimiter: '\n',
    trim: true,
    relax_quotes: true,
    relax_column_count: true,
    max_record_size: MAX_ROW_BYTES,
    on_record(cells: string[]) {
      if (cells.length > 1 || !isBlank(cells)) rows.push({ line, cells });
      line += cells.reduce((count, cell) => count + countLineEnds(cell), 1);
      return null;
    },
  });
  parser.on('error', () => undefined);
  const body = skipLines(chunks, skipRows);
  let error: unknown;
  for await (const chunk of delimiter === ' ' ? collapseSpaces(body) : body) {
    const bytes = Buffer.from(chunk);
    for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
      const piece = bytes.subarray(start, start + PIECE_BYTES);
      error = await new Promise((resolve) => parser.write(piece, resolve));
      yield rows;
      if (error) refuse(error, line);
      rows = [];
    }
  }
  if (!isWhole) return;
  error = await new Promise((resolve) => parser.end(resolve));
  yield rows;
  if (error) refuse(error, line);
}
