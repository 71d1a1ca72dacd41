import { basename } from 'node:path';
import duckdb from '@duckdb/node-bindings';
import { fail, type Reporter } from '../../../shared/problems';
import type { TableEntry } from '../../databases/tables';
import { throwIfAborted, type RawConnection } from '../../sql/database';
import { findRoundedValue, selectExactly } from '../../sql/exact-columns';
import { readColumnBatches, readRows } from '../../sql/from-duckdb';
import { quoteName } from '../../sql/quote';
import { MAX_TABLE_BYTES } from '../../table/memory';
import { withNames } from '../names';
import { checkColumnCount, refuseDamaged, type OpenSource, type RawBatch } from '../source';
import { noteRounding } from '../stored-types';
import { openTable, type Extent } from './open-table';
import { createStandIn, type StandIn } from './stand-in';

/** A view is SQL that somebody else wrote, so it may reach no other file and no extension. */
const SETTINGS = {
  access_mode: 'READ_ONLY',
  autoinstall_known_extensions: 'false',
  autoload_known_extensions: 'false',
  temp_directory: '',
  memory_limit: `${Math.max(256, Math.floor(MAX_TABLE_BYTES / 2 ** 20))}MiB`,
  enable_external_access: 'false',
};
const LOCK = "SET TimeZone = 'UTC'; SET lock_configuration = true";
const LIST_TABLES = `SELECT schema_name, table_name, false AS is_view FROM system.duckdb_tables()
  UNION ALL SELECT schema_name, view_name, true FROM system.duckdb_views() WHERE NOT internal
  ORDER BY is_view, schema_name, table_name`;
const INTERRUPT_EVERY_MS = 50;

function openReadOnly(path: string): Promise<duckdb.Database> {
  const config = duckdb.create_config();
  for (const [name, value] of Object.entries(SETTINGS)) duckdb.set_config(config, name, value);
  return duckdb.open(path, config);
}

function refuse(error: unknown): never {
  const { message } = error as Error;
  if (/^Permission Error|disabled (by|through) configuration/.test(message)) {
    const remedy = 'Load those files themselves, or store the view as a table.';
    fail(
      'path-not-allowed',
      `This view reads other files, which Kindling does not allow. ${remedy}`,
      {
        param: 'table',
      },
    );
  }
  if (/^(Catalog|Binder|Conversion|Invalid Input|Out of Range) Error/.test(message))
    fail('bad-file', `This table cannot be read: ${message.split('\n')[0]}`, { param: 'table' });
  if (/encrypted/i.test(message))
    fail('bad-file', 'The database is encrypted. Export the table from it.', { param: 'path' });
  return refuseDamaged('a DuckDB database that this version can read', error);
}

/** The file is open only while it is read, so that its owner can go on writing to it. */
async function* withDatabase<T>(
  path: string,
  signal: AbortSignal | undefined,
  read: (connection: RawConnection) => AsyncIterable<T>,
): AsyncGenerator<T> {
  let standIn: StandIn | undefined;
  let database: duckdb.Database | undefined;
  let handle: duckdb.Connection | undefined;
  const timer = setInterval(() => {
    if (signal?.aborted && handle) duckdb.interrupt(handle);
  }, INTERRUPT_EVERY_MS);
  try {
    database = await openReadOnly(path).catch(async (error: Error) => {
      if (!/set lock|another process|already open/i.test(error.message)) throw error;
      // A notebook that has the file open locks all others out. Views may use the file's name.
      standIn = await createStandIn(path, basename(path), false);
      standIn.checkUnchanged();
      return openReadOnly(standIn.path);
    });
    handle = await duckdb.connect(database);
    await duckdb.query(handle, LOCK);
    yield* read({ duckdb, handle, signal });
  } catch (error) {
    throwIfAborted(signal);
    refuse(error);
  } finally {
    clearInterval(timer);
    if (handle) duckdb.disconnect_sync(handle);
    if (database) duckdb.close_sync(database);
    await standIn?.remove();
  }
}

async function* listTables(connection: RawConnection): AsyncGenerator<TableEntry> {
  for (const row of await readRows(connection, LIST_TABLES)) {
    const [schema, table] = row.map(String);
    const name = schema === 'main' ? table : `${schema}.${table}`;
    yield { name, schema, table, isView: row[2] === true };
  }
}

async function* readTable(
  connection: RawConnection,
  { schema, table }: TableEntry,
  { batchRows, maxRows }: Extent,
  reporter: Reporter,
): AsyncGenerator<RawBatch> {
  const [[catalog]] = await readRows(connection, 'SELECT current_database()');
  const whole = [String(catalog), schema, table].map(quoteName).join('.');
  const from = maxRows ? `(FROM ${whole} LIMIT ${maxRows})` : whole;
  const described = (await readRows(connection, `DESCRIBE FROM ${from}`)).map((row) =>
    row.map(String),
  );
  checkColumnCount(described.length);
  const selected: string[] = [];
  for (const [name, type] of described) {
    selected.push(await selectExactly(connection, from, name, type));
    const rounded = await findRoundedValue(connection, from, name, type);
    if (rounded !== undefined) noteRounding(name, rounded, reporter);
  }
  const names = described.map(([name]) => name);
  const sql = `SELECT ${selected.join(', ')} FROM ${from}`;
  for await (const { columns, rowCount } of readColumnBatches(connection, sql, batchRows))
    yield { columns: withNames(names, columns), rowCount };
}

export const openDuckdb: OpenSource = (path, options, context) =>
  openTable(
    {
      title: 'DuckDB',
      tables: withDatabase(path, context.signal, listTables),
      read: (table, extent) =>
        withDatabase(path, context.signal, (connection) =>
          readTable(connection, table, extent, context),
        ),
    },
    options.table,
    context,
  );
