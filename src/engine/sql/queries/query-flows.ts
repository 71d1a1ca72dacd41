import { isRecord } from '../../../shared/json';
import { getLineage } from '../../table/lineage';
import type { Field, Linked, Schema } from '../../table/types';
import { getCommonTables } from './query-rules';
import { foldCase, type Tree } from './query-tree';

/** From the closest to the loosest. A value that went through two ways has the looser one. */
const WAYS = ['copy', 'row', 'window', 'summary', 'other-rows'] as const;

/**
 * How a column of a linked table gets into a column of the result: as it is, computed within its
 * row, through a window over its own or later rows, in a summary of all rows of a group, or from
 * rows that need not include its own, such as the earlier ones.
 */
export interface Flow {
  table: string;
  input: Field;
  way: (typeof WAYS)[number];
}

interface Traced {
  name: string;
  /** The name of its table within the query. */
  qualifier?: string;
  flows: Flow[];
}

interface Scope {
  tables: ReadonlyMap<string, Traced[]>;
  /** Inner queries first. */
  columns: Traced[];
}

const AGGREGATES =
  /^(avg|favg|mean|f?sum(kahan|_no_overflow)?|kahan_sum|min|max|(arg_?)(min|max).*|(min|max)_by|count(_?if|_star)?|median|mode|mad|sem|product|geomean|w(eighted_)?avg|entropy|skewness|corr|first|last|any_value|arbitrary|list|listagg|group_concat|histogram|.*_agg|(approx|bool|bit|covar|regr|var)_.*|variance|(stddev|quantile|kurtosis).*)$/;

const listTrees = (value: unknown): Tree[] => [value].flat().filter(isRecord) as Tree[];

function loosen(flows: Flow[], way: Flow['way']): Flow[] {
  const loosened = new Map<Field, Flow[]>();
  for (const flow of flows) {
    const own = WAYS.indexOf(way) > WAYS.indexOf(flow.way) ? { ...flow, way } : flow;
    const known = loosened.get(own.input) ?? [];
    if (known.some((other) => other.way === own.way && other.table === own.table)) continue;
    loosened.set(own.input, [...known, own]);
  }
  return [...loosened.values()].flat();
}

function isAggregate(node: Tree): boolean {
  return node.class === 'FUNCTION' && AGGREGATES.test(String(node.function_name).toLowerCase());
}

/** Whether a condition leaves a row in its own group: it only matches keys, or drops gaps. */
function keepsOwnRow(condition: unknown): boolean {
  return listTrees(condition).every((node) => {
    if (node.type === 'CONJUNCTION_AND') return keepsOwnRow(node.children);
    const sides = listTrees([node.left, node.right]);
    const matchesKeys = /^COMPARE_(EQUAL|NOT_DISTINCT_FROM)$/.test(node.type);
    if (matchesKeys) return sides.every((side) => side.class === 'COLUMN_REF');
    return node.type === 'OPERATOR_IS_NOT_NULL';
  });
}

function readsOnlyEarlierRows(window: Tree): boolean {
  const [order] = listTrees(window.orders);
  if (!order) return false;
  const isDescending = order.type === 'DESCENDING';
  if (window.type === 'WINDOW_LAG' || window.type === 'WINDOW_LEAD') {
    const offset = listTrees(listTrees(window.offset_expr)[0]?.value)[0]?.value ?? 1;
    const isBackward = (window.type === 'WINDOW_LAG') === Number(offset) > 0;
    return Number(offset) !== 0 && isBackward !== isDescending;
  }
  if (window.type === 'WINDOW_FIRST_VALUE') return !isDescending;
  const edge = String(isDescending ? window.start : window.end);
  if (edge.startsWith('CURRENT_ROW'))
    return /CURRENT_ROW|GROUP/.test(String(window.exclude_clause));
  return edge.startsWith(isDescending ? 'EXPR_FOLLOWING' : 'EXPR_PRECEDING');
}

function traceParts(parts: unknown, scope: Scope, select: Tree): Flow[] {
  return listTrees(parts).flatMap((part) =>
    part.class
      ? traceExpression(part, scope, select)
      : traceParts(Object.values(part).flat(), scope, select),
  );
}

function traceExpression(node: Tree, scope: Scope, select: Tree): Flow[] {
  if (node.class === 'COLUMN_REF') {
    const [name, qualifier] = (node.column_names as string[]).map(foldCase).toReversed();
    const isMeant = (column: Traced): boolean =>
      foldCase(column.name) === name && (qualifier === undefined || column.qualifier === qualifier);
    return scope.columns.find(isMeant)?.flows ?? [];
  }
  if (node.class === 'SUBQUERY') {
    const inner = traceQuery((node.subquery as Tree).node as Tree, scope);
    const isWhole = (flow: Flow): Flow['way'] => (flow.way === 'summary' ? flow.way : 'other-rows');
    const found = inner.flatMap(({ flows }) =>
      flows.flatMap((flow) => loosen([flow], isWhole(flow))),
    );
    return [...found, ...loosen(traceParts(node.child, scope, select), 'row')];
  }
  const flows = traceParts(Object.values(node).flat(), scope, select);
  if (node.class === 'WINDOW')
    return loosen(flows, readsOnlyEarlierRows(node) ? 'other-rows' : 'window');
  if (!isAggregate(node)) return loosen(flows, 'row');
  return loosen(flows, keepsOwnRow([select.where_clause, node.filter]) ? 'summary' : 'other-rows');
}

function renameInOrder(columns: Traced[], names: unknown): Traced[] {
  return columns.map((column, i) => ({ ...column, name: (names as string[])?.[i] ?? column.name }));
}

/** Where both sides of a join have a column row by row, either may come from another row. */
function traceJoin(left: Traced[], right: Traced[]): Traced[] {
  const listRowwise = (columns: Traced[]): Set<string> =>
    new Set(
      columns.flatMap(({ flows }) =>
        flows.flatMap(({ way, input }) => (/copy|row$/.test(way) ? getLineage(input).id : [])),
      ),
    );
  const [inLeft, inRight] = [listRowwise(left), listRowwise(right)];
  const isPaired = ({ input }: Flow): boolean =>
    inLeft.has(getLineage(input).id) && inRight.has(getLineage(input).id);
  return [...left, ...right].map((column) => ({
    ...column,
    flows: column.flows.flatMap((flow) => (isPaired(flow) ? loosen([flow], 'other-rows') : flow)),
  }));
}

function traceTable(node: Tree, scope: Scope): Traced[] {
  if (node.type === 'JOIN')
    return traceJoin(traceTable(node.left as Tree, scope), traceTable(node.right as Tree, scope));
  const name = foldCase(String(node.table_name ?? ''));
  const columns =
    node.type === 'SUBQUERY'
      ? traceQuery((node.subquery as Tree).node as Tree, scope)
      : (scope.tables.get(name) ?? []);
  const qualifier = node.alias ? foldCase(node.alias) : name;
  return renameInOrder(columns, node.column_name_alias).map((column) => ({ ...column, qualifier }));
}

function traceStar(star: Tree, from: Traced[], scope: Scope, select: Tree): Traced[] {
  const getName = (item: unknown): string => foldCase(String(isRecord(item) ? item.column : item));
  const excluded = [star.exclude_list, star.qualified_exclude_list].flat().map(getName);
  const findEntry = (list: unknown, name: string): unknown =>
    listTrees(list).find(({ key }) => getName(key) === foldCase(name))?.value;
  const qualifier = foldCase(String(star.relation_name ?? ''));
  return from
    .filter((column) => !qualifier || column.qualifier === qualifier)
    .filter(({ name }) => !excluded.includes(foldCase(name)))
    .map(({ name, flows }) => {
      const replaced = findEntry(star.replace_list, name) as Tree | undefined;
      return {
        name: String(findEntry(star.rename_list, name) ?? name),
        flows: replaced ? traceExpression(replaced, scope, select) : flows,
      };
    });
}

function traceSelect(select: Tree, outer: Scope): Traced[] {
  const from = traceTable(select.from_table as Tree, outer);
  const items = listTrees(select.select_list);
  const selected: Traced[] = [];
  for (const item of items) {
    const scope = { tables: outer.tables, columns: [...from, ...selected, ...outer.columns] };
    if (item.class === 'STAR') selected.push(...traceStar(item, from, scope, select));
    else {
      const name = item.alias || ((item.column_names as string[] | undefined)?.at(-1) ?? '');
      selected.push({ name, flows: traceExpression(item, scope, select) });
    }
  }
  const isGrouped =
    listTrees(select.group_expressions).length > 0 ||
    select.aggregate_handling === 'FORCE_AGGREGATES';
  // A key of a group is no longer the value of one row.
  return selected.map(({ name, flows }) => ({
    name,
    flows: isGrouped ? flows.filter(({ way }) => !/copy|row$/.test(way)) : flows,
  }));
}

function traceQuery(node: Tree, outer: Scope): Traced[] {
  const tables = new Map(outer.tables);
  const scope = { ...outer, tables };
  for (const { key, value } of getCommonTables(node)) {
    const columns = traceQuery((value.query as Tree).node as Tree, scope);
    tables.set(foldCase(key), renameInOrder(columns, value.aliases));
  }
  if (node.type === 'SELECT_NODE') return traceSelect(node, scope);
  const [first = [], ...rest] = listTrees(
    [node.left, node.right, node.child, node.children].flat(),
  ).map((part) => traceQuery(part, scope));
  if (!String(node.setop_type).startsWith('UNION')) return first;
  return first.map(({ name, flows }, i) => {
    const others = rest.flatMap((part) =>
      node.setop_type === 'UNION'
        ? part.slice(i, i + 1)
        : part.filter((other) => other.name === name),
    );
    return { name, flows: [...flows, ...others.flatMap((other) => other.flows)] };
  });
}

/** The flows into each of the result's columns. What it cannot follow, such as a PIVOT, has none. */
export function traceColumns(tree: Tree, links: Linked<Schema>[], names: string[]): Flow[][] {
  const tables = new Map(
    links.map(({ from: table, value }) => [
      foldCase(table),
      value.columns.map((input): Traced => ({
        name: input.name,
        flows: [{ table, input, way: 'copy' }],
      })),
    ]),
  );
  const traced = traceQuery(tree, { tables, columns: [] });
  const byName = new Map(traced.toReversed().map(({ name, flows }) => [name, flows]));
  // DuckDB names a column without an alias after its expression.
  const isInOrder = traced.length === names.length;
  return names.map((name, i) => byName.get(name) ?? (isInOrder ? traced[i].flows : []));
}
