import { existsSync } from 'node:fs';
import sqlite, { type Database } from 'node-sqlite3-wasm';
import { fail } from '../../../shared/problems';
import { ColumnReader } from '../../databases/column-reader';
import type { TableEntry } from '../../databases/tables';
import { quoteName } from '../../sql/quote';
import { checkBuilders } from '../../table/builders';
import { readFirstBytes } from '../format';
import { deduplicateNames, withNames } from '../names';
import {
  refuseDamaged,
  type OpenSource,
  type RawBatch,
  type ReadContext,
  type ReadOptions,
} from '../source';
import { openTable, type Extent } from './open-table';
import { typeColumns, type DeclaredColumn } from './sqlite-types';
import { createStandIn } from './stand-in';

/** The library has no shared memory, and reads a write-ahead log only with an exclusive lock. */
const SETTINGS = `PRAGMA locking_mode = EXCLUSIVE; PRAGMA trusted_schema = OFF;
  PRAGMA temp_store = MEMORY; PRAGMA query_only = ON`;
const LIST_TABLES = `SELECT name, type FROM sqlite_schema
  WHERE type IN ('table', 'view') AND name NOT GLOB 'sqlite_*' ORDER BY type, rowid`;
const LIST_COLUMNS = 'SELECT name, type FROM pragma_table_xinfo(?) WHERE hidden <> 1';
const ENCODING_BYTE = 59;
const UTF8 = 1;
const ROWS_BETWEEN_CHECKS = 2000;

function refuse(error: unknown): never {
  const { message } = error as Error;
  if (!/^(no such|unsafe use|access to)/.test(message)) refuseDamaged('SQLite', error);
  return fail('bad-file', `This table needs something that is not in the file (${message}).`, {
    param: 'table',
  });
}

/** Refuses what the library would misread. */
async function checkReadable(path: string): Promise<void> {
  const details = { param: 'path' };
  // The file itself then holds changes that were never committed, and the library does not undo them.
  const journal = `${path}-journal`;
  if (existsSync(journal) && (await readFirstBytes(journal))[0] !== 0) {
    const remedy =
      'Wait for the program that is writing. If it crashed, open the file once with it or with sqlite3.';
    fail('cannot-read', `The database has an unfinished write. ${remedy}`, details);
  }
  if ((await readFirstBytes(path))[ENCODING_BYTE] > UTF8) {
    const message =
      'The database stores its text as UTF-16, which Kindling cannot read. Export the table as CSV.';
    fail('unsupported-format', message, details);
  }
}

/** The library locks a file by making a folder beside it, so it is given a stand-in. */
async function* withDatabase<T>(
  path: string,
  read: (database: Database) => Iterable<T>,
): AsyncGenerator<T> {
  const standIn = await createStandIn(path, 'data', true);
  let database: Database | undefined;
  try {
    await checkReadable(standIn.path);
    database = new sqlite.Database(standIn.path, { readOnly: true });
    database.exec(SETTINGS);
    for (const value of read(database)) {
      standIn.checkUnchanged();
      yield value;
    }
  } catch (error) {
    standIn.checkUnchanged();
    refuse(error);
  } finally {
    database?.close();
    await standIn.remove();
  }
}

function* listTables(database: Database): Generator<TableEntry> {
  for (const { name, type } of database.all(LIST_TABLES))
    yield { name: String(name), schema: 'main', table: String(name), isView: type === 'view' };
}

function* readBatches(
  database: Database,
  { table, isView }: TableEntry,
  { batchRows, maxRows }: Extent,
  options: ReadOptions,
  context: ReadContext,
): Generator<RawBatch> {
  const declared = database.all(LIST_COLUMNS, table) as unknown as DeclaredColumn[];
  // An index would change the order of the rows.
  const whole = `${quoteName(table)}${isView ? '' : ' NOT INDEXED'}`;
  const from = maxRows ? `(SELECT * FROM ${whole} LIMIT ${maxRows})` : whole;
  const columns = typeColumns(database, from, declared, options, context);
  const names = deduplicateNames(
    columns.map(({ name }) => name),
    context,
  );
  const decoder = new TextDecoder();
  const keys = columns.map((_, i) => `c${i}`);
  const start = (): ColumnReader[] => columns.map(({ name, kind }) => new ColumnReader(name, kind));
  let [readers, rowCount] = [start(), 0];
  const finish = (): RawBatch => {
    const data = readers.map((reader) => reader.finish(context));
    return { columns: withNames(names, data), rowCount };
  };
  const selected = columns.map(({ sql }, i) => `${sql} AS ${keys[i]}`);
  const statement = database.prepare(`SELECT ${selected.join(', ')} FROM ${from}`);
  try {
    for (const row of statement.iterate()) {
      if (rowCount >= batchRows) {
        yield finish();
        [readers, rowCount] = [start(), 0];
      }
      for (let i = 0; i < keys.length; i++) {
        const value = row[keys[i]];
        readers[i].push(value instanceof Uint8Array ? decoder.decode(value) : (value as string));
      }
      if (++rowCount % ROWS_BETWEEN_CHECKS !== 0) continue;
      context.checkCancelled?.();
      checkBuilders(readers);
    }
  } finally {
    statement.finalize();
  }
  yield finish();
}

export const openSqlite: OpenSource = (path, options, context) =>
  openTable(
    {
      title: 'SQLite',
      tables: withDatabase(path, listTables),
      read: (table, extent) =>
        withDatabase(path, (database) => readBatches(database, table, extent, options, context)),
    },
    options.table,
    context,
  );
