import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { findConnection } from '../../src/engine/databases/connection';
import { listTables, readRows } from '../../src/engine/databases/read';
import { Cancelled, silentReporter } from '../../src/shared/problems';
import { kindling } from '../support/engine';
import { runNodes, scratchFolder } from '../support/run';
import { administer, AUTHORITY, buildUrl, countTo, KINDS, SERVERS } from './servers';
import { createTypesTable, getExpectedColumns, listColumns } from './types';

afterEach(() => vi.unstubAllEnvs());

async function read(url, params) {
  vi.stubEnv('KINDLING_DB_MY_SHOP', url);
  const node = { id: 'db', type: 'database', params: { connection: 'My shop', ...params } };
  const { db } = (await runNodes([node])).nodes;
  return { ...db, table: db.tables.table, codes: db.problems.map(({ code }) => code) };
}

function useConnection(kind) {
  vi.stubEnv('KINDLING_DB_SHOP', buildUrl(kind));
  return findConnection('shop');
}

/** Passes traffic on to a server, and closes both ends after that many bytes of its reply. */
async function startRelay(kind, { host = SERVERS.host, bytes = Infinity, how = 'end' }) {
  const relay = createServer((client) => {
    const server = connect(SERVERS.ports[kind], SERVERS.host);
    let left = bytes;
    client.on('error', () => undefined).on('close', () => server.destroy());
    client.pipe(server).on('error', () => undefined);
    server.on('data', (data) => {
      client.write(data.subarray(0, Math.min(left, data.length)));
      if ((left -= data.length) > 0) return;
      server.destroy();
      client[how]();
    });
  }).listen(0, host);
  await once(relay, 'listening');
  onTestFinished(() => void relay.close());
  return { host, port: relay.address().port };
}

describe.each(KINDS)('%s', (kind) => {
  const url = buildUrl(kind);
  const isMysql = kind === 'mysql';
  const sleep = (mark) => `SELECT ${isMysql ? 'sleep' : 'pg_sleep'}(60) AS ${mark}`;
  const findRunning = (mark) =>
    administer(
      kind,
      isMysql
        ? `SELECT id FROM information_schema.processlist WHERE info = '${sleep(mark)}'`
        : "SELECT pid AS id FROM pg_stat_activity WHERE wait_event = 'PgSleep'",
    );

  beforeAll(async () => {
    await createTypesTable(kind, 'every_type');
    const body = 'BEGIN DELETE FROM kept; RETURN 1; END';
    await administer(
      kind,
      `DROP TABLE IF EXISTS kept; CREATE TABLE kept (n int); INSERT INTO kept VALUES (1), (2);
       CREATE OR REPLACE VIEW ids AS SELECT id FROM every_type;
       CREATE OR REPLACE FUNCTION wipe() RETURNS int ${isMysql ? body : `LANGUAGE plpgsql AS '${body}'`}`,
    );
  });

  test('every common type arrives exactly, in the order of the key', async () => {
    const { table, problems } = await read(url, { table: 'every_type' });
    expect(problems).toMatchObject([
      { code: 'read-as-missing', message: expect.stringContaining('endless') },
    ]);
    expect(listColumns(table)).toEqual(getExpectedColumns(kind));
  });

  test('a decimal that a number cannot hold is named', async () => {
    const query = 'SELECT CAST(12345678901234567.89 AS decimal(20,2)) AS total';
    expect((await read(url, { query })).problems).toMatchObject([
      { code: 'lost-digits', message: expect.stringContaining('12345678901234567.89') },
    ]);
  });

  test('a query may have comments, a semicolon, repeated names and no rows', async () => {
    const query = "-- note\n/* a */ SELECT n, n, ';' AS mark FROM kept WHERE n > 5; -- done";
    const { table, codes } = await read(url, { query });
    expect(listColumns(table)).toEqual({ n: ['integer'], n_2: ['integer'], mark: ['text'] });
    expect(codes).toEqual(['renamed-column']);
  });

  test('lists tables and views, and suggests the nearest name', async () => {
    const tables = await listTables(useConnection(kind), new AbortController().signal);
    expect(tables).toContainEqual(expect.objectContaining({ name: 'kept', isView: false }));
    expect(tables).toContainEqual(expect.objectContaining({ name: 'ids', isView: true }));
    expect((await read(url, { table: 'KEPT' })).table.rows).toBe(2);
    expect((await read(url, { table: 'kepd' })).problems[0].message).toContain('mean "kept"');
    expect((await read(url, { table: 'kept WHERE n = 1' })).codes).toEqual(['unknown-table']);
  });

  test('streams many rows, and stops early for a preview', async () => {
    const query = `SELECT n FROM ${countTo(kind, 30_000)} LIMIT 25000`;
    const counts = [];
    const context = { ...silentReporter, signal: new AbortController().signal };
    const onRows = (count) => counts.push(count);
    const { columns } = await readRows(useConnection(kind), { query }, { ...context, onRows });
    expect(columns[0].values.reduce((sum, n) => sum + n)).toBe((25_000 * 25_001) / 2);
    expect(counts.length).toBeGreaterThan(10);
    const first = await readRows(useConnection(kind), { query }, { ...context, maxRows: 3 });
    expect([...first.columns[0].values]).toEqual([1, 2, 3]);
  });

  test('nothing is written, although the user may write', async () => {
    const file = join(SERVERS.folder, 'written.txt');
    const own = isMysql
      ? [`SELECT 1 INTO OUTFILE '${file}'`, '/*!DELETE FROM kept RETURNING*/ (SELECT 1)']
      : [
          'WITH gone AS (DELETE FROM kept RETURNING n) SELECT * FROM gone',
          'SELECT 1 INTO copied',
          `COPY kept TO '${file}'`,
        ];
    for (const query of ['DELETE FROM kept', 'DROP TABLE kept', 'SELECT wipe()', ...own])
      expect((await read(url, { query })).codes, query).toEqual(['write-refused']);
    const several = await read(url, { query: 'SELECT 1; COMMIT; DELETE FROM kept' });
    expect(several.codes).toEqual([isMysql ? 'query-failed' : 'write-refused']);
    expect(await administer(kind, 'SELECT n FROM kept')).toHaveLength(2);
    expect(existsSync(file)).toBe(false);
  });

  test('a mistake in a query is given in the server’s words', async () => {
    const [problem] = (await read(url, { query: 'SELECT nope FROM kept' })).problems;
    expect(problem).toMatchObject({ code: 'query-failed', param: 'query' });
    expect(problem.message).toContain('nope');
    expect(problem.span).toEqual(isMysql ? undefined : [7, 11]);
  });

  test.each(['not the password', ''])('the password "%s" is refused', async (password) => {
    const { codes, problems } = await read(buildUrl(kind, { password }), { table: 'kept' });
    expect(codes).toEqual(['database-refused']);
    expect(problems[0].message).not.toContain('not the password');
  });

  test('a certificate must come from a trusted authority, and name the host', async () => {
    const query = isMysql
      ? "SELECT variable_value LIKE 'TLS%' AS safe FROM information_schema.session_status WHERE variable_name = 'SSL_VERSION'"
      : 'SELECT ssl::int AS safe FROM pg_stat_ssl WHERE pid = pg_backend_pid()';
    const attempt = async (options, changes = {}) => {
      const { table, codes } = await read(buildUrl(kind, { options, ...changes }), { query });
      return table ? Number(table.head[0][0]) : codes[0];
    };
    const sslrootcert = AUTHORITY;
    const stranger = join(SERVERS.folder, 'stranger.pem');
    const otherHost = await startRelay(kind, { host: '127.0.0.2' });
    expect(await attempt({ sslrootcert })).toBe(1);
    expect(await attempt({ sslmode: 'disable' })).toBe(0);
    expect(await attempt({ sslmode: 'require' })).toBe('bad-certificate');
    expect(await attempt({ sslrootcert: stranger })).toBe('bad-certificate');
    expect(await attempt({ sslrootcert: stranger, sslmode: 'verify-ca' })).toBe('bad-certificate');
    expect(await attempt({ sslrootcert }, otherHost)).toBe('bad-certificate');
    expect(await attempt({ sslrootcert, sslmode: 'verify-ca' }, otherHost)).toBe(1);
  });

  test('cancel stops the query on the server', async () => {
    const controller = new AbortController();
    const context = { ...silentReporter, signal: controller.signal };
    const reading = readRows(useConnection(kind), { query: sleep('cancelled') }, context);
    await expect.poll(() => findRunning('cancelled'), { timeout: 20_000 }).toHaveLength(1);
    controller.abort();
    await expect(reading).rejects.toThrow(Cancelled);
    await expect.poll(() => findRunning('cancelled'), { timeout: 3000 }).toHaveLength(0);
  });

  test.each(['end', 'resetAndDestroy'])('a connection lost by %s gives no table', async (how) => {
    const relay = await startRelay(kind, { bytes: 200_000, how });
    const query = `SELECT n FROM ${countTo(kind, 100_000)}`;
    const outcome = await read(buildUrl(kind, relay), { query });
    expect(outcome).toMatchObject({
      status: 'failed',
      table: undefined,
      codes: ['connection-lost'],
    });
  });

  test('a connection that the server ends gives no table', async () => {
    const reading = read(url, { query: sleep('killed') });
    await expect.poll(() => findRunning('killed'), { timeout: 20_000 }).toHaveLength(1);
    const [{ id }] = await findRunning('killed');
    await administer(kind, isMysql ? `KILL ${id}` : `SELECT pg_terminate_backend(${id})`);
    expect(await reading).toMatchObject({ table: undefined, codes: ['connection-lost'] });
  });

  test('an error after many rows gives no table', async () => {
    const query = `SELECT (SELECT k.n FROM kept k WHERE k.n = 1 OR numbers.n > 9000) FROM ${countTo(kind, 10_000)}`;
    expect(await read(url, { query })).toMatchObject({ table: undefined, codes: ['query-failed'] });
  });

  test('a server that hangs up at once is unreachable', async () => {
    const relay = await startRelay(kind, { bytes: 0 });
    expect((await read(buildUrl(kind, relay), { table: 'kept' })).codes).toEqual([
      'database-unreachable',
    ]);
  });

  test('the built command line reads, and nothing that it writes has the password', () => {
    const cwd = scratchFolder();
    const nodes = [{ id: 'db', type: 'database', params: { connection: 'shop', table: 'kept' } }];
    writeFileSync(join(cwd, 'a.kindling'), JSON.stringify({ kindling: 1, nodes }));
    const run = (...args) => kindling(args, { cwd, env: { KINDLING_DB_SHOP: url } });
    const ran = run('run', 'a.kindling', '--json', '--report', 'a.html');
    expect(JSON.parse(ran.stdout).nodes.db.tables.table.head).toEqual([[1], [2]]);
    run('export', 'a.kindling', '-o', 'a.py');
    run('pack', 'a.kindling', '-o', 'a.zip');
    const [html, script] = ['a.html', 'a.py'].map((name) => readFileSync(join(cwd, name), 'utf8'));
    const packed = Object.values(unzipSync(readFileSync(join(cwd, 'a.zip')))).map(Buffer.from);
    expect(script).toContain('KINDLING_DB_SHOP');
    expect([ran.stdout, ran.stderr, html, script, ...packed].join()).not.toMatch(/tr0ub|tester/);
  });
});
