import { createOpaqueLineage, getLineage, mergeLineages } from '../../table/lineage';
import type { Field, Schema } from '../../table/types';
import { foldCase, listNodes, type Tree } from './query-tree';

/** The names that a node of the tree gives to something other than the column of that name. */
function findAliases(node: Tree): string[] {
  const own = node.class === 'COLUMN_REF' ? (node.column_names as string[]).at(-1) : undefined;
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

/** Columns that a query passes through keep their lineage; those that it rewrites are marked. */
export function withQueryLineage<T extends Field>(columns: T[], tree: Tree, linked: Schema[]): T[] {
  const nodes = listNodes(tree);
  const given = new Set(nodes.flatMap(findAliases).map(foldCase));
  const mixes = nodes.some(mixesColumns);
  const inputs = linked.flatMap((schema) => schema.columns);
  return columns.map((column) => {
    const sameNamed = inputs.filter(({ name }) => name === column.name);
    if (sameNamed.length === 0) return column;
    if (given.has(foldCase(column.name)))
      return { ...column, lineage: createOpaqueLineage(column, 'sql', 'all') };
    const lineages = sameNamed.map(getLineage);
    const isPassedThrough =
      !mixes &&
      sameNamed.every(({ type }, i) => type === column.type && lineages[i].id === lineages[0].id);
    return isPassedThrough
      ? { ...column, lineage: lineages[0], role: sameNamed[0].role }
      : { ...column, lineage: mergeLineages(column, 'sql', lineages) };
  });
}
