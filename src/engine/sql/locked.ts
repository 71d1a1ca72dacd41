import { withConnection, type RawConnection } from './database';

/** Runs `work` where SQL can reach no file and no setting. Its tables end with it. */
export function withLocked<T>(
  signal: AbortSignal | undefined,
  work: (connection: RawConnection) => Promise<T>,
): Promise<T> {
  return withConnection('locked', signal, work);
}

/** The cause in one of DuckDB's messages, without the error type and the quoted SQL. */
export function parseErrorCause(error: unknown): string | undefined {
  const message = error instanceof Error ? error.message : '';
  const [, kind, cause] = /\b([A-Z][A-Za-z ]*) Error: (.*)/.exec(message) ?? [];
  return kind === 'Out of Memory' ? undefined : cause?.replace(/[.!]*$/, '.');
}
