import { matchColumns } from '../../recipe/matching/match-columns';
import type { RecipeContext } from '../../recipe/model/contracts';
import type { ModelSchema } from '../../recipe/model/model';
import type { Field, Schema } from '../../table/types';

/**
 * The earliest columns of a table from which the model's features can be replayed: the loaded ones
 * where they are still there, else what a step made of them.
 */
export function findOriginalColumns<T extends Field>(
  model: ModelSchema,
  table: Schema & { columns: T[] },
  { registry }: RecipeContext,
): T[] {
  const [{ bindings }] = matchColumns([model.features], table, {
    registry,
    model,
    remakes: () => true,
  });
  return [...new Set([...bindings.values()].map(({ column }) => column as T))];
}
