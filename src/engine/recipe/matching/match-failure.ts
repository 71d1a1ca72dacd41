import { fail } from '../../../shared/problems';
import { didYouMean, formatNames } from '../../../shared/wording';
import { findFirstForm, findRewritingStep, getLineage, type Lineage } from '../../table/lineage';
import { getColumnNames, lookUpColumn } from '../../table/schema';
import type { Field, Schema } from '../../table/types';
import type { RecipeContext } from '../model/contracts';
import type { NamedTable } from './named-tables';
import type { Matching } from './reading';
import { isEncoded, type Bindings, type RecipeGraph } from './recipe-graph';

/** The columns that would have to be added, as `table` names them. Undefined if it lacks some. */
export function listLacking(
  graph: RecipeGraph,
  available: Bindings,
  table: NamedTable | undefined,
): Lineage[] | undefined {
  const named = table && [...table.columns.values()].flatMap(([, id]) => graph.findById(id));
  const offered = new Set(named ?? graph.nodes.filter(({ kind }) => kind !== 'step'));
  const all: Bindings = new Map();
  for (const node of offered) {
    if (node.kind !== 'step' || !isEncoded(node))
      all.set(node.id, { column: node, node, by: 'name' });
  }
  for (const [id, binding] of available) all.set(id, binding);
  const cover = graph.cover(all, ({ node }) => !available.has(node.id));
  return (
    cover &&
    [...cover.bindings.values()].map(({ node }) => node).filter(({ id }) => !available.has(id))
  );
}

function failAsAbsent(node: Lineage, schema: Schema, { registry }: RecipeContext): never {
  const first = findFirstForm(node);
  const renamed = first.name === node.name ? '' : ` It was first called "${first.name}".`;
  const isUnnamed = schema.columns.some(({ name }) => name === 'column_1');
  const nearest = didYouMean(node.name, getColumnNames(schema));
  const hint =
    first.kind === 'opaque'
      ? ` ${registry.get(first.step).title} made it, and that cannot be replayed on new rows.`
      : isUnnamed
        ? ' The file was read without a header. If its first row holds the names, set that in Load.'
        : first.kind === 'loaded' && first.reading?.header === false
          ? ` The training file had no header. If this one has none either, set that in Load.${nearest}`
          : nearest;
  return fail(
    'unknown-column',
    `The model needs the column "${node.name}", which is not in this table.${renamed}${hint}`,
  );
}

export function failAsNotReplayable(
  name: string,
  step: string,
  { registry }: RecipeContext,
): never {
  return fail(
    'rewritten-column',
    `${registry.get(step).title} rewrote "${name}" before training, and that cannot be replayed on new rows. ` +
      `Put these rows through the same kind of node, or use Derive column, which a model repeats.`,
  );
}

/** For a column that has the right name and cannot stand for the model's. */
function failAsOther(column: Field, node: Lineage, context: RecipeContext): never {
  const first = findFirstForm(node);
  const rewriter = findRewritingStep(getLineage(column));
  if (!rewriter && first.kind === 'opaque') failAsNotReplayable(node.name, first.step, context);
  if (!rewriter) {
    fail(
      'unknown-column',
      `The model needs a column that was also called "${node.name}", and the "${column.name}" here is another one. Link a table that has both, under the names that training gave them.`,
    );
  }
  return fail(
    'rewritten-column',
    `The model needs "${node.name}" as it was in training, but a different step (${context.registry.get(rewriter.step).title}) has ` +
      'rewritten it. Link the table from before that step: the model repeats its own steps.',
  );
}

/** `options` are the columns that each table on the way would still need. The closest is named. */
export function failAsLacking(
  options: (Lineage[] | undefined)[],
  { graph, schema, context }: Matching,
): never {
  const lacking = options
    .filter((each): each is Lineage[] => Boolean(each?.length))
    .reduce((best, each) => (each.length < best.length ? each : best));
  const [node] = lacking;
  const first = findFirstForm(node);
  const forms = graph.nodes.filter((each) => findFirstForm(each) === first);
  const own = lookUpColumn(schema, node.name);
  if (own) failAsOther(own, node, context);
  const other = forms.find(({ name }) => lookUpColumn(schema, name));
  const column = other && lookUpColumn(schema, other.name);
  if (!column || graph.findByName(column.name).some((each) => !forms.includes(each)))
    failAsAbsent(node, schema, context);
  if (first.kind === 'opaque' || findRewritingStep(getLineage(column)))
    failAsOther(column, other, context);
  return fail(
    'unknown-column',
    `The model needs the column "${node.name}", which is not in this table. At another point on the way to the model it is called "${column.name}", ` +
      `but all names must come from one table. Supply ${formatNames(lacking.map(({ name }) => name))}.`,
  );
}
