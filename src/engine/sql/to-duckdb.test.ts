import { DuckDBConnection } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { makeTable } from '../../../test/support/tables';
import { takeRows } from '../table/select-rows';
import { columnToVector, concatVectors } from '../table/vector';
import { withConnection } from './database';
import { writeColumns } from './to-duckdb';

function asDuckDbSeesIt(columns, rowCount, query = 'SELECT COLUMNS(*)::VARCHAR FROM t') {
  return withConnection('locked', undefined, async (connection) => {
    await writeColumns(connection, 't', columns, rowCount);
    return (await new DuckDBConnection(connection.handle).runAndReadAll(query)).getRowsJson();
  });
}

test('writes every type, through a selection', async () => {
  const cells = {
    whole: [-5_000_000_000, null, 7],
    huge: ['9223372036854775807', null, -1],
    number: [1.5, null, -Infinity],
    flag: [true, null, false],
    text: ['twelve\0bytes', null, 'a good deal longer\0than twelve, é'],
    day: ['1969-12-31', null, '2024-02-29'],
    datetime: ['1969-12-31T23:59:59.999999', null, '2024-02-29T12:00:00'],
  };
  const types = { huge: 'integer', day: 'date', datetime: 'timestamp' };
  const { columns } = takeRows(makeTable(cells, types), Uint32Array.of(2, 1, 0));
  const vector = concatVectors(3, [columnToVector(columns[2]), columnToVector(columns[3])]);
  expect(await asDuckDbSeesIt([...columns, vector], 3)).toEqual([
    ['7', '-1', '-inf', 'false', cells.text[2], '2024-02-29', '2024-02-29 12:00:00', '[-inf, 0.0]'],
    [null, null, null, null, null, null, null, '[NULL, NULL]'],
    [
      '-5000000000',
      '9223372036854775807',
      '1.5',
      'true',
      cells.text[0],
      '1969-12-31',
      '1969-12-31 23:59:59.999999',
      '[1.5, 1.0]',
    ],
  ]);
});

test('carries nothing over from one chunk to the next', async () => {
  const n = Array.from({ length: 5000 }, (_, row) => (row < 100 ? null : row));
  const { columns } = makeTable({ n, text: n.map((value) => value && `the value is ${value}`) });
  const query = `SELECT count(c0)::INT, sum(c0)::INT, count_if(c1 = 'the value is ' || c0)::INT FROM t`;
  expect(await asDuckDbSeesIt(columns, 5000, query)).toEqual([[4900, 2450 * 5099, 4900]]);
});
