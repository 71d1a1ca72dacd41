import { expect, test } from 'vitest';
import { Cancelled } from '../../shared/problems';
import { scalarAt } from '../table/cells';
import { withConnection } from './database';
import { readColumns } from './from-duckdb';

const read = (sql: string, signal?: AbortSignal) =>
  withConnection('locked', signal, (connection) => readColumns(connection, sql));

test.each([
  ['true', 'boolean', true],
  ['-7::TINYINT', 'integer', -7],
  ['9007199254740993::HUGEINT', 'integer', '9007199254740993'],
  ['1.25', 'number', 1.25],
  ["DATE '1969-12-31'", 'date', '1969-12-31'],
  ["DATE 'infinity'", 'date', null],
  ["TIMESTAMPTZ '2024-01-01 12:00:00+02'", 'timestamp', '2024-01-01T10:00:00'],
  ["TIME '12:30'", 'text', '12:30:00'],
  ['[1, 2]', 'text', '[1, 2]'],
  ['NULL::DOUBLE', 'number', null],
])('%s arrives as %s', async (expression, type, value) => {
  const { columns } = await read(`SELECT ${expression}`);
  expect([columns[0].type, scalarAt(columns[0], 0)]).toEqual([type, value]);
});

test('short and long text keeps its order over many chunks', async () => {
  const { columns, rowCount } = await read(
    "SELECT CASE WHEN i % 7 > 0 THEN repeat('é', i % 40) || i % 1000 END FROM range(9000) t(i)",
  );
  const cells = Array.from({ length: rowCount }, (_, row) => scalarAt(columns[0], row));
  const expected = (_, i) => (i % 7 > 0 ? 'é'.repeat(i % 40) + (i % 1000) : null);
  expect(cells).toEqual(Array.from({ length: 9000 }, expected));
});

test('an error far into a result is not taken for its end', async () => {
  const sql = "SELECT CASE WHEN i = 900000 THEN error('late') ELSE i END FROM range(1000000) t(i)";
  await expect(read(sql)).rejects.toThrow('late');
});

test('an integer beyond 64 bits is refused', async () => {
  await expect(read('SELECT 1::HUGEINT << 70')).rejects.toThrow('does not fit');
});

test('the locked database reads no file and changes no setting', async () => {
  await expect(read("FROM read_csv('package.json')")).rejects.toThrow('disabled');
  const change = withConnection('locked', undefined, (connection) =>
    connection.duckdb.query(connection.handle, 'SET threads = 1'),
  );
  await expect(change).rejects.toThrow('locked');
});

test('aborting interrupts a query', async () => {
  const endless = read(
    'SELECT sum(hash(i)) FROM range(1000000000000) t(i)',
    AbortSignal.timeout(50),
  );
  await expect(endless).rejects.toBeInstanceOf(Cancelled);
});
