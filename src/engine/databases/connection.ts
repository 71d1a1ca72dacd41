import { resolve } from 'node:path';
import {
  formatHost,
  getDefaultTls,
  SERVER_KINDS,
  toVariableName,
  type DatabaseAddress,
  type ServerKind,
  type TlsMode,
} from '../../shared/connections';
import { ownValue } from '../../shared/json';
import { fail } from '../../shared/problems';

export interface DatabaseConnection extends DatabaseAddress {
  /** Null where the app could not keep it, so that it must be typed again. */
  password: string | null;
}

/** The connections that the app keeps, by `toVariableName`. Others come from the environment. */
export type Connections = Record<string, DatabaseConnection>;

const SCHEMES: Record<string, ServerKind> = {
  'postgres:': 'postgresql',
  'postgresql:': 'postgresql',
  'mysql:': 'mysql',
  'mariadb:': 'mysql',
};
const TLS_MODES: Record<string, TlsMode> = {
  disable: 'disable',
  require: 'verify-full',
  'verify-ca': 'verify-ca',
  'verify-full': 'verify-full',
};
const OPTIONS = ['sslmode', 'sslrootcert'];
const EXAMPLE = 'postgresql://USER:PASSWORD@HOST/DATABASE or mysql://USER:PASSWORD@HOST/DATABASE';

export function findAddressFault({ host, user, tls, caFile }: DatabaseAddress): string | undefined {
  if (!/^([\w.-]+|[\da-f]*:[\da-f]*:[\da-f:.]*)$/i.test(host))
    return 'Give the host as a name or an IP address, without a port.';
  if (user === '') return 'Give the user.';
  if (tls === 'verify-ca' && caFile === '')
    return 'To accept any host name, give the certificate of the authority that signed the server’s.';
  return undefined;
}

/** Its messages never repeat any part of the text, which holds a password. */
export function parseConnectionUrl(text: string, variable: string): DatabaseConnection {
  function refuse(remedy: string): never {
    return fail('bad-connection', `${variable} is not valid. ${remedy}`, { param: 'connection' });
  }
  const form = `Write it as ${EXAMPLE}, and percent-encode any of % / ? # in the password.`;
  function decode(part: string): string {
    try {
      return decodeURIComponent(part);
    } catch {
      return refuse(form);
    }
  }
  const url = URL.canParse(text) ? new URL(text) : refuse(form);
  const kind = ownValue(SCHEMES, url.protocol);
  // A bare / ? or # in the password ends the host early, and leaves the @ behind.
  if (!kind || url.hash !== '' || `${url.pathname}${url.search}`.includes('@')) refuse(form);
  if ([...url.searchParams.keys()].some((option) => !OPTIONS.includes(option)))
    refuse(`The only options are ${OPTIONS.join(' and ')}.`);
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const caFile = url.searchParams.get('sslrootcert');
  const mode = url.searchParams.get('sslmode') ?? (caFile ? 'verify-full' : getDefaultTls(host));
  const connection: DatabaseConnection = {
    kind,
    host,
    port: Number(url.port || SERVER_KINDS[kind].port),
    database: decode(url.pathname.slice(1)),
    user: decode(url.username),
    password: decode(url.password),
    tls: ownValue(TLS_MODES, mode) ?? refuse('Set sslmode to verify-full, verify-ca or disable.'),
    caFile: caFile ? resolve(caFile) : '',
  };
  const fault = findAddressFault(connection);
  return fault ? refuse(fault) : connection;
}

export function formatConnectionUrl(connection: DatabaseConnection): string {
  const { kind, user, password, database, tls, caFile } = connection;
  const login = [user, password ?? ''].map(encodeURIComponent).join(':');
  const options = new URLSearchParams({ sslmode: tls, ...(caFile && { sslrootcert: caFile }) });
  return `${kind}://${login}@${formatHost(connection)}/${encodeURIComponent(database)}?${options}`;
}

export function findConnection(name: string, kept: Connections = {}): DatabaseConnection {
  const details = { param: 'connection' };
  const variable = toVariableName(name);
  const connection = ownValue(kept, variable);
  if (connection?.password === null) {
    const remedy = 'Edit the connection, and type it again.';
    fail('password-needed', `The password of "${name}" is not stored. ${remedy}`, details);
  }
  if (connection) return connection;
  const url = process.env[variable]?.trim();
  if (url) return parseConnectionUrl(url, variable);
  return fail(
    'unknown-connection',
    process.versions.electron
      ? `This computer has no connection "${name}". Set it up, or choose another.`
      : `There is no connection "${name}". Set the environment variable ${variable} to ${EXAMPLE}.`,
    details,
  );
}
