export type ServerKind = 'postgresql' | 'mysql';

/** Named as in PostgreSQL. No mode encrypts without checking the certificate. */
export type TlsMode = 'verify-full' | 'verify-ca' | 'disable';

/** Where a database is. It is a setting of the app or of the environment, never of a pipeline. */
export interface DatabaseAddress {
  kind: ServerKind;
  host: string;
  port: number;
  database: string;
  user: string;
  tls: TlsMode;
  /** A PEM file of the authorities to trust instead of the usual ones; may be empty. */
  caFile: string;
}

export const SERVER_KINDS: Record<ServerKind, { title: string; port: number }> = {
  postgresql: { title: 'PostgreSQL', port: 5432 },
  mysql: { title: 'MySQL or MariaDB', port: 3306 },
};

/** No address fits this, so a password cannot get into a pipeline as the name of a connection. */
export const CONNECTION_NAME = /^[A-Za-z0-9][\w -]{0,59}$/;
export const CONNECTION_NAME_RULE = 'up to 60 letters from A to Z, digits, spaces, - and _';

export const VARIABLE_PREFIX = 'KINDLING_DB_';

/** The environment variable of a connection. Two names with one variable are one connection. */
export function toVariableName(name: string): string {
  return VARIABLE_PREFIX + name.toUpperCase().replace(/\W/g, '_');
}

/** Traffic to this computer itself needs no encryption, and its servers seldom have a certificate. */
export function getDefaultTls(host: string): TlsMode {
  return /^(localhost|127(\.\d+){3}|::1)$/i.test(host) ? 'disable' : 'verify-full';
}

export function formatHost({ host, port }: DatabaseAddress): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}
