import { stat } from 'node:fs/promises';
import { fail } from '../../../shared/problems';
import { detectLayout, LAYOUT_ROWS } from '../cells/layout';
import { countNamedColumns, resolveNames } from '../names';
import {
  retryOnReadAgain,
  type Layout,
  type RawBatch,
  type ReadContext,
  type ReadOptions,
  type Source,
} from '../source';
import { TextFile } from '../text-file';
import { MIN_PARALLEL_BYTES, readCsvBatches, type CsvTable } from './batches';
import { MAX_CHUNK_BYTES } from './chunks';
import { detectDialect, hasSepLine, QUOTES } from './dialect';
import { readFirstRows } from './first-rows';
import { findNumberColumns, findUsedMarkers } from './number-columns';

const HEAD_CHARACTERS = 2 ** 16;
const SAMPLE = { rows: LAYOUT_ROWS, chunkRows: Infinity, chunkBytes: 3 * 2 ** 16, isSample: true };

async function detectTable(
  file: TextFile,
  options: ReadOptions,
  context: ReadContext,
): Promise<{ table: CsvTable; layout: Layout }> {
  const { skipRows: given } = options;
  const head = await file.head(HEAD_CHARACTERS, (given ?? 0) + 4 * LAYOUT_ROWS);
  const { text } = head;
  const body = hasSepLine(text) || !given ? text : text.split('\n').slice(given).join('\n');
  const dialect = detectDialect(body, options, context);
  const rows = readFirstRows(head, dialect, given ?? Number(hasSepLine(text)), LAYOUT_ROWS);
  if (rows.length === 0 && !head.isWhole)
    fail('cell-too-long', 'The first row of the file is too long to be a row of a table.');
  const layout = detectLayout(rows, options, context);
  const below = rows.filter(({ line }) => line > layout.skipRows);
  const data = below.slice(layout.headerRows);
  // R writes the names of the rows without a heading above them.
  const hasRowNames =
    layout.header &&
    data.length > 1 &&
    text.startsWith('"') &&
    data.every(({ cells }) => cells.length === layout.headings.length + 1 && cells.at(-1) !== '');
  if (hasRowNames) layout.headings.unshift('');
  const room = layout.headings.length;
  const used = data.map(({ cells }) => cells.slice(0, room).findLastIndex(Boolean) + 1);
  const width = countNamedColumns(
    layout,
    Math.max(1, ...used, Math.min(room, options.names?.length ?? 0)),
  );
  const names = resolveNames(layout, width, options, context);
  const table: CsvTable = {
    ...{ file, dialect, names },
    skipLines: below.slice(0, layout.headerRows).at(-1)?.lastLine ?? layout.skipRows,
    numbers: findNumberColumns(data, names, dialect.delimiter, options),
    markers: findUsedMarkers(data),
    // A last column without a name may be empty at first, like a separator at the end of each line.
    widen({ cells, filled }) {
      if (cells === 0 || cells > room || filled <= table.names.length || options.names?.length)
        return false;
      table.names = resolveNames(layout, filled, options, context);
      table.numbers = table.names.map((_, column) => table.numbers[column]);
      return true;
    },
  };
  return { table, layout };
}

export async function openCsv(
  path: string,
  options: ReadOptions,
  context: ReadContext,
): Promise<Source> {
  if ((await stat(path)).size >= MIN_PARALLEL_BYTES) context.pool?.warmUp?.();
  const file = new TextFile(path, options.encoding, context);
  const { table, layout } = await detectTable(file, options, context);

  async function readSample(): Promise<RawBatch & { isWhole: boolean }> {
    const batches = readCsvBatches(table, SAMPLE, options, context);
    const { columns, rowCount, isLast } = (await batches.next()).value;
    await batches.return(undefined);
    return { columns, rowCount, isWhole: isLast };
  }

  return {
    get detected() {
      const { delimiter, escape } = table.dialect;
      const { header, headerRows, skipRows } = layout;
      const [quote] = Object.entries(QUOTES).find(([, sign]) => sign === table.dialect.quote) ?? [];
      const rows = { header, ...(header && { headerRows }), skipRows };
      return { encoding: file.encoding, delimiter, quote: quote ?? 'none', escape, ...rows };
    },
    sample: () => retryOnReadAgain(readSample),
    batches: (rows) =>
      readCsvBatches(
        table,
        { rows, chunkRows: rows, chunkBytes: MAX_CHUNK_BYTES },
        options,
        context,
      ),
  };
}
