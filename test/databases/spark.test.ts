import { expect, test } from 'vitest';
import { parseConnectionUrl } from '../../src/engine/databases/connection';
import { createSharedEngine, LOCAL, node } from '../spark/support';
import { AUTHORITY, buildUrl, countTo, KINDS } from './servers';
import { createTypesTable, getExpectedColumns, listColumns } from './types';

const engine = createSharedEngine();

test('Spark reads the same values through JDBC, over TLS, and writes nothing', async () => {
  const connections = {};
  const nodes = [];
  for (const kind of KINDS) {
    await createTypesTable(kind, 'spark_types');
    const url = buildUrl(kind, { options: { sslrootcert: AUTHORITY } });
    connections[`KINDLING_DB_${kind.toUpperCase()}`] = parseConnectionUrl(url, kind);
    const readOnly =
      kind === 'mysql' ? '@@tx_read_only' : "current_setting('transaction_read_only')::bool::int";
    const query = `SELECT n, ${readOnly} AS locked FROM ${countTo(kind, 3)} ORDER BY n DESC; -- end`;
    nodes.push(
      node(kind, 'database', undefined, { connection: kind, table: 'spark_types' }),
      node(`${kind}_query`, 'database', undefined, { connection: kind, query }),
    );
  }
  const report = await engine.run({ kindling: 1, nodes }, '.', LOCAL, { head: 9, connections });
  const problems = [report, ...Object.values(report.nodes)].flatMap((part) => part.problems);
  expect(problems).toEqual([]);
  for (const kind of KINDS) {
    expect(listColumns(report.nodes[kind].tables.table)).toEqual(getExpectedColumns(kind));
    expect(listColumns(report.nodes[`${kind}_query`].tables.table)).toEqual({
      n: ['integer', 3, 2, 1],
      locked: ['integer', 1, 1, 1],
    });
  }
});
