import { lineageOf, mergedLineage, opaqueLineage } from '../table/lineage';
import type { Field, Schema } from '../table/types';
import { folded, nodesOf, type Tree } from './query-tree';

/** The names that a node of the tree gives to something other than the column of that name. */
function namesGiven(node: Tree): string[] {
  const own = node.class === 'COLUMN_REF' ? (node.column_names as string[]).at(-1) : undefined;
  const alias = node.class && node.alias && node.alias !== own ? [node.alias] : [];
  const starred = [node.replace_list ?? [], node.rename_list ?? []].flat() as Tree[];
  const ofStar = starred.flatMap(({ key, value }) => [key, value]);
  const ofTables = [node.column_name_alias ?? [], node.aliases ?? []].flat();
  return [...alias, ...ofStar, ...ofTables].filter((name) => typeof name === 'string');
}

/** Whether values can come to stand under a column's name without the query spelling it out. */
function blendsColumns(node: Tree): boolean {
  const isMatchedByPlace = ['SET_OPERATION_NODE', 'RECURSIVE_CTE_NODE', 'PIVOT'];
  return isMatchedByPlace.includes(node.type) || (node.class === 'STAR' && node.columns === true);
}

/** Columns that a query only hands on keep their recipe, and those it computes in place say so. */
export function withQueryLineage<T extends Field>(columns: T[], tree: Tree, linked: Schema[]): T[] {
  const nodes = nodesOf(tree);
  const given = new Set(nodes.flatMap(namesGiven).map(folded));
  const blends = nodes.some(blendsColumns);
  const inputs = linked.flatMap((schema) => schema.columns);
  return columns.map((column) => {
    const namesakes = inputs.filter(({ name }) => name === column.name);
    if (namesakes.length === 0) return column;
    if (given.has(folded(column.name)))
      return { ...column, lineage: opaqueLineage(column, 'sql', 'all') };
    const lineages = namesakes.map(lineageOf);
    const isHandedOn =
      !blends &&
      namesakes.every(({ type }, i) => type === column.type && lineages[i].id === lineages[0].id);
    return isHandedOn
      ? { ...column, lineage: lineages[0], role: namesakes[0].role }
      : { ...column, lineage: mergedLineage(column, 'sql', lineages) };
  });
}
