import { fail, type Reporter } from '../../shared/problems';
import { checkBuilders } from '../table/builders';
import type { NumericData, TextData } from '../table/types';
import { ColumnReader, type Value } from './column-reader';
import type { DatabaseConnection } from './connection';
import type { RowReceiver } from './driver';
import { buildSelect, withSession, type Selection } from './session';
import type { TableEntry } from './tables';

export interface Rows {
  /** As the server gives them, so they may repeat. */
  names: string[];
  columns: (NumericData | TextData)[];
  rowCount: number;
}

export interface RowsContext extends Reporter {
  signal: AbortSignal;
  maxRows?: number;
  /** Called now and then with the number of rows so far. It may throw to stop the read. */
  onRows?(count: number): void;
}

const ROWS_BETWEEN_CHECKS = 500;

export function listTables(
  connection: DatabaseConnection,
  signal: AbortSignal,
): Promise<TableEntry[]> {
  return withSession(connection, { signal }, (session) => session.listTables());
}

/** The rows go straight into columns as they arrive. A read that breaks off gives none of them. */
export async function readRows(
  connection: DatabaseConnection,
  selection: Selection,
  context: RowsContext,
): Promise<Rows> {
  const { signal, maxRows = Infinity } = context;
  let names: string[] = [];
  let readers: ColumnReader[] = [];
  let rowCount = 0;
  const receive: RowReceiver = (columns) => {
    if (columns.length === 0) fail('empty-table', 'The result has no columns.');
    names = columns.map(({ name }) => name);
    readers = columns.map(({ name, kind }) => new ColumnReader(name, kind));
    return (row) => {
      for (let i = 0; i < columns.length; i++) {
        const { convert } = columns[i];
        readers[i].push(convert && row[i] !== null ? convert(row[i] as never) : (row[i] as Value));
      }
      if (++rowCount % ROWS_BETWEEN_CHECKS !== 0) return;
      checkBuilders(readers);
      context.onRows?.(rowCount);
    };
  };
  await withSession(connection, { signal, query: selection.query }, async (session) =>
    session.read(await buildSelect(session, selection), maxRows, receive),
  );
  return { names, columns: readers.map((reader) => reader.finish(context)), rowCount };
}
