import { toVariableName, type ServerKind } from '../../shared/connections';
import { findConnection, formatConnectionUrl, type Connections } from '../databases/connection';
import type { JdbcRead } from '../databases/jdbc';
import type { Connection } from './connection';
import type { Cell } from './writer';

/** On Maven Central. MariaDB's driver reads MySQL too, and takes a certificate in PEM format. */
const JDBC_DRIVERS: Record<ServerKind, { artifact: string; coordinates: string }> = {
  postgresql: { artifact: 'postgresql', coordinates: 'org.postgresql:postgresql:42.7.7' },
  mysql: {
    artifact: 'mariadb-java-client',
    coordinates: 'org.mariadb.jdbc:mariadb-java-client:3.5.6',
  },
};

function listReads(cells: Cell[]): { name: string; kind: ServerKind }[] {
  return cells.flatMap(({ node, scriptNode }) => {
    if (node.type !== 'database' || !scriptNode) return [];
    const { kind } = scriptNode.output.preview as JdbcRead;
    return [{ name: String(node.params.connection), kind }];
  });
}

/** The drivers that the script needs, but for those that the user's own `jars` name. */
export function listDrivers(cells: Cell[], jars = ''): string[] {
  return [...new Set(listReads(cells).map(({ kind }) => JDBC_DRIVERS[kind]))]
    .filter(({ artifact }) => !jars.includes(artifact))
    .map(({ coordinates }) => coordinates)
    .sort();
}

/** Adds what the script needs to read its databases: their drivers, and their variables. */
export function withDatabases(
  connection: Connection,
  cells: Cell[],
  kept: Connections | undefined,
): Connection {
  const variables = listReads(cells).map(({ name }) => [
    toVariableName(name),
    formatConnectionUrl(findConnection(name, kept)),
  ]);
  if (variables.length === 0) return connection;
  const { 'spark.jars': jars, 'spark.jars.packages': own } = connection.properties ?? {};
  // A Spark Connect server is already running, and must have its own.
  const drivers = connection.remote ? [] : listDrivers(cells, `${jars} ${own}`);
  const packages = [own ?? [], drivers].flat().join(',');
  return {
    ...connection,
    environment: Object.fromEntries(variables),
    properties: { ...connection.properties, ...(packages && { 'spark.jars.packages': packages }) },
  };
}
