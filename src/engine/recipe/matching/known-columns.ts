import type { History } from '../../table/history';
import {
  findEarlierForm,
  findFirstForm,
  findRewritingStep,
  getLineage,
  isRename,
  listForms,
  type Lineage,
} from '../../table/lineage';
import type { Field } from '../../table/types';
import type { RecipeContext } from '../model/contracts';
import { isEncoded, type Binding, type Bindings, type RecipeGraph } from './recipe-graph';

/** What a column's own lineage says about its place in a recipe. */

// Tune asks for each column of a wide table in turn.
const indexes = new WeakMap<Field[], Map<string, Field>>();
const idSets = new WeakMap<History, Set<string>>();

/** Each column by its id, and by the ids that it had under earlier names. */
function indexColumns(columns: Field[]): Map<string, Field> {
  let index = indexes.get(columns);
  if (index) return index;
  index = new Map(columns.map((column) => [getLineage(column).id, column]));
  for (const column of columns) {
    for (let form = getLineage(column); isRename(form); form = form.inputs[0]) {
      if (!index.has(form.inputs[0].id)) index.set(form.inputs[0].id, column);
    }
  }
  indexes.set(columns, index);
  return index;
}

/** Whether it is a column of one of the tables on the way to the model. */
export function isOnTheWay(column: Field, history: History | undefined): boolean {
  if (!history) return false;
  const ids =
    idSets.get(history) ?? new Set(history.flatMap(({ added }) => added.map(([, id]) => id)));
  idSets.set(history, ids);
  let own = getLineage(column);
  while (isRename(own) && own.isSuffixed && !ids.has(own.id)) own = own.inputs[0];
  const { id, parts } = own;
  return ids.has(id) || (parts?.every((part) => ids.has(part)) ?? false);
}

/** The columns that descend from the same loads by the same steps, whatever they are called now. */
export function bindByIdentity(graph: RecipeGraph, columns: Field[]): Bindings {
  const index = indexColumns(columns);
  const bindings: Bindings = new Map();
  for (const node of graph.nodes) {
    const isExact = (column: Field, id: string): boolean => getLineage(column).id === id;
    const parts = (node.parts ?? []).flatMap((id) => {
      const part = index.get(id);
      return part && (isExact(part, id) || node.kind !== 'opaque') ? [part] : [];
    });
    const column = index.get(node.id) ?? parts.find(({ name }) => name === node.name) ?? parts[0];
    if (column) bindings.set(node.id, { column, node, by: 'identity' });
  }
  return bindings;
}

/** Whether the user gave it the name that another column of the recipe has. */
export function hasBorrowedName(
  { column, node }: Binding,
  graph: RecipeGraph,
  history: History | undefined,
): boolean {
  const own = getLineage(column);
  if (own.id === node.id || !isRename(own) || own.isSuffixed) return false;
  const first = findFirstForm(node).id;
  const namesakes = graph.findByName(column.name);
  return (
    namesakes.length > 0 &&
    namesakes.every((other) => findFirstForm(other).id !== first) &&
    !isOnTheWay(column, history)
  );
}

/** Whether more than names, types and gaps differ between a column and an earlier form of it. */
export function changesValues(
  later: Lineage,
  earlier: Lineage,
  { registry }: RecipeContext,
): boolean {
  const forms = listForms(later);
  return forms
    .slice(
      0,
      forms.findIndex(({ id }) => id === earlier.id),
    )
    .some((form) => {
      const step = form.kind === 'step' ? registry.get(form.step).step : undefined;
      return !step?.keepsValues && !step?.filledRows;
    });
}

function hasSameSteps(own: Lineage, node: Lineage): Binding['by'] | undefined {
  if (own.kind !== 'loaded') return own.shape === node.shape ? 'steps' : undefined;
  return !isEncoded(node) && own.savedAfter?.includes(node.shape) ? 'saved' : undefined;
}

/** Whether joins of a file with itself took the two from different rows. */
function isOtherSide(own: Lineage, node: Lineage): boolean {
  const [given, wanted] = [own, node].map(findFirstForm);
  if (given.kind === 'step' || wanted.kind === 'step' || wanted.source === undefined) return false;
  const isJoined =
    given.side !== undefined || listForms(own).some((form) => isRename(form) && form.isSuffixed);
  return isJoined && given.side !== wanted.side;
}

/**
 * The form of `node` that a column of its name holds. Unless the column's lineage tells, that is the
 * first form with this name: new rows are raw. Undefined where another step has rewritten it.
 */
export function findForm(own: Lineage, node: Lineage): Omit<Binding, 'column'> | undefined {
  const isSuffixed = isRename(own) && own.isSuffixed;
  // A name that Join gave is not one that the user chose.
  if ((isSuffixed && isRename(node) && !node.isSuffixed) || isOtherSide(own, node))
    return undefined;
  const same = hasSameSteps(own, node);
  if (same) return { node, by: same };
  const earlier = findEarlierForm(node);
  if (earlier && isRename(own) && isRename(node) && own.inputs[0].name === earlier.name) {
    const found = findForm(own.inputs[0], earlier);
    if (found?.by !== 'name') return found;
    return isSuffixed && found.node.kind !== 'loaded' ? undefined : { ...found, by: 'steps' };
  }
  if (isSuffixed && isRename(node)) return undefined;
  if (earlier?.name === node.name) return findForm(own, earlier);
  const isRewritten = node.kind === 'opaque' && node.rewrites === 'all';
  if (isRewritten || findRewritingStep(own) || (node.kind === 'step' && isEncoded(node)))
    return undefined;
  return { node, by: 'name' };
}

/** Columns of other sources that went through steps of the recipe, where that leaves no choice. */
export function bindBySteps(graph: RecipeGraph, columns: Field[]): Binding[] {
  return columns.flatMap((column) => {
    const own = getLineage(column);
    if (own.kind === 'loaded' && !own.savedAfter) return [];
    const forms = graph.findLastForms(column.name).flatMap((node) => findForm(own, node) ?? []);
    const known = forms.filter(({ by }) => by !== 'name');
    const isClear = new Set(known.map(({ node }) => node.id)).size === 1;
    return isClear ? [{ ...known[0], column }] : [];
  });
}

/** Whether the step that made `node` also made the column, but was fitted apart. */
export function isRefitted(column: Field, node: Lineage): boolean {
  const own = getLineage(column);
  if (own.kind !== 'step' || node.kind !== 'step' || own.step !== node.step) return false;
  // On Spark, states are unknown while the script is written.
  return own.learned === true || (own.state === null) !== (node.state === null);
}
