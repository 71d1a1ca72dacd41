import { readFile } from 'node:fs/promises';
import { fail } from '../../shared/problems';
import type { ColumnKind, Value } from './column-reader';
import type { DatabaseConnection } from './connection';
import type { TableEntry } from './tables';

export interface ResultColumn {
  name: string;
  kind: ColumnKind;
  /** Turns what the driver gives, other than null, into what `ColumnReader` takes. */
  convert?(value: never): Value;
  /** For Spark: SQL for the same value as text, given the quoted name. Absent where there is none. */
  toText?(column: string): string;
}

/** Gets the columns of a result, and returns the function that gets each row. */
export type RowReceiver = (columns: ResultColumn[]) => (row: unknown[]) => void;

/** One connection to a server, in one read-only transaction. */
export interface Session {
  open(): Promise<void>;
  quote(name: string): string;
  listTables(): Promise<TableEntry[]>;
  /** The columns of the primary key. */
  listKeys(table: TableEntry): Promise<string[]>;
  /** Resolves only after the last row, or `maxRows` of them. With 0 the query is not run. */
  read(sql: string, maxRows: number, receive: RowReceiver): Promise<void>;
  /** The statement that, on another connection, stops this one's query. Known once it is open. */
  getCancelStatement(): string | undefined;
  execute(sql: string): Promise<unknown>;
  /** Ends the connection without waiting for the server, and fails whatever is still pending. */
  close(): void;
}

/** The contents of `caFile`, if there is one. */
export type CreateSession = (connection: DatabaseConnection, ca?: string) => Session;

/** An error that the server sent, as opposed to one of the network. */
export class ServerError extends Error {
  constructor(
    message: string,
    /** The standard five characters of SQLSTATE. */
    readonly state: string,
    /** Where the mistake is in the query, in characters. */
    readonly position?: number,
  ) {
    super(message);
  }
}

export const CONNECT_TIMEOUT_MS = 15_000;
/** Probing an idle connection finds out about a network that has silently gone. */
export const KEEP_ALIVE_MS = 20_000;

export async function readAuthority({
  tls,
  caFile,
}: DatabaseConnection): Promise<string | undefined> {
  if (tls === 'disable' || caFile === '') return undefined;
  const text = await readFile(caFile, 'latin1').catch(() => '');
  if (text.includes('-----BEGIN CERTIFICATE-----')) return text;
  return fail('bad-certificate', `"${caFile}" is not a readable certificate in PEM format.`, {
    param: 'connection',
  });
}
