import { quoteSparkText } from '../quote';
import type { Tree } from './query-tree';
import { QUERY_FUNCTIONS } from './spark-query-functions';

/** What the translation of a value needs from that of its query. */
export interface QueryScope {
  name(written: string): string;
  query(statement: unknown): string;
  refuse(construct: string, node?: Tree): never;
}

interface Constant {
  type: { id: string; type_info?: { scale: number } };
  is_null: boolean;
  value: unknown;
}

export interface Order {
  type: string;
  null_order: string;
  expression: Tree;
}

const SYMBOLS: Record<string, string> = {
  COMPARE_EQUAL: '=',
  COMPARE_NOTEQUAL: '<>',
  COMPARE_LESSTHAN: '<',
  COMPARE_GREATERTHAN: '>',
  COMPARE_LESSTHANOREQUALTO: '<=',
  COMPARE_GREATERTHANOREQUALTO: '>=',
  COMPARE_DISTINCT_FROM: 'IS DISTINCT FROM',
  COMPARE_NOT_DISTINCT_FROM: 'IS NOT DISTINCT FROM',
  CONJUNCTION_AND: 'AND',
  CONJUNCTION_OR: 'OR',
};
const CAST_TYPES: Record<string, string> = {
  DOUBLE: 'DOUBLE',
  FLOAT: 'FLOAT',
  BOOLEAN: 'BOOLEAN',
  VARCHAR: 'STRING',
  DATE: 'DATE',
  TIMESTAMP: 'TIMESTAMP_NTZ',
};
const FRAME_BOUND =
  /^(?:UNBOUNDED_(?:PRECEDING|FOLLOWING)|(?:CURRENT_ROW|EXPR_(PRECEDING|FOLLOWING))_(?:ROWS|RANGE))$/;

export function getChildren(node: Tree, field: string): Tree[] {
  return [node[field] ?? []].flat() as Tree[];
}

function constantSql(node: Tree, scope: QueryScope): string {
  const { type, is_null: isNull, value } = node.value as Constant;
  if (isNull) return 'NULL';
  if (type.id === 'VARCHAR') return quoteSparkText(String(value));
  if (typeof value === 'object') scope.refuse('a number with this many digits', node);
  if (type.id === 'DECIMAL') return `${value}e-${type.type_info?.scale}`;
  if (type.id === 'DOUBLE') return `${value}D`;
  return /^(INTEGER|BIGINT|BOOLEAN)$/.test(type.id)
    ? String(value)
    : scope.refuse(`a ${type.id} value`, node);
}

function castSql(node: Tree, scope: QueryScope): string {
  const { id } = node.cast_type as { id: string };
  const cast = (value: string, type: string): string =>
    `${node.try_cast ? 'TRY_' : ''}CAST(${value} AS ${type})`;
  const value = valueSql(node.child as Tree, scope);
  // DuckDB rounds where Spark truncates.
  if (id === 'INTEGER' || id === 'BIGINT')
    return cast(`bround(${cast(value, 'DECIMAL(38, 18)')})`, id);
  return CAST_TYPES[id] ? cast(value, CAST_TYPES[id]) : scope.refuse(`a cast to ${id}`, node);
}

export function orderSql({ type, null_order: nulls }: Order, key: string): string {
  const direction = type === 'DESCENDING' ? ' DESC' : '';
  return `${key}${direction} ${nulls === 'NULLS FIRST' ? nulls : 'NULLS LAST'}`;
}

function callSql(node: Tree, scope: QueryScope): string {
  const name = String(node.function_name).toLowerCase();
  if (
    (node.order_bys as { orders?: Order[] })?.orders?.length ||
    getChildren(node, 'arg_orders').length
  ) {
    scope.refuse(`ORDER BY within ${name}`, node);
  }
  const args = ['children', 'offset_expr', 'default_expr']
    .flatMap((field) => getChildren(node, field))
    .map((arg) => valueSql(arg, scope));
  if (node.distinct) args[0] = `DISTINCT ${args[0]}`;
  const translate = QUERY_FUNCTIONS.get(
    name === 'count' && args.length === 0 ? 'count_star' : name,
  );
  const call =
    translate?.(...args) ?? scope.refuse(translate ? `${name} with these arguments` : name, node);
  return node.filter ? `${call} FILTER (WHERE ${valueSql(node.filter as Tree, scope)})` : call;
}

function frameSql(node: Tree, scope: QueryScope): string {
  if (node.start === 'UNBOUNDED_PRECEDING' && node.end === 'CURRENT_ROW_RANGE') return '';
  const bounds = ['start', 'end'].map((side) => {
    const bound = String(node[side]);
    const [, direction] = FRAME_BOUND.exec(bound) ?? scope.refuse('this window frame', node);
    if (direction) return `${valueSql(node[`${side}_expr`] as Tree, scope)} ${direction}`;
    return bound.replace(/_(ROWS|RANGE)$/, '').replace('_', ' ');
  });
  return `${`${node.start}${node.end}`.includes('RANGE') ? 'RANGE' : 'ROWS'} BETWEEN ${bounds.join(' AND ')}`;
}

function windowSql(node: Tree, scope: QueryScope): string {
  if (node.distinct || node.filter_expr || node.exclude_clause !== 'NO_OTHER') {
    scope.refuse('DISTINCT, FILTER or EXCLUDE in a window', node);
  }
  const partitions = getChildren(node, 'partitions').map((key) => valueSql(key, scope));
  const orders = (node.orders as Order[]).map((order) =>
    orderSql(order, valueSql(order.expression, scope)),
  );
  if (orders.length === 0 && node.type !== 'WINDOW_AGGREGATE') {
    scope.refuse(`${node.function_name} without ORDER BY`, node);
  }
  const clauses = [
    partitions.length > 0 && `PARTITION BY ${partitions.join(', ')}`,
    orders.length > 0 && `ORDER BY ${orders.join(', ')}`,
    frameSql(node, scope),
  ];
  return `${callSql(node, scope)}${node.ignore_nulls ? ' IGNORE NULLS' : ''} OVER (${clauses.filter(Boolean).join(' ')})`;
}

function starSql(node: Tree, scope: QueryScope): string {
  const extras = ['replace_list', 'rename_list', 'qualified_exclude_list', 'expr'];
  if (node.columns || extras.some((field) => getChildren(node, field).length > 0)) {
    scope.refuse('COLUMNS, REPLACE or RENAME', node);
  }
  const table = node.relation_name ? `${scope.name(String(node.relation_name))}.` : '';
  const excluded = (node.exclude_list as string[]).map(scope.name);
  return excluded.length > 0 ? `${table}* EXCEPT (${excluded.join(', ')})` : `${table}*`;
}

function subquerySql(node: Tree, scope: QueryScope): string {
  const query = `(${scope.query(node.subquery)})`;
  if (node.subquery_type === 'SCALAR') return query;
  if (node.subquery_type === 'EXISTS') return `EXISTS ${query}`;
  if (node.comparison_type !== 'COMPARE_EQUAL') scope.refuse('ANY or ALL', node);
  return `(${valueSql(node.child as Tree, scope)} IN ${query})`;
}

export function valueSql(node: Tree, scope: QueryScope): string {
  const translateFields = (...fields: string[]): string[] =>
    fields.flatMap((field) => getChildren(node, field)).map((child) => valueSql(child, scope));
  if (node.class === 'WINDOW') return windowSql(node, scope);
  if (node.type in SYMBOLS)
    return `(${translateFields('left', 'right', 'children').join(` ${SYMBOLS[node.type]} `)})`;
  switch (node.type) {
    case 'COLUMN_REF':
      return (node.column_names as string[]).map(scope.name).join('.');
    case 'VALUE_CONSTANT':
      return constantSql(node, scope);
    case 'OPERATOR_CAST':
      return castSql(node, scope);
    case 'FUNCTION':
      return callSql(node, scope);
    case 'STAR':
      return starSql(node, scope);
    case 'SUBQUERY':
      return subquerySql(node, scope);
    case 'OPERATOR_NOT':
      return `(NOT ${translateFields('children')})`;
    case 'OPERATOR_IS_NULL':
      return `(${translateFields('children')} IS NULL)`;
    case 'OPERATOR_IS_NOT_NULL':
      return `(${translateFields('children')} IS NOT NULL)`;
    case 'OPERATOR_COALESCE':
      return `coalesce(${translateFields('children').join(', ')})`;
    case 'COMPARE_BETWEEN':
      return `(${translateFields('input')} BETWEEN ${translateFields('lower', 'upper').join(' AND ')})`;
    case 'COMPARE_IN':
    case 'COMPARE_NOT_IN': {
      const [value, ...items] = translateFields('children');
      return `(${value} ${node.type === 'COMPARE_IN' ? 'IN' : 'NOT IN'} (${items.join(', ')}))`;
    }
    case 'CASE_EXPR': {
      const branches = getChildren(node, 'case_checks').map(
        (check) =>
          `WHEN ${valueSql(check.when_expr as Tree, scope)} THEN ${valueSql(check.then_expr as Tree, scope)}`,
      );
      return `CASE ${branches.join(' ')} ELSE ${translateFields('else_expr')} END`;
    }
    default:
      return scope.refuse(node.type.replaceAll('_', ' ').toLowerCase(), node);
  }
}
