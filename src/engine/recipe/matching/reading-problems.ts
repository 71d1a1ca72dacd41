import { fail, type Reporter } from '../../../shared/problems';
import { formatNames } from '../../../shared/wording';
import {
  findFirstForm,
  getLineage,
  listForms,
  skipRenames,
  type Lineage,
} from '../../table/lineage';
import type { RecipeContext } from '../model/contracts';
import { changesValues, isRefitted } from './known-columns';
import { describeTable } from './named-tables';
import type { MatchContext, Reading } from './reading';
import { isEncoded, type Binding } from './recipe-graph';

type Context = MatchContext & Reporter;

function getTitle(node: Lineage, { registry }: RecipeContext): string {
  return registry.get(node.kind === 'loaded' ? 'load' : node.step).title;
}

function reportOpaque({ column, node, by }: Binding, context: Context): void {
  if (node.kind !== 'opaque') return;
  const own = skipRenames(getLineage(column));
  const [used, title] = [`"${node.name}" is used unchanged`, getTitle(node, context)];
  const definition = own.kind === 'opaque' ? own.definition : undefined;
  const warn = (cause: string): void =>
    context.warn('step-not-replayed', `${used}, though ${cause}.`);
  if (node.step === 'join' && node.source === undefined) {
    warn(
      'this model of format 1 does not record the steps before Join renamed it. Train and save it again',
    );
  } else if (definition && node.definition && definition !== node.definition) {
    warn(`${title} computed it in another way for training`);
  } else if (node.rewrites && own.shape !== node.shape && by !== 'saved') {
    warn(`some training rows had it rewritten before ${title}, which cannot be replayed`);
  } else if (by === 'name') {
    context.note('step-not-replayed', `${used}, because ${title} cannot be replayed.`);
  }
}

function reportSavedStep({ node }: Binding, context: Context): void {
  const forms = listForms(node).filter(({ name }) => name === node.name);
  const step = forms.find(
    (form, i) => i + 1 < forms.length && changesValues(form, forms[i + 1], context),
  );
  if (!step) return;
  context.warn(
    'step-applied-twice',
    `Kindling saved this file after ${getTitle(step, context)} had rewritten "${node.name}", so that step is not repeated. ` +
      'On another computer it would be applied twice. Score the raw file instead.',
  );
}

/** Whether the columns had other names or meanings in any other table on the way. */
function hasChoice({ bindings, replayed }: Reading, { model }: MatchContext): boolean {
  return (
    (model?.history ?? []).filter(({ from }) => from === undefined).length > 1 ||
    [...bindings.values()].some(({ node }) => node.kind === 'step') ||
    replayed.some((step) => !isEncoded(step))
  );
}

/** Says how the columns were taken, where that is not certain. */
export function reportReading(reading: Reading, context: Context): void {
  for (const { code, message } of reading.warnings) context.warn(code, message);
  const bindings = [...reading.bindings.values()];
  if (reading.table && hasChoice(reading, context)) {
    const names = bindings.filter(({ by }) => by === 'name').map(({ column }) => column.name);
    const table = describeTable(reading.table, context);
    context.note('matched-by-name', `Matched by name to ${table}: ${formatNames(names)}.`);
  }
  const files = bindings.filter(({ by }) => by === 'file').map(({ column }) => column.name);
  if (files.length > 0) {
    const message = `Each new file is matched by name to the training file with the same columns: ${formatNames(files)}.`;
    context.note('matched-by-name', message);
  }
  for (const binding of bindings) {
    const { node, by } = binding;
    reportOpaque(binding, context);
    if (by === 'saved') reportSavedStep(binding, context);
    const first = findFirstForm(node);
    if (by !== 'name' || node.kind !== 'step' || (reading.table && first.kind === 'loaded'))
      continue;
    const title = getTitle(first.kind === 'loaded' ? node : first, context);
    context.note(
      'step-not-replayed',
      `"${node.name}" is used unchanged, so ${title} is not repeated.`,
    );
  }
}

/** For a column of the table that the model makes again, with values that may differ. */
export function reportIgnored({ column, node }: Omit<Binding, 'by'>, context: Context): void {
  if (column.type === 'vector') return;
  const message = `The "${column.name}" in this table is not used: the model makes its own with ${getTitle(node, context)}, as in training.`;
  const isExpected = isEncoded(node) || isRefitted(column, node);
  context[isExpected ? 'note' : 'warn']('rebuilt-column', message);
}

function describeReading(reading: Reading, other: Reading, context: RecipeContext): string {
  const own = [...reading.bindings.values()].filter(
    ({ column, node }) => other.bindings.get(node.id)?.column !== column,
  );
  const taken = own.slice(0, 3).map(({ column, node }) => {
    if (node.kind === 'step') return `"${column.name}" as ${getTitle(node, context)} made it`;
    return `"${column.name}" as it was first`;
  });
  const rebuilt = reading.ignored.map(({ column }) => column.name);
  if (rebuilt.length > 0) taken.push(`${formatNames(rebuilt)} made again`);
  const table = reading.table ? describeTable(reading.table, context) : 'a table on the way';
  return `${table} (${taken.join(', ')})`;
}

export function failAsAmbiguous(
  [first, second]: Reading[],
  outcome: string,
  context: RecipeContext,
): never {
  const supplied = first.ignored.map(({ column }) => column.name);
  const remedy =
    supplied.length > 0
      ? `Remove ${formatNames(supplied)}, or the columns that training made it from.`
      : 'Put the raw rows through the same renames and joins as in training.';
  return fail(
    'ambiguous-columns',
    `These columns can be read as ${describeReading(first, second, context)} or as ${describeReading(second, first, context)}, and ${outcome}. ` +
      `${remedy} With "kindling predict", --raw takes the first reading.`,
  );
}
