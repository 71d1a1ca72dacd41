import { formatHost } from '../../shared/connections';
import { Cancelled, fail, ProblemError } from '../../shared/problems';
import type { DatabaseConnection } from './connection';
import { ServerError } from './driver';
import { refuseWrite } from './statement';

const MAX_CAUSE_LENGTH = 400;
const MIN_SECRET_LENGTH = 4;
const details = { param: 'connection' };

function describeCause(error: Error, { password }: DatabaseConnection): string {
  // Where a name has several addresses, Node reports each of their errors and no message.
  const { message } = error instanceof AggregateError ? (error.errors[0] as Error) : error;
  const isSecret = password !== null && password.length >= MIN_SECRET_LENGTH;
  const text = isSecret ? message.replaceAll(password, '***') : message;
  return text.slice(0, MAX_CAUSE_LENGTH).replace(/[.\s]*$/, '');
}

function isOurs(error: unknown): boolean {
  return error instanceof ProblemError || error instanceof Cancelled || error instanceof RangeError;
}

export function refuseConnection(error: Error, connection: DatabaseConnection): never {
  if (isOurs(error)) throw error;
  const [host, cause] = [formatHost(connection), describeCause(error, connection)];
  if (error instanceof ServerError || cause.startsWith('SASL')) {
    const remedy = 'Check the user, the password, the database and the encryption.';
    fail('database-refused', `${host} refused the login: ${cause}. ${remedy}`, details);
  }
  if (/does not support (SSL|secure)/.test(cause)) {
    const remedy = 'If you trust the network, turn encryption off (sslmode=disable).';
    fail('bad-certificate', `${host} does not offer encryption. ${remedy}`, details);
  }
  if (/certificate|altnames|cert's/i.test(cause)) {
    const remedy = /altnames|cert's/.test(cause)
      ? 'Use the host name that is on the certificate.'
      : 'If your own authority signed it, give that authority’s certificate (sslrootcert).';
    const message = `The certificate of ${host} cannot be trusted: ${cause}. ${remedy}`;
    fail('bad-certificate', message, details);
  }
  const remedy = 'Check the kind of database, the host, the port, and any firewall or VPN.';
  return fail(
    'database-unreachable',
    `No database answers at ${host} (${cause}). ${remedy}`,
    details,
  );
}

/** `query` is the user's own, if there is one. */
export function refuseRead(error: Error, connection: DatabaseConnection, query?: string): never {
  if (isOurs(error)) throw error;
  const cause = describeCause(error, connection);
  if (!(error instanceof ServerError) || /^(08|57P)/.test(error.state)) {
    const message = `The connection to ${formatHost(connection)} was lost (${cause}). No rows were kept. Run again.`;
    fail('connection-lost', message);
  }
  if (error.state === '25006' || /multiple commands|data-modifying|SELECT \.\.\. INTO/.test(cause))
    refuseWrite();
  const { position } = error;
  const start = [...(query ?? '')].slice(0, position).join('').length;
  const word = /^[\w.]*/.exec(query?.slice(start) ?? '')?.[0] ?? '';
  const span: [number, number] = [start, start + word.length];
  return fail('query-failed', `The database says: ${cause}.`.replace(/\?\.$/, '?'), {
    param: query === undefined ? 'table' : 'query',
    ...(query !== undefined && position !== undefined && { span }),
  });
}
