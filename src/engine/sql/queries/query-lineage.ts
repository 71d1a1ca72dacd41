import {
  createMixedLineage,
  createSourceSeparator,
  LineageMerger,
} from '../../table/combined-lineage';
import { hashValue } from '../../table/hash';
import { getHistory } from '../../table/history';
import { createOpaqueLineage, getLineage } from '../../table/lineage';
import { lookUpColumn } from '../../table/schema';
import type { Field, Linked, Schema } from '../../table/types';
import { foldCase, listNodes, type Tree } from './query-tree';

/** A linked table where a FROM clause names it. */
interface TableUse extends Schema {
  alias: string;
}

function getReferencedName(node: Tree | undefined): string | undefined {
  return node?.class === 'COLUMN_REF' ? (node.column_names as string[]).at(-1) : undefined;
}

function refersTo(node: Tree | undefined, name: string): boolean {
  return foldCase(getReferencedName(node) ?? '') === foldCase(name);
}

/** The names that a node of the tree gives to something other than the column of that name. */
function findAliases(node: Tree): string[] {
  const own = getReferencedName(node);
  const alias = node.class && node.alias && node.alias !== own ? [node.alias] : [];
  const starred = [node.replace_list ?? [], node.rename_list ?? []].flat() as Tree[];
  const ofStar = starred.flatMap(({ key, value }) => [key, value]);
  const ofTables = [node.column_name_alias ?? [], node.aliases ?? []].flat();
  return [...alias, ...ofStar, ...ofTables].filter((name) => typeof name === 'string');
}

/** Whether other values can end up under a column's name without an explicit alias. */
function mixesColumns(node: Tree): boolean {
  const isMatchedByPlace = ['SET_OPERATION_NODE', 'RECURSIVE_CTE_NODE', 'PIVOT'];
  return isMatchedByPlace.includes(node.type) || (node.class === 'STAR' && node.columns === true);
}

/** The same for the same expressions, wherever they stand and whatever their tables are called. */
function hashExpressions(nodes: Tree[]): string {
  const text = JSON.stringify(nodes, (key, value) => {
    if (key === 'query_location' || key === 'table_name') return undefined;
    return key === 'column_names' ? foldCase(value.at(-1)) : value;
  });
  return hashValue(text);
}

/** Undefined where the clause holds anything but linked tables and joins of them. */
function listTableUses(from: Tree, links: Linked<Schema>[]): TableUse[] | undefined {
  if (from.type === 'JOIN') {
    const [left, right] = [from.left, from.right].map((side) => listTableUses(side as Tree, links));
    return left && right && [...left, ...right];
  }
  const name = from.type === 'BASE_TABLE' ? foldCase(String(from.table_name)) : undefined;
  const link = links.find((each) => foldCase(each.from) === name);
  return (
    link && [
      {
        alias: foldCase(from.alias || link.from),
        columns: link.value.columns,
        history: link.value.history,
      },
    ]
  );
}

/** As in Join, a table that shares a source with an earlier one may give other rows of it. */
function separateSources(uses: TableUse[], from: Tree): TableUse[] {
  const keys = listNodes(from).flatMap(
    (node) => (node.using_columns ?? getReferencedName(node) ?? []) as string[],
  );
  const earlier: Field[] = [];
  return uses.map((use, position) => {
    const history = uses.slice(0, position).flatMap(getHistory);
    const separate = createSourceSeparator({ columns: [...earlier], history }, use, false);
    const columns = use.columns.map((field) => ({
      ...field,
      lineage: separate(getLineage(field)),
    }));
    for (const field of columns) if (!keys.includes(field.name)) earlier.push(field);
    return { ...use, columns };
  });
}

function excludes(star: Tree, name: string): boolean {
  return ((star.exclude_list ?? []) as string[]).some((each) => foldCase(each) === foldCase(name));
}

/** The column that the first fitting item of a select list takes from the tables. */
function findSelected(name: string, items: Tree[], uses: TableUse[]): Field | undefined {
  for (const item of items) {
    const isStar = item.class === 'STAR';
    if (isStar && (item.qualified_exclude_list as Tree[] | undefined)?.length) return undefined;
    if (isStar ? excludes(item, name) : !refersTo(item, name) || findAliases(item).length > 0)
      continue;
    const table = isStar ? item.relation_name : (item.column_names as string[]).at(-2);
    const owners = uses.filter(({ alias }) => !table || alias === foldCase(String(table)));
    const [field] = owners.flatMap((use) => lookUpColumn(use, name) ?? []);
    if (field) return field;
  }
  return undefined;
}

type Tracer = (name: string, position: number) => Field[] | undefined;

/** Gives the linked columns that hold a result column's values: one for each side of a UNION. */
function createTracer(tree: Tree, links: Linked<Schema>[], isByPlace = false): Tracer {
  const hasCommonTables = (tree.cte_map as { map?: Tree[] } | undefined)?.map?.length;
  if (hasCommonTables) return () => undefined;
  if (tree.type === 'SET_OPERATION_NODE') {
    const byPlace = isByPlace || tree.setop_type !== 'UNION_BY_NAME';
    const sides = [tree.left, tree.right].map((side) => createTracer(side as Tree, links, byPlace));
    return (name, position) => {
      const [left, right] = sides.map((trace) => trace(name, position));
      return left && right && [...left, ...right];
    };
  }
  const from = tree.from_table as Tree | undefined;
  const found = from && !listNodes(tree).some(mixesColumns) && listTableUses(from, links);
  if (!found) return () => undefined;
  const [uses, items] = [separateSources(found, from), tree.select_list as Tree[]];
  const isWholeTable =
    items.length === 1 && uses.length === 1 && !(items[0].exclude_list as string[])?.length;
  const isAt = (name: string, position: number): boolean =>
    items.some((item) => item.class === 'STAR')
      ? isWholeTable && uses[0].columns[position]?.name === name
      : refersTo(items[position], name);
  return (name, position) => {
    const field = findSelected(name, items, uses);
    return field && (!isByPlace || isAt(name, position)) ? [field] : undefined;
  };
}

/** Columns that a query passes through keep their lineage; those that it rewrites are marked. */
export function withQueryLineage<T extends Field>(
  columns: T[],
  tree: Tree,
  links: Linked<Schema>[],
): T[] {
  const nodes = listNodes(tree);
  const definitions = new Map<string, Tree[]>();
  for (const node of nodes) {
    for (const alias of findAliases(node).map(foldCase))
      definitions.set(alias, [...(definitions.get(alias) ?? []), node]);
  }
  const mixes = nodes.some(mixesColumns);
  const [trace, merger] = [createTracer(tree, links), new LineageMerger()];
  return columns.map((column, position) => {
    const sameNamed = links.flatMap(({ value }) => lookUpColumn(value, column.name) ?? []);
    const defining = definitions.get(foldCase(column.name));
    if (defining) {
      const lineage = createOpaqueLineage(column, 'sql', sameNamed.length > 0 ? 'all' : undefined);
      return { ...column, lineage: { ...lineage, definition: hashExpressions(defining) } };
    }
    if (sameNamed.length === 0) return column;
    const lineages = sameNamed.map(getLineage);
    const isOnlyOne = !mixes && lineages.every(({ id }) => id === lineages[0].id);
    const passed = trace(column.name, position) ?? (isOnlyOne ? sameNamed : undefined);
    if (!passed) return { ...column, lineage: createMixedLineage(column, 'sql', lineages) };
    const lineage = merger.merge(column, 'sql', passed.map(getLineage));
    return { ...column, lineage, role: passed[0].role };
  });
}
