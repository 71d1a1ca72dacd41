import { setImmediate } from 'node:timers/promises';
import { fail, silentReporter } from '../../../shared/problems';
import { throwIfAborted } from '../../sql/database';
import type { Table } from '../../table/types';
import { writeAtomically } from '../atomic';
import { formatToWrite } from '../format';
import { rememberSaved } from '../saved-steps';
import { splitIntoSheets, type Sheet, type Writer } from '../sheet';
import type { Format, ReadContext } from '../source';

export interface SaveOptions {
  /** By the file's name unless given. */
  format?: Format;
  spreadsheetSafe?: boolean;
}

const WRITERS: Record<Format, () => Promise<Writer>> = {
  csv: async () => (await import('../csv/write')).writeCsv,
  json: async () => (await import('../formats/write-json')).writeJson,
  jsonl: async () => (await import('../formats/write-json')).writeJsonLines,
  excel: async () => (await import('../formats/write-excel')).writeExcel,
  parquet: async () => (await import('../parquet/write')).writeParquet,
  arrow: async () => (await import('../formats/write-arrow')).writeArrow,
};

/** Columnar files and threads gain from large groups of rows, and strings from small ones. */
const CELLS_AT_A_TIME = { large: 4_000_000, small: 200_000 };

/**
 * Writes tables with the same columns as one file, and gives the number of rows. The file appears
 * whole or not at all. Memory stays bounded for every format but Excel and Arrow.
 */
export async function writeBatches(
  path: string,
  batches: AsyncIterable<Table> | Iterable<Table>,
  { format: given, spreadsheetSafe = true }: SaveOptions,
  context: ReadContext = silentReporter,
): Promise<number> {
  const format = formatToWrite(path, given);
  const cells = CELLS_AT_A_TIME[['parquet', 'arrow', 'csv'].includes(format) ? 'large' : 'small'];
  let last: Table | undefined;
  let rowCount = 0;
  async function* sheets(): AsyncGenerator<Sheet> {
    for await (const table of batches) {
      last = table;
      for (const sheet of splitIntoSheets(table, cells, context)) {
        if (sheet.names.length === 0)
          fail('empty-table', 'A table without columns cannot be saved.');
        await setImmediate();
        context.checkCancelled?.();
        throwIfAborted(context.signal);
        yield sheet;
        rowCount += sheet.rowCount;
        if (Array.isArray(batches))
          context.progress?.(rowCount / Math.max(1, rowCount, table.rowCount));
      }
    }
  }
  const write = await WRITERS[format]();
  await writeAtomically(path, (temporary) =>
    write(temporary, sheets(), { name: path, spreadsheetSafe }, context),
  );
  await rememberSaved(path, last?.columns ?? []);
  return rowCount;
}
