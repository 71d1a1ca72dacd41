import { getLineage, listForms, type Lineage } from '../../table/lineage';
import type { Schema } from '../../table/types';
import type { RecipeContext } from '../model/contracts';
import type { ModelSchema } from '../model/model';
import { matchColumns } from './match-columns';
import { RecipeGraph, type Bindings } from './recipe-graph';

/**
 * Fails while editing if a replay on such a table would lack a column. Fitted states are unknown
 * here, so any column that has or had the right name may be the right one.
 */
export function checkReplayable(
  wanted: Lineage,
  schema: Schema,
  { registry }: RecipeContext,
  model?: ModelSchema,
): void {
  if (schema.open) return;
  const graph = new RecipeGraph([wanted]);
  const available: Bindings = new Map();
  for (const column of schema.columns) {
    for (const node of listForms(getLineage(column)).flatMap(({ name }) => graph.findByName(name)))
      available.set(node.id, { column, node, by: 'name' });
  }
  if (!graph.cover(available, () => false)) matchColumns([wanted], schema, { registry, model });
}
