import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createTestContext, runNode, scratchFolder, tryNode } from '../../../../test/support/run';
import { makeTable, tableContents } from '../../../../test/support/tables';
import { execute } from '../../pipeline/execute';
import { sql } from './sql';

const sales = makeTable({ shop: ['a', 'b', 'a'], 'net "€"': [1, 2, 4] });
const shops = makeTable({ shop: ['a', 'b'], Town: ['Ulm', 'Gent'] });
const tables = [sales, shops];

async function runQuery(query, given = tables) {
  return tableContents((await runNode('sql', { query }, { tables: given })).table);
}

async function findProblem(query, given = tables) {
  const { problems } = await tryNode('sql', { query }, { tables: given });
  const { code, message, span } = problems[0];
  return { code, message, at: span && query.slice(...span) };
}

test('queries the linked tables by their ids', async () => {
  const query = `WITH sums AS (SELECT shop, sum("net ""€""") AS total FROM t1 GROUP BY ALL)
    SELECT town, total, rank() OVER (ORDER BY total) AS place FROM sums JOIN t2 USING (shop) ORDER BY total DESC; -- done`;
  expect(await runQuery(query)).toEqual({ Town: ['Ulm', 'Gent'], total: [5, 2], place: [2, 1] });
  expect(await runQuery('FROM t2')).toEqual(tableContents(shops));
  expect(await runQuery('SELECT count(*) AS n, 1 / 0 AS x FROM t1')).toEqual({ n: [3], x: [null] });
});

test('points at the fault', async () => {
  expect(await findProblem("SELECT 'é😀', twon FROM t2")).toEqual({
    code: 'unknown-column',
    message: 'There is no column "twon". Did you mean "Town"?',
    at: 'twon',
  });
  expect(await findProblem('SELECT t2.twon FROM t2')).toMatchObject({
    code: 'unknown-column',
    at: 't2.twon',
  });
  expect(await findProblem("SELECT 'é😀' FROM t1 WHERE FROM")).toMatchObject({
    code: 'bad-expression',
    at: 'FROM',
  });
  expect(await findProblem('SELECT nosuch(shop) FROM t1')).toMatchObject({
    code: 'bad-expression',
    at: 'nosuch',
  });
  expect((await findProblem('SELECT shop::INT FROM t1')).message).toMatch(
    /Could not convert string 'a'/,
  );
  expect((await findProblem('SELECT A FROM t1', [makeTable({ a: [1], A: [2] })])).message).toMatch(
    /cannot tell/,
  );
});

test('reads and writes no file', async () => {
  const folder = scratchFolder();
  const path = join(folder, 'own.csv');
  writeFileSync(path, 'a\n1\n');
  for (const query of [
    `SELECT * FROM read_csv('${path}')`,
    `SELECT (SELECT count(*) FROM '${path}')`,
    `COPY t1 TO '${path}.copy'`,
    `SELECT 1; COPY t1 TO '${path}.copy'`,
  ]) {
    expect(await findProblem(query)).toMatchObject({ code: 'bad-expression' });
  }
  expect(readdirSync(folder)).toEqual(['own.csv']);
});

test.each([
  ['SET threads = 4', /single SELECT/],
  ['', /single SELECT/],
  ["SELECT current_setting('threads')", /not allowed/],
  ['FROM duckdb_settings()', /not allowed/],
  ['FROM t3', /no table "t3"/],
  ['SELECT random()', /every run/],
  ['SELECT current_date', /every run/],
  ['FROM t1 USING SAMPLE 2', /seed/],
])('refuses %j', async (query, message) => {
  expect((await findProblem(query)).message).toMatch(message);
});

test.each(['split', '"split.test"'])('the one linked output of a node goes by %s', async (name) => {
  const inputs = { tables: [{ from: 'split.test', value: shops }] };
  const { output } = await execute(sql, { query: `FROM ${name}` }, inputs, createTestContext());
  expect(tableContents(output.tables.table)).toEqual(tableContents(shops));
});
