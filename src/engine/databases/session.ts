import { Cancelled } from '../../shared/problems';
import type { DatabaseConnection } from './connection';
import { readAuthority, type CreateSession, type Session } from './driver';
import { refuseConnection, refuseRead } from './errors';
import { checkSelect } from './statement';
import { findTable } from './tables';

/** What to read: one of the two. */
export interface Selection {
  table?: string;
  query?: string;
}

async function loadDriver({ kind }: DatabaseConnection): Promise<CreateSession> {
  if (kind === 'mysql') return (await import('./mysql')).createMysqlSession;
  return (await import('./postgres')).createPostgresSession;
}

/** A server does not notice a closed connection until it has rows to send. */
async function stopQuery(statement: string, other: Session): Promise<void> {
  try {
    await other.open();
    await other.execute(statement);
  } catch {
    // The server then stops at its first row.
  } finally {
    other.close();
  }
}

/** Runs `work` on a connection of its own, and turns every failure into a problem. */
export async function withSession<T>(
  connection: DatabaseConnection,
  { signal, query }: { signal: AbortSignal; query?: string },
  work: (session: Session) => Promise<T>,
): Promise<T> {
  if (query !== undefined) checkSelect(query);
  const [createSession, ca] = await Promise.all([
    loadDriver(connection),
    readAuthority(connection),
  ]);
  if (signal.aborted) throw new Cancelled();
  const session = createSession(connection, ca);
  let cancel = (): void => undefined;
  const cancelled = new Promise<never>((_, reject) => (cancel = () => reject(new Cancelled())));
  signal.addEventListener('abort', cancel);
  const openAndWork = async (): Promise<T> => {
    await session.open().catch((error: Error) => refuseConnection(error, connection));
    return work(session).catch((error: Error) => refuseRead(error, connection, query));
  };
  try {
    return await Promise.race([openAndWork(), cancelled]);
  } catch (error) {
    const statement = error instanceof Cancelled && session.getCancelStatement();
    if (statement) await stopQuery(statement, createSession(connection, ca));
    throw error;
  } finally {
    signal.removeEventListener('abort', cancel);
    session.close();
  }
}

/** A table is read in the order of its primary key, so that a split of it repeats. */
export async function buildSelect(session: Session, { table, query }: Selection): Promise<string> {
  if (query !== undefined) return checkSelect(query);
  const entry = findTable(await session.listTables(), table ?? '');
  const keys = (await session.listKeys(entry)).map(session.quote);
  const order = keys.length > 0 ? ` ORDER BY ${keys.join(', ')}` : '';
  return `SELECT * FROM ${session.quote(entry.schema)}.${session.quote(entry.table)}${order}`;
}
