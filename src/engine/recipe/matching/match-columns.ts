import {
  findEarlierForm,
  findFirstForm,
  getLineage,
  isRename,
  listForms,
  type Lineage,
} from '../../table/lineage';
import type { Schema } from '../../table/types';
import {
  bindByIdentity,
  bindBySteps,
  findForm,
  hasBorrowedName,
  isOnTheWay,
  isRefitted,
} from './known-columns';
import { TableMatcher } from './match-by-table';
import { failAsLacking, listLacking } from './match-failure';
import { combineLoadedTables, listNamedTables } from './named-tables';
import { NewFiles } from './new-files';
import { createReading, type MatchContext, type Matching, type Reading } from './reading';
import { RecipeGraph, type Binding } from './recipe-graph';

/** Binds the columns of other sources whose lineage tells their place, and lists the rest as free. */
function classifyOtherColumns(matching: Matching): NewFiles {
  const {
    graph,
    schema,
    known,
    free,
    context: { model },
  } = matching;
  const named = model?.history && listNamedTables(model.history);
  const tables = named ? [combineLoadedTables(named, graph), ...named] : [];
  const taken = new Set([...known.values()].map(({ column }) => column));
  const unknown = schema.columns.filter(
    (column) => !taken.has(column) && !isOnTheWay(column, model?.history),
  );
  const files = new NewFiles(matching, tables, unknown);
  const others = files.bindTwinFiles(unknown);
  for (const binding of bindBySteps(graph, others)) {
    if (known.has(binding.node.id)) continue;
    known.set(binding.node.id, binding);
    taken.add(binding.column);
  }
  for (const column of others) {
    const isRemade = graph
      .findByName(column.name)
      .some((node) => isRefitted(column, node) && !findEarlierForm(node));
    if (!taken.has(column) && !isRemade) free.set(files.translate(column.name), column);
  }
  return files;
}

/** As in format 1: a column is made from its inputs if they are there, and else taken by name. */
function matchOneByOne(matching: Matching): Reading[] {
  const { graph, known, free } = matching;
  const available = new Map(known);
  for (const [name, column] of free) {
    const forms = graph.findLastForms(name);
    const isRoot = (node: Lineage): boolean =>
      listForms(node).every((form) => !isRename(form)) && findFirstForm(node).kind !== 'step';
    const isShared = forms.filter(isRoot).length > 1;
    for (const node of forms.filter((form) => !isShared || !graph.isRenamed(form))) {
      const found = findForm(getLineage(column), node);
      if (found && !available.has(found.node.id))
        available.set(found.node.id, { ...found, column });
    }
  }
  const raw =
    createReading(matching, available, ({ by }) => by === 'name') ??
    failAsLacking([listLacking(graph, available, undefined)], matching);
  // A renamed column may have had a namesake, which such a recipe does not record.
  const isSupplied = (binding: Binding): boolean =>
    isRename(binding.node) && raw.ignored.some(({ column }) => column === binding.column);
  const renamed = [...available.values()].some(isSupplied)
    ? createReading(matching, available, (binding) => binding.by === 'name' && !isSupplied(binding))
    : undefined;
  return renamed ? [raw, renamed] : [raw];
}

/**
 * The ways in which a table can give the wanted columns, the rawest first. Fails if there is none.
 * "Recipes" in docs/architecture.md has the rules.
 */
export function matchColumns(wanted: Lineage[], schema: Schema, context: MatchContext): Reading[] {
  const graph = new RecipeGraph(wanted);
  const known = bindByIdentity(graph, schema.columns);
  const matching: Matching = { graph, schema, context, known, settled: new Set(), free: new Map() };
  const history = context.model?.history;
  const borrowed = [...known.values()].filter((binding) =>
    hasBorrowedName(binding, graph, history),
  );
  const direct = createReading(matching, known);
  const isChallenged =
    history && direct?.ignored.some(({ column }) => getLineage(column).kind === 'loaded');
  if (direct && !isChallenged) {
    for (const { column, node } of borrowed.filter((each) => direct.bindings.has(each.node.id))) {
      const message = `The model's "${node.name}" is the column that is called "${column.name}" here.`;
      direct.warnings.push({ code: 'renamed-column', message });
    }
    return [direct];
  }
  for (const { node } of borrowed) known.delete(node.id);
  const files = classifyOtherColumns(matching);
  const readings = history ? new TableMatcher(matching, files).match() : matchOneByOne(matching);
  for (const reading of readings) reading.warnings.push(...files.warnings);
  return readings;
}
