import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import sqlite from 'node-sqlite3-wasm';
import { describe, expect, onTestFinished, test } from 'vitest';
import { scratchFolder, tryNode } from '../../../../test/support/run';
import { planPack } from '../../../host/archive/pack';
import { silentReporter } from '../../../shared/problems';
import { SparkEngine } from '../../spark/engine';
import { getFirstRows } from '../../table/cells';
import { fileIdentity } from '../identity';
import { readBatches } from '../tables/read';

async function load(path, params = {}) {
  const { table, problems } = await tryNode('load', { path, ...params });
  const rows = table ? getFirstRows(table, 10) : [];
  const columns = table?.columns.map(({ name, type }, i) => [
    name,
    [type, ...rows.map((row) => row[i])],
  ]);
  return {
    table,
    problems,
    columns: Object.fromEntries(columns ?? []),
    codes: problems.map(({ code }) => code),
  };
}

/** Each file of the folder with its time and contents, and the folder's own time. */
const snapshot = (folder) => [
  statSync(folder).mtimeMs,
  ...readdirSync(folder).map((name) => [
    name,
    statSync(join(folder, name)).mtimeMs,
    readFileSync(join(folder, name), 'base64'),
  ]),
];

describe('SQLite', () => {
  /** Copies the files while the writer still has them open, as a running or crashed program leaves them. */
  function createFile(sql) {
    const [live, folder] = [scratchFolder(), scratchFolder()];
    const database = new sqlite.Database(join(live, 'a.db'));
    database.exec(sql);
    for (const name of readdirSync(live).filter((each) => !each.endsWith('.lock')))
      copyFileSync(join(live, name), join(folder, name));
    database.close();
    return { folder, path: join(folder, 'a.db') };
  }
  const count = (last) =>
    `WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c WHERE n < ${last}) SELECT n FROM c`;

  test('values arrive exactly', async () => {
    const { path } = createFile(`
      CREATE TABLE t (id INTEGER, "a ""b" REAL, ok BOOLEAN, one INT, code TEXT, day TEXT, at DATETIME, odd DATE, data BLOB, none REAL, twice AS (one * 2));
      INSERT INTO t VALUES
        (9223372036854775807, 0.30000000000000004, 1, 1, '007', '2024-02-29', '2024-01-01 00:30:00.000001+01:00', '2023-02-29', x'00ff', NULL),
        (-9007199254740993, 2, 0, 0, '', '0001-01-01', '2024-01-02', '2023-02-28', 'a' || char(0) || 'é', NULL),
        (NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)`);
    const { columns, codes } = await load(path);
    expect(codes).toEqual([]);
    expect(columns).toEqual({
      id: ['integer', '9223372036854775807', '-9007199254740993', null],
      'a "b': ['number', 0.1 + 0.2, 2, null],
      ok: ['boolean', true, false, null],
      one: ['integer', 1, 0, null],
      code: ['text', '007', '', null],
      day: ['date', '2024-02-29', '0001-01-01', null],
      at: ['timestamp', '2023-12-31T23:30:00.000001', '2024-01-02T00:00:00', null],
      odd: ['text', '2023-02-29', '2023-02-28', null],
      data: ['text', '\\x00ff', 'a\0é', null],
      none: ['number', null, null, null],
      twice: ['integer', 2, 0, null],
    });
  });

  test('a column of mixed types loses no value, and says what happened', async () => {
    const { path } = createFile(`CREATE TABLE t (a INT, b INT, c);
      INSERT INTO t VALUES (1, 1, 9007199254740993), (2.5, 'n/a', 0.5), ('', 3, 1)`);
    const { columns, problems, codes } = await load(path);
    expect(columns).toMatchObject({ a: ['number', 1, 2.5, null], b: ['text', '1', 'n/a', '3'] });
    expect(codes.toSorted()).toEqual(['lost-digits', 'read-as-missing', 'widened-column']);
    const { fix } = problems.find(({ code }) => code === 'widened-column');
    expect(
      (await load(path, { [fix.param]: fix.value, types: { c: 'text' } })).columns,
    ).toMatchObject({
      b: ['integer', 1, null, 3],
      c: ['text', '9007199254740993', '0.5', '1'],
    });
  });

  test('a late value widens the type in every batch', async () => {
    const { path } = createFile(
      `CREATE TABLE t (n INT); INSERT INTO t ${count(70_000)}; INSERT INTO t VALUES (0.5)`,
    );
    const batches = [];
    for await (const { columns, rowCount } of readBatches(path, {}, silentReporter))
      batches.push([columns[0].type, rowCount]);
    expect(batches).toEqual([
      ['number', 65_536],
      ['number', 70_001 - 65_536],
    ]);
  });

  test('a table or a view is chosen by name, and its rows are its own', async () => {
    const { path } = createFile(`CREATE TABLE b (n); CREATE TABLE a (n); CREATE INDEX i ON a (n);
      INSERT INTO b VALUES (1), (2); INSERT INTO a VALUES (4), (3);
      CREATE VIEW v AS SELECT sum(n) AS total FROM a; CREATE VIEW secret AS SELECT readfile('a.db')`);
    const [first, second] = [await load(path), await load(path, { table: 'a' })];
    expect(first).toMatchObject({ columns: { n: ['integer', 1, 2] }, codes: ['chosen-part'] });
    expect(second).toMatchObject({ columns: { n: ['integer', 4, 3] }, codes: [] });
    expect(first.table.rowIds).not.toEqual(second.table.rowIds);
    expect((await load(path, { table: 'v' })).columns).toEqual({ total: ['integer', 7] });
    expect((await load(path, { table: 'a; DROP TABLE b' })).codes).toEqual(['unknown-table']);
    expect((await load(path, { table: 'secret' })).problems[0].message).toContain(
      'not in the file',
    );
  });

  test('rows in the write-ahead log are read and packed, and nothing is written', async () => {
    const { folder, path } = createFile(`PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL;
      CREATE TABLE t (n); INSERT INTO t VALUES (1); PRAGMA wal_checkpoint(TRUNCATE); INSERT INTO t VALUES (2)`);
    const before = snapshot(folder);
    expect((await load(path)).columns).toEqual({ n: ['integer', 1, 2] });
    expect(snapshot(folder)).toEqual(before);
    const nodes = [{ id: 'load', type: 'load', params: { path: 'a.db' } }];
    const { entries } = await planPack({ kindling: 1, nodes }, folder, 'p');
    expect(entries.map(({ name }) => name)).toEqual(['p.kindling', 'a.db', 'a.db-wal']);

    const identity = fileIdentity(path);
    writeFileSync(`${path}-wal`, '');
    expect(fileIdentity(path)).not.toBe(identity);
    expect((await load(path)).columns).toEqual({ n: ['integer', 1] });
  });

  test('a write that was never committed is refused', async () => {
    const { folder, path } = createFile(`CREATE TABLE t (n); INSERT INTO t ${count(20_000)};
      PRAGMA cache_size = 1; BEGIN; UPDATE t SET n = -n`);
    const before = snapshot(folder);
    expect((await load(path)).problems[0].message).toContain('unfinished write');
    expect(snapshot(folder)).toEqual(before);
  });

  test('the journal of a finished write is no obstacle', async () => {
    const { folder, path } = createFile(
      'PRAGMA journal_mode = PERSIST; CREATE TABLE t AS SELECT 1 AS n',
    );
    expect(readdirSync(folder)).toContain('a.db-journal');
    expect((await load(path)).columns).toEqual({ n: ['integer', 1] });
  });

  test('a cut file is called damaged, and Spark refuses a whole one', async () => {
    const { folder, path } = createFile(`CREATE TABLE t (n); INSERT INTO t ${count(5000)}`);
    const nodes = [{ id: 'load', type: 'load', params: { path } }];
    const { errors } = await new SparkEngine().export({ kindling: 1, nodes }, folder, {});
    expect(errors).toMatchObject([
      { problem: { code: 'not-on-spark', message: expect.stringContaining('SQLite') } },
    ]);
    writeFileSync(path, readFileSync(path).subarray(0, 20_000));
    expect((await load(path)).codes).toEqual(['bad-file']);
  });
});

describe('DuckDB', () => {
  test('tables and views arrive exactly, but a view reaches no other file', async () => {
    const folder = scratchFolder();
    const [path, other] = [join(folder, 'shop.duckdb'), join(folder, 'other.csv')];
    writeFileSync(other, 'a\n1\n');
    const instance = await DuckDBInstance.create(path);
    const connection = await instance.connect();
    await connection.run(`CREATE SCHEMA sales; CREATE TABLE sales.orders AS FROM (VALUES
        (9223372036854775807, ${'9'.repeat(30)}::HUGEINT, 1.25::DECIMAL(9,2), TIMESTAMPTZ '2024-01-01 00:30:00+01', ''),
        (1, 2, NULL, NULL, NULL)) AS t(id, huge, price, paid, note);
      CREATE VIEW total AS SELECT count(*) AS n FROM shop.sales.orders;
      CREATE VIEW outside AS FROM read_csv('${other}')`);
    connection.closeSync();
    instance.closeSync();
    const before = snapshot(folder);
    expect((await load(path)).columns).toEqual({
      id: ['integer', '9223372036854775807', 1],
      huge: ['text', '9'.repeat(30), '2'],
      price: ['number', 1.25, null],
      paid: ['timestamp', '2023-12-31T23:30:00', null],
      note: ['text', '', null],
    });
    expect((await load(path, { table: 'total' })).columns).toEqual({ n: ['integer', 2] });
    expect((await load(path, { table: 'outside' })).codes).toEqual(['path-not-allowed']);
    expect(snapshot(folder)).toEqual(before);
  });

  // Windows lets no program copy a file that DuckDB has open.
  test.skipIf(process.platform === 'win32')(
    'a file that another program has open is read with its log',
    async () => {
      const folder = scratchFolder();
      const path = join(folder, 'live.duckdb');
      const script = `const { DuckDBInstance } = require('@duckdb/node-api');
      DuckDBInstance.create(process.argv[1]).then(async (instance) => {
        const connection = await instance.connect();
        await connection.run('CREATE TABLE t AS SELECT 1 AS n; CHECKPOINT; INSERT INTO t VALUES (2)');
        console.log('ready');
        process.stdin.on('data', () => connection);
      })`;
      const writer = spawn(process.execPath, ['-e', script, path]);
      onTestFinished(() => void writer.kill());
      await once(writer.stdout, 'data');
      const before = snapshot(folder);
      expect((await load(path)).columns).toEqual({ n: ['integer', 1, 2] });
      writer.kill('SIGKILL');
      await once(writer, 'exit');
      expect((await load(path)).columns).toEqual({ n: ['integer', 1, 2] });
      expect(snapshot(folder)).toEqual(before);
    },
  );
});
