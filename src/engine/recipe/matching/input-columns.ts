import { ProblemError } from '../../../shared/problems';
import {
  createLoadedLineage,
  findLineageRoots,
  withSource,
  type Lineage,
} from '../../table/lineage';
import type { Field } from '../../table/types';
import type { RecipeContext } from '../model/contracts';
import type { ModelSchema } from '../model/model';
import { matchColumns } from './match-columns';
import { listLacking } from './match-failure';
import { combineLoadedTables, listNamedTables } from './named-tables';
import { RecipeGraph } from './recipe-graph';

/** A column of a new file, with the lineage of the recipe's column that it stands for. */
export type InputColumn = Field & { lineage: Lineage };

/** The source of rows that come from no load of any pipeline. */
export const NEW_SOURCE = 'new rows';

export function createNewField({ name, type }: Field): Pick<Field, 'name' | 'lineage'> {
  return { name, lineage: withSource(createLoadedLineage({ name, type }, {}), NEW_SOURCE) };
}

/** The columns that a new file should have: those of the first table in which each has its own name. */
export function listInputColumns(
  model: ModelSchema,
  { registry }: RecipeContext,
  wanted = [model.features],
): InputColumn[] {
  const graph = new RecipeGraph(wanted);
  const tables = model.history ? listNamedTables(model.history) : [];
  const roots = findLineageRoots(...wanted);
  const renames = graph.nodes.filter((node) => node.kind === 'step' && node.step === 'rename');
  const headers = model.history
    ? [combineLoadedTables(tables, graph), ...tables].map(
        (table) => () => listLacking(graph, new Map(), table),
      )
    : [() => roots, () => [...roots, ...renames]];
  for (const listHeader of headers) {
    const fields = new Map(
      listHeader()?.map((node) => [node.name, { ...createNewField(node), type: node.type }]),
    );
    try {
      const [{ bindings, warnings }] = matchColumns(
        wanted,
        { columns: [...fields.values()] },
        { registry, model },
      );
      if (warnings.length > 0) continue;
      const columns = [...bindings.values()].map(({ column: { name }, node }) => ({
        name,
        type: node.type,
        lineage: node,
      }));
      return [...new Map(columns.map((column) => [column.name, column])).values()];
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
    }
  }
  return roots.map((root) => ({ name: root.name, type: root.type, lineage: root }));
}
