import { join } from 'node:path';
import mysql from 'mysql2/promise';
import pg from 'pg';

if (!process.env.KINDLING_TEST_DATABASES) throw new Error('Run "npm run test:databases".');

export const SERVERS = JSON.parse(process.env.KINDLING_TEST_DATABASES);
export const KINDS = ['postgresql', 'mysql'];
const DATABASES = { postgresql: 'postgres', mysql: 'shop' };
export const AUTHORITY = join(SERVERS.folder, 'authority.pem');

export function buildUrl(kind, changes = {}) {
  const { host, port, user, password, options } = {
    ...SERVERS,
    port: SERVERS.ports[kind],
    options: {},
    ...changes,
  };
  const login = `${user}:${encodeURIComponent(password)}`;
  return `${kind}://${login}@${host}:${port}/${DATABASES[kind]}?${new URLSearchParams(options)}`;
}

/** Runs statements with all privileges, and gives the rows of a single one. */
export async function administer(kind, sql) {
  const { host, user, password, ports } = SERVERS;
  const login = { host, user, password, port: ports[kind], database: DATABASES[kind] };
  const client =
    kind === 'mysql'
      ? await mysql.createConnection({ ...login, multipleStatements: true })
      : new pg.Client(login);
  try {
    if (kind === 'mysql') return (await client.query(sql))[0];
    await client.connect();
    return (await client.query(sql)).rows;
  } finally {
    await client.end();
  }
}

/** A table of the numbers from 1, in a column `n`. */
export const countTo = (kind, last) =>
  kind === 'mysql'
    ? `(SELECT seq AS n FROM seq_1_to_${last}) AS numbers`
    : `generate_series(1, ${last}) AS numbers(n)`;
