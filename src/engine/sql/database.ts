import type * as Bindings from '@duckdb/node-bindings';
import { Cancelled } from '../../shared/problems';
import { MAX_TABLE_BYTES } from '../table/memory';

/**
 * `files` and `scans` run only SQL that Kindling wrote, the latter with one thread for each query.
 * Whatever a user wrote runs on `locked`.
 */
export type DatabaseKind = 'files' | 'scans' | 'locked';

/** A connection at the level of DuckDB's C interface, which loads far faster than its wrapper. */
export interface RawConnection {
  duckdb: typeof Bindings;
  handle: Bindings.Connection;
  signal?: AbortSignal;
}

const SETTINGS = {
  autoinstall_known_extensions: 'false',
  autoload_known_extensions: 'false',
  allow_community_extensions: 'false',
  // Spilling would write into the working folder.
  temp_directory: '',
  memory_limit: `${Math.max(256, Math.floor(MAX_TABLE_BYTES / 2 ** 20))}MiB`,
};

/** The same sums, order of groups and times on every computer, and x / 0 missing as on Spark. */
const USER_SQL_SETTINGS = `SET threads = 1; SET GLOBAL TimeZone = 'UTC';
  SET GLOBAL ieee_floating_point_ops = false`;
const LOCKS = 'SET enable_external_access = false; SET lock_configuration = true';
const INTERRUPT_EVERY_MS = 20;

const databases = new Map<DatabaseKind, Promise<Bindings.Database>>();

async function loadBindings(): Promise<typeof Bindings> {
  return (await import('@duckdb/node-bindings')).default;
}

async function openDatabase(kind: DatabaseKind): Promise<Bindings.Database> {
  const duckdb = await loadBindings();
  const config = duckdb.create_config();
  for (const [name, value] of Object.entries(SETTINGS)) duckdb.set_config(config, name, value);
  if (kind === 'scans') duckdb.set_config(config, 'threads', '1');
  const database = await duckdb.open(':memory:', config);
  if (kind === 'locked') {
    const connection = await duckdb.connect(database);
    await duckdb.query(connection, `${USER_SQL_SETTINGS}; ${LOCKS}`);
    duckdb.disconnect_sync(connection);
  }
  return database;
}

/** The caller must `close` it. Until then, aborting the signal interrupts its query. */
export async function connect(
  kind: DatabaseKind,
  signal?: AbortSignal,
): Promise<RawConnection & { close(): void }> {
  const database = databases.get(kind) ?? openDatabase(kind);
  databases.set(kind, database);
  const duckdb = await loadBindings();
  const handle = await duckdb.connect(await database);
  let timer: NodeJS.Timeout | undefined;
  // An interrupt that falls between two statements is forgotten, so it is repeated.
  const interrupt = (): void => {
    duckdb.interrupt(handle);
    timer = setInterval(() => duckdb.interrupt(handle), INTERRUPT_EVERY_MS);
  };
  signal?.addEventListener('abort', interrupt, { once: true });
  const close = (): void => {
    signal?.removeEventListener('abort', interrupt);
    clearInterval(timer);
    duckdb.disconnect_sync(handle);
  };
  return { duckdb, handle, signal, close };
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new Cancelled();
}

/** Runs `work` on a connection of its own, whose temporary tables end with it. */
export async function withConnection<T>(
  kind: DatabaseKind,
  signal: AbortSignal | undefined,
  work: (connection: RawConnection) => Promise<T>,
): Promise<T> {
  const connection = await connect(kind, signal);
  try {
    throwIfAborted(signal);
    return await work(connection);
  } catch (error) {
    throwIfAborted(signal);
    throw error;
  } finally {
    connection.close();
  }
}
