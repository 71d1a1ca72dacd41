import { fail, type Reporter } from '../../../shared/problems';
import { formatNames } from '../../../shared/wording';
import { findTable, type TableEntry } from '../../databases/tables';
import { takeOnlyBatch, type RawBatch, type Source } from '../source';

export interface Extent {
  batchRows: number;
  maxRows?: number;
}

interface DatabaseFile {
  title: string;
  tables: AsyncIterable<TableEntry>;
  read(table: TableEntry, extent: Extent): AsyncIterable<RawBatch>;
}

const SAMPLE_ROWS = 100;

/** The table that was asked for, or else the first one. */
export async function openTable(
  file: DatabaseFile,
  wanted: string | undefined,
  reporter: Reporter,
): Promise<Source> {
  const tables: TableEntry[] = [];
  for await (const table of file.tables) tables.push(table);
  if (tables.length === 0) fail('empty-file', 'The database has no tables.', { param: 'path' });
  const names = tables.map(({ name }) => name);
  const chosen = wanted === undefined ? tables[0] : findTable(tables, wanted);
  if (wanted === undefined && tables.length > 1) {
    reporter.note(
      'chosen-part',
      `The table "${chosen.name}" is read. The database also has ${formatNames(names.slice(1))}.`,
      { param: 'table' },
    );
  }
  return {
    detected: { table: chosen.name, tables: names },
    isTyped: true,
    mayWiden: true,
    obstacle: `a ${file.title} file`,
    async sample() {
      const extent = { batchRows: Infinity, maxRows: SAMPLE_ROWS };
      const batch = await takeOnlyBatch(file.read(chosen, extent));
      return { ...batch, isWhole: batch.rowCount < SAMPLE_ROWS };
    },
    batches: (batchRows) => file.read(chosen, { batchRows }),
  };
}
