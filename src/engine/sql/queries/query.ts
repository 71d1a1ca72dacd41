import { LIMITS } from '../../../shared/limits';
import { fail, type Reporter } from '../../../shared/problems';
import { didYouMean, formatNames, pluralize } from '../../../shared/wording';
import { getColumnNames } from '../../table/schema';
import type { Column, Field, Linked, Schema, Table } from '../../table/types';
import type { RawConnection } from '../database';
import { describeQuery, readColumnBatches, toColumnType, type Columns } from '../from-duckdb';
import { parseErrorCause, withLocked } from '../locked';
import { quoteName } from '../quote';
import { createTable, writeColumns } from '../to-duckdb';
import { withQueryLineage } from './query-lineage';
import { withQueryInputs, withQueryOrigins } from './query-origins';
import { checkQueryRules } from './query-rules';
import { foldCase, listNodes, parseQuery, refuseQuery, spanAt, type Tree } from './query-tree';

/** No node has a dot in its id, so no linked table starts with one. */
const RESULT = quoteName('.result');

function findUsedNames(nodes: Tree[]): Set<string> {
  const names = nodes.flatMap(
    (node) => (node.column_names ?? node.using_columns ?? []) as string[],
  );
  return new Set(names.map(foldCase));
}

/** Whether the query can read a column without naming it. */
function readsUnnamed(nodes: Tree[], tables: string[]): boolean {
  const used = findUsedNames(nodes.filter((node) => (node.column_names as string[])?.length === 1));
  return nodes.some(
    (node) =>
      ['STAR', 'POSITIONAL_REFERENCE', 'PIVOT'].includes(node.type) ||
      node.ref_type === 'NATURAL' ||
      (node.column_name_alias as string[] | undefined)?.length ||
      (node.type === 'BASE_TABLE' &&
        [node.alias ?? '', ...tables].some((name) => used.has(foldCase(name)))),
  );
}

function findCaseDuplicates(names: string[]): string[] {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(foldCase(name), (counts.get(foldCase(name)) ?? 0) + 1);
  return names.filter((name) => counts.get(foldCase(name)) !== 1);
}

function rethrowAsProblem(error: unknown, query: string, tree: Tree, columns: string[]): never {
  const cause = parseErrorCause(error);
  if (!cause) throw error;
  const nodes = listNodes(tree);
  const findSpan = (matches: (node: Tree) => boolean): [number, number] | undefined =>
    spanAt(query, Number(nodes.find(matches)?.query_location));
  const column =
    /(?:Referenced column|have a column named) "(.*?)"(?: not found| was not found|\.$)/.exec(
      cause,
    )?.[1];
  if (column !== undefined) {
    const span = findSpan((node) => (node.column_names as string[] | undefined)?.at(-1) === column);
    fail('unknown-column', `There is no column "${column}".${didYouMean(column, columns)}`, {
      param: 'query',
      span,
    });
  }
  const name = /Function with name (\w+)|argument types '(\w+)/.exec(cause)?.slice(1).join('');
  return refuseQuery(
    cause,
    findSpan((node) => name !== undefined && node.function_name === name),
  );
}

/** Checks the query, makes a view of each linked table and of the result, and then calls `work`. */
function withQuery<T>(
  query: string,
  links: Linked<Schema | Table>[],
  signal: AbortSignal | undefined,
  work: (connection: RawConnection, tree: Tree) => Promise<T>,
): Promise<T> {
  const tables = new Map(links.map(({ from, value }) => [from, value]));
  const tableNames = [...tables.keys()];
  const duplicates = findCaseDuplicates(tableNames);
  if (duplicates.length > 0)
    fail(
      'bad-link',
      `SQL cannot tell the tables ${formatNames(duplicates)} apart. Change the id of one of these nodes.`,
    );
  const columnNames = [...tables.values()].flatMap(getColumnNames);

  return withLocked(signal, async (connection) => {
    const { duckdb, handle } = connection;
    const tree = await parseQuery(connection, query);
    checkQueryRules(query, tree, tableNames, columnNames);
    const nodes = listNodes(tree);
    const used = findUsedNames(nodes);
    const needsAll = readsUnnamed(nodes, tableNames);
    for (const [name, table] of tables) {
      const unclear = findCaseDuplicates(getColumnNames(table)).filter((duplicate) =>
        used.has(foldCase(duplicate)),
      );
      if (unclear.length > 0)
        refuseQuery(`SQL cannot tell the columns ${formatNames(unclear)} apart. Rename one first.`);
      const needed = table.columns.filter(
        (column, i) => i === 0 || needsAll || used.has(foldCase(column.name)),
      );
      const stored = `.rows of ${name}`;
      const generated = await ('rowCount' in table
        ? writeColumns(connection, stored, needed as Column[], table.rowCount)
        : createTable(connection, stored, needed));
      const named = needed.map((column, i) => `${generated[i]} AS ${quoteName(column.name)}`);
      await duckdb.query(
        handle,
        `CREATE TEMP VIEW ${quoteName(name)} AS SELECT ${named.join(', ')} FROM ${quoteName(stored)}`,
      );
    }
    try {
      await duckdb.query(handle, `CREATE TEMP VIEW ${RESULT} AS ${query}`);
      return await work(connection, tree);
    } catch (error) {
      return rethrowAsProblem(error, query, tree, columnNames);
    }
  });
}

/** The syntax tree of a valid query and the columns of its result, without reading any rows. */
export function inferQuery(
  query: string,
  links: Linked<Schema>[],
  reporter: Reporter,
): Promise<{ tree: Tree; columns: Field[] }> {
  const schemas = links.map(({ from, value }) => ({
    from,
    value: { columns: value.columns, history: value.history },
  }));
  return withQuery(query, schemas, undefined, async (connection, tree) => {
    const described = await describeQuery(connection, `FROM ${RESULT}`);
    const columns = described.map(({ name, duckdbType }) => {
      const type = toColumnType(duckdbType);
      if (type === 'text' && duckdbType !== 'VARCHAR') {
        reporter.note(
          'converted-column',
          `"${name}" has the SQL type ${duckdbType}, so it becomes text.`,
        );
      }
      return { name, type };
    });
    return {
      tree,
      columns: withQueryInputs(withQueryLineage(columns, tree, schemas), tree, schemas),
    };
  });
}

export function runQuery(
  query: string,
  links: Linked<Table>[],
  signal: AbortSignal,
): Promise<Table> {
  return withQuery(query, links, signal, async (connection, tree) => {
    const batches = readColumnBatches(connection, `FROM ${RESULT}`, LIMITS.joinRows + 1);
    const { columns, names, rowCount } = (await batches.next()).value as Columns;
    await batches.return(undefined);
    if (rowCount > LIMITS.joinRows) {
      const limit = pluralize(LIMITS.joinRows, 'row');
      fail('too-large', `The query gives more than ${limit}. Check its joins, or run on Spark.`);
    }
    const named = columns.map((data, i) => ({ ...data, name: names[i] }));
    const traced = withQueryInputs(withQueryLineage(named, tree, links), tree, links);
    return withQueryOrigins({ rowCount, columns: traced }, query, tree, links);
  });
}
