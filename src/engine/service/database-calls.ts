import { createReporter, type Problem } from '../../shared/problems';
import { findConnection, type Connections } from '../databases/connection';
import type { TableEntry } from '../databases/tables';
import type { DatabaseParams } from '../nodes/io/database-reading';
import { summarizeColumns, type ColumnSummary } from '../pipeline/check';
import { getFirstRows } from '../table/cells';
import { toSchema } from '../table/schema';
import type { Cell, Schema } from '../table/types';
import type { CallContext } from '../threads/channel';

export interface DatabasePreview {
  columns: ColumnSummary[];
  rows: Cell[][];
  /** Whether these are all the rows. */
  isWhole: boolean;
  problems: Problem[];
}

const PREVIEW_ROWS = 50;
const PREVIEW_CHARACTERS = 200;

const shorten = (cell: Cell): Cell =>
  typeof cell === 'string' ? cell.slice(0, PREVIEW_CHARACTERS) : cell;

/** What a window asks of a database, outside any run. */
export const databaseHandlers = {
  async listTables(
    { name, connections }: { name: string; connections: Connections },
    { signal }: CallContext,
  ): Promise<TableEntry[]> {
    const { listTables } = await import('../databases/read');
    return listTables(findConnection(name, connections), signal);
  },

  async previewDatabase(
    { params, connections }: { params: DatabaseParams; connections: Connections },
    { signal }: CallContext,
  ): Promise<{ preview: DatabasePreview; schema: Schema }> {
    const { readDatabase } = await import('../nodes/io/database-reading');
    const problems: Problem[] = [];
    const context = { ...createReporter(problems), connections, signal, maxRows: PREVIEW_ROWS + 1 };
    const table = await readDatabase(params, context);
    const preview = {
      columns: summarizeColumns(table),
      rows: getFirstRows(table, PREVIEW_ROWS).map((row) => row.map(shorten)),
      isWhole: table.rowCount <= PREVIEW_ROWS,
      problems,
    };
    return { preview, schema: toSchema(table) };
  },
};
