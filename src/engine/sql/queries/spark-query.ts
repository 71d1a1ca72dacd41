import { fail, silentReporter } from '../../../shared/problems';
import { getColumnNames } from '../../table/schema';
import type { Field, Linked, Schema, ValueType } from '../../table/types';
import { SPARK_TYPES } from '../expressions/functions/casts';
import { quoteSparkName } from '../quote';
import { inferQuery } from './query';
import { getCommonTables } from './query-rules';
import { foldCase, listNodes, spanAt, type Tree } from './query-tree';
import { getChildren, orderSql, valueSql, type Order, type QueryScope } from './spark-query-values';

const JOINS: Record<string, string> = {
  INNER: 'JOIN',
  LEFT: 'LEFT JOIN',
  RIGHT: 'RIGHT JOIN',
  FULL: 'FULL JOIN',
  OUTER: 'FULL JOIN',
  SEMI: 'LEFT SEMI JOIN',
  ANTI: 'LEFT ANTI JOIN',
};

function aliasSql(name: unknown, columns: unknown, scope: QueryScope): string {
  const list = (columns as string[]).map(scope.name).join(', ');
  return `${scope.name(String(name))}${list && `(${list})`}`;
}

function joinSql(node: Tree, scope: QueryScope): string {
  const [left, right] = [node.left, node.right].map((side) => sourceSql(side as Tree, scope));
  const other = (node.right as Tree).type === 'JOIN' ? `(${right})` : right;
  if (node.ref_type === 'CROSS') return `${left} CROSS JOIN ${other}`;
  const keyword = node.ref_type === 'REGULAR' ? JOINS[String(node.join_type)] : undefined;
  if (!keyword) scope.refuse(`a ${node.ref_type} join`, node);
  const keys = (node.using_columns as string[]).map(scope.name).join(', ');
  return `${left} ${keyword} ${other} ${keys ? `USING (${keys})` : `ON ${valueSql(node.condition as Tree, scope)}`}`;
}

function sourceSql(node: Tree, scope: QueryScope): string {
  if (node.sample) scope.refuse('a sample', node);
  if (node.type === 'JOIN') return joinSql(node, scope);
  const alias = node.alias
    ? ` AS ${aliasSql(node.alias, node.column_name_alias ?? [], scope)}`
    : '';
  if (node.type === 'BASE_TABLE') return `${scope.name(String(node.table_name))}${alias}`;
  if (node.type === 'SUBQUERY') return `(${scope.query(node.subquery)})${alias}`;
  if (node.type !== 'EXPRESSION_LIST') scope.refuse(node.type.replace('_', ' '), node);
  const values = node.values as Tree[][];
  const rows = values.map((row) => `(${row.map((value) => valueSql(value, scope)).join(', ')})`);
  const columns = values[0].map((_, position) => `col${position}`);
  return `VALUES ${rows.join(', ')} AS ${aliasSql(node.alias, columns, scope)}`;
}

function groupingSql(node: Tree, scope: QueryScope): string | false {
  if (node.aggregate_handling === 'FORCE_AGGREGATES') return 'GROUP BY ALL';
  const keys = getChildren(node, 'group_expressions').map((key) => valueSql(key, scope));
  const sets = (node.group_sets as number[][]).map(
    (set) => `(${set.map((key) => keys[key]).join(', ')})`,
  );
  if (sets.length > 1) return `GROUP BY GROUPING SETS (${sets.join(', ')})`;
  return keys.length > 0 && `GROUP BY ${keys.join(', ')}`;
}

function selectClauses(node: Tree, scope: QueryScope): (string | false)[] {
  if (node.qualify) scope.refuse('QUALIFY', node.qualify as Tree);
  if (node.sample) scope.refuse('a sample');
  const distinct = getChildren(node, 'modifiers').find(({ type }) => type === 'DISTINCT_MODIFIER');
  if (distinct && getChildren(distinct, 'distinct_on_targets').length > 0)
    scope.refuse('DISTINCT ON');
  const items = getChildren(node, 'select_list').map(
    (item) => `${valueSql(item, scope)}${item.alias ? ` AS ${scope.name(item.alias)}` : ''}`,
  );
  const source = node.from_table as Tree;
  return [
    `SELECT ${distinct ? 'DISTINCT ' : ''}${items.join(', ')}`,
    source.type !== 'EMPTY' && `FROM ${sourceSql(source, scope)}`,
    ...getChildren(node, 'where_clause').map((condition) => `WHERE ${valueSql(condition, scope)}`),
    groupingSql(node, scope),
    ...getChildren(node, 'having').map((condition) => `HAVING ${valueSql(condition, scope)}`),
  ];
}

function modifierSql(modifier: Tree, scope: QueryScope): string[] {
  if (modifier.type === 'DISTINCT_MODIFIER') return [];
  if (modifier.type === 'LIMIT_MODIFIER') {
    return ['limit', 'offset'].flatMap((clause) =>
      getChildren(modifier, clause).map(
        (count) => `${clause.toUpperCase()} ${valueSql(count, scope)}`,
      ),
    );
  }
  if (modifier.type !== 'ORDER_MODIFIER') scope.refuse('a LIMIT in percent');
  const orders = (modifier.orders as Order[]).map((order) => {
    const isAll = order.expression.type === 'STAR' && !order.expression.expr;
    return orderSql(order, isAll ? 'ALL' : valueSql(order.expression, scope));
  });
  return [`ORDER BY ${orders.join(', ')}`];
}

function querySql(node: Tree, scope: QueryScope): string {
  const common = getCommonTables(node).map(
    ({ key, value }) => `${aliasSql(key, value.aliases, scope)} AS (${scope.query(value.query)})`,
  );
  let body: (string | false)[];
  if (node.type === 'SELECT_NODE') {
    body = selectClauses(node, scope);
  } else if (node.type === 'SET_OPERATION_NODE' && node.setop_type !== 'UNION_BY_NAME') {
    const sides = [node.left, node.right].map((side) => `(${querySql(side as Tree, scope)})`);
    body = [sides.join(` ${node.setop_type}${node.setop_all ? ' ALL' : ''} `)];
  } else {
    scope.refuse(node.setop_type ? 'UNION BY NAME' : 'a recursive query');
  }
  const modifiers = getChildren(node, 'modifiers').flatMap((modifier) =>
    modifierSql(modifier, scope),
  );
  return [common.length > 0 && `WITH ${common.join(', ')}`, ...body, ...modifiers]
    .filter(Boolean)
    .join('\n');
}

function createScope(query: string, known: string[]): QueryScope {
  // Spark is case-sensitive here and DuckDB is not, so each name gets a single spelling.
  const spellings = new Map<string, Set<string>>();
  for (const name of known)
    spellings.set(foldCase(name), new Set(spellings.get(foldCase(name))).add(name));
  const scope: QueryScope = {
    name(written) {
      const [spelling = foldCase(written), other] = spellings.get(foldCase(written)) ?? [];
      if (other !== undefined) scope.refuse(`the names "${spelling}" and "${other}" together`);
      return quoteSparkName(spelling);
    },
    query: (statement) => querySql((statement as { node: Tree }).node, scope),
    refuse: (construct, node) =>
      fail(
        'not-on-spark',
        `Kindling cannot translate ${construct} for Spark. Write the query without it.`,
        {
          param: 'query',
          span: spanAt(query, Number(node?.query_location)),
        },
      ),
  };
  return scope;
}

/** For `*` Spark moves the keys of JOIN … USING to the front, so the columns must be listed. */
function expandStar(tree: Tree, columns: Field[], known: string[], scope: QueryScope): Tree {
  const isBareStar = (item: Tree): boolean => item.type === 'STAR' && !item.relation_name;
  const usesKeys = (source: Tree): boolean =>
    getChildren(source, 'using_columns').length > 0 ||
    (source.type === 'JOIN' && [source.left, source.right].some((side) => usesKeys(side as Tree)));
  const affected = listNodes(tree).filter(
    (node) =>
      getChildren(node, 'select_list').some(isBareStar) && usesKeys(node.from_table as Tree),
  );
  if (affected.length === 0) return tree;
  const [star] = getChildren(affected[0], 'select_list').filter(isBareStar);
  const isPlain =
    affected.every((node) => node === tree) &&
    getChildren(tree, 'select_list').length === 1 &&
    valueSql(star, scope) === '*';
  if (!isPlain || !columns.every(({ name }) => known.includes(name)))
    scope.refuse('this * over JOIN … USING', star);
  return {
    ...tree,
    select_list: columns.map(({ name }) => ({ type: 'COLUMN_REF', column_names: [name] })),
  };
}

/**
 * The SQL node's query as Spark SQL over views named like the links, giving the names and types that
 * it gives here. Fails with `not-on-spark`, naming the construct, where Spark has no equivalent.
 */
export async function sparkQuery(query: string, links: Linked<Schema>[]): Promise<string> {
  const { tree, columns } = await inferQuery(query, links, silentReporter);
  const known = links.flatMap(({ from, value }) => [from, ...getColumnNames(value)]);
  const scope = createScope(query, known);
  const sql = querySql(expandStar(tree, columns, known, scope), scope);
  const typed = columns.map(({ name, type }, position) => {
    const sparkType = type === 'timestamp' ? 'TIMESTAMP_NTZ' : SPARK_TYPES[type as ValueType];
    return `CAST(c${position} AS ${sparkType}) AS ${quoteSparkName(name)}`;
  });
  const positions = columns.map((_, position) => `c${position}`);
  return `SELECT ${typed.join(', ')}\nFROM (\n${sql}\n) AS result(${positions.join(', ')})`;
}
