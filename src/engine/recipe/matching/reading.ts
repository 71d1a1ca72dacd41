import type { Problem } from '../../../shared/problems';
import type { Lineage } from '../../table/lineage';
import { lookUpColumn } from '../../table/schema';
import type { Field, Schema } from '../../table/types';
import type { RecipeContext } from '../model/contracts';
import type { ModelSchema } from '../model/model';
import { isOnTheWay } from './known-columns';
import type { NamedTable } from './named-tables';
import type { Binding, Bindings, Cover, RecipeGraph } from './recipe-graph';

/** One way in which a table's columns can stand for those of a recipe. */
export interface Reading extends Cover {
  /** The table on the way whose names were taken. Absent where no name was needed. */
  table?: NamedTable;
  /** It counts only if the values rule out the other readings. */
  isUnlikely?: boolean;
  /** Columns that have the name of one that is made again. */
  ignored: Omit<Binding, 'by'>[];
  warnings: Pick<Problem, 'code' | 'message'>[];
}

export interface MatchContext extends RecipeContext {
  /** Gives the tables on the way. Without them, names are matched one by one. */
  model?: Pick<ModelSchema, 'features' | 'label' | 'history'>;
  /** Says which of the columns that are there to make again, if their inputs are there too. */
  remakes?(binding: Binding): boolean;
}

/** What is settled about a table before any name is looked at. */
export interface Matching {
  graph: RecipeGraph;
  schema: Schema;
  context: MatchContext;
  known: Bindings;
  /** Columns of new files that stand for a loaded column, whether or not the recipe uses it. */
  settled: Set<Field>;
  /** The columns whose place their lineage leaves open, by the name that they are matched by. */
  free: Map<string, Field>;
}

/** Undefined where the available columns do not suffice. */
export function createReading(
  { graph, schema, context, known, settled }: Matching,
  available: Bindings,
  remakes?: MatchContext['remakes'],
): Reading | undefined {
  const cover = graph.cover(available, (binding) =>
    Boolean(binding.column.outOfFold || remakes?.(binding) || context.remakes?.(binding)),
  );
  if (!cover) return undefined;
  const used = new Set([...cover.bindings.values(), ...known.values()].map(({ column }) => column));
  const ignored = new Map<Field, Lineage>();
  for (const node of cover.replayed) {
    const column = lookUpColumn(schema, node.name);
    if (
      column &&
      !used.has(column) &&
      !settled.has(column) &&
      !isOnTheWay(column, context.model?.history)
    )
      ignored.set(column, node);
  }
  return {
    ...cover,
    ignored: [...ignored].map(([column, node]) => ({ column, node })),
    warnings: [],
  };
}
