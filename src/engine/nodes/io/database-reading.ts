import { toVariableName } from '../../../shared/connections';
import { assign, code, construct } from '../../codegen/python';
import { findConnection, type Connections } from '../../databases/connection';
import { planJdbcRead, type JdbcRead } from '../../databases/jdbc';
import { readRows, type RowsContext } from '../../databases/read';
import type { Selection } from '../../databases/session';
import { deduplicateNames } from '../../files/names';
import { checkColumnCount } from '../../files/source';
import type { Inferred } from '../../kit/definition';
import { SQL_TYPES } from '../../kit/spark-steps';
import type { SourceContext, WriteContext } from '../../kit/spark-translation';
import { getFirstRows } from '../../table/cells';
import { hashValue } from '../../table/hash';
import { createLoadedLineage } from '../../table/lineage';
import type { Field, Table } from '../../table/types';

export interface DatabaseParams extends Selection {
  connection: string;
}

const IDENTIFYING_ROWS = 20;

function withSourceLineage<T extends Field>(field: T): T {
  return { ...field, lineage: createLoadedLineage(field, {}) };
}

export async function readDatabase(
  params: DatabaseParams,
  context: RowsContext & { connections?: Connections },
): Promise<Table> {
  const connection = findConnection(params.connection, context.connections);
  const { names, columns, rowCount } = await readRows(connection, params, context);
  checkColumnCount(names.length);
  const table = {
    columns: deduplicateNames(names, context).map((name, i) =>
      withSourceLineage({ ...columns[i], name }),
    ),
    rowCount,
  };
  // The same query may give other rows on another day, and its first ones tell.
  const { connection: name, table: from, query } = params;
  const source = hashValue([name, from ?? query, rowCount, getFirstRows(table, IDENTIFYING_ROWS)]);
  return { ...table, rowIds: { source } };
}

export async function inferJdbcRead(
  params: DatabaseParams,
  { connections, signal }: SourceContext,
): Promise<Inferred> {
  const read = await planJdbcRead(findConnection(params.connection, connections), params, signal);
  const columns = read.columns.map(({ name, type }) => withSourceLineage({ name, type }));
  return { tables: { table: { columns } }, preview: read };
}

export function buildJdbcStatements(connection: string, context: WriteContext): string[] {
  const { kind, query, columns } = context.output.preview as JdbcRead;
  const types = new Map(
    columns.map(({ name, type, isFloat }) => [name, isFloat ? 'float' : SQL_TYPES[type]]),
  );
  const variable = toVariableName(connection);
  const read =
    kind === 'mysql'
      ? construct('read_mysql', { variable, query, types }, code('spark'))
      : construct('read_postgresql', { variable, query, types }, code('spark'));
  // Without the cache, every later step would ask the server again and might get other rows.
  return [`${assign(context.variable().text, read)}.cache()`];
}
