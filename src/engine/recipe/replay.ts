import { fail, ProblemError } from '../../shared/problems';
import { didYouMean } from '../../shared/wording';
import { findRewritingStep, getLineage, type Lineage, type StepLineage } from '../table/lineage';
import { getColumnNames, lookUpColumn } from '../table/schema';
import type { Column, Field, Schema, Table } from '../table/types';
import { conformColumn } from './conform';
import type { ApplyContext, RecipeContext, ReplayContext } from './contracts';

function isSavedAfter(field: Field | undefined, { id }: Lineage): boolean {
  return field?.lineage?.kind === 'loaded' && (field.lineage.savedAfter?.includes(id) ?? false);
}

function isInPlace({ name, inputs }: StepLineage): boolean {
  return inputs.some((input) => input.name === name);
}

export function findStartingColumn<T extends Field>(
  wanted: Lineage,
  schema: { columns: T[] },
  context: RecipeContext,
): T {
  const field = lookUpColumn(schema, wanted.name);
  if (!field) {
    const hint =
      wanted.kind === 'opaque'
        ? ` ${context.registry.get(wanted.step).title} made it, and that cannot be replayed on new rows.`
        : didYouMean(wanted.name, getColumnNames(schema));
    fail(
      'unknown-column',
      `The model needs the column "${wanted.name}", which is not in this table.${hint}`,
    );
  }
  if (field.lineage?.id === wanted.id || isSavedAfter(field, wanted)) return field;
  const rewriter = findRewritingStep(getLineage(field));
  if (rewriter) {
    fail(
      'rewritten-column',
      `The model needs "${wanted.name}" as it was in training, but a different step (${context.registry.get(rewriter.step).title}) has ` +
        'rewritten it. Link the table from before that step: the model repeats its own steps.',
    );
  }
  if (wanted.kind === 'opaque' && wanted.rewrites === 'all') {
    const { title } = context.registry.get(wanted.step);
    fail(
      'rewritten-column',
      `${title} rewrote "${wanted.name}" before training, and that cannot be replayed on new rows. ` +
        `Put these rows through the same kind of node, or use Derive column, which a model repeats.`,
    );
  }
  return field;
}

function isAvailable(lineage: Lineage, schema: Schema): boolean {
  const field = lookUpColumn(schema, lineage.name);
  if (lineage.kind !== 'step') return field !== undefined;
  return (
    field?.lineage?.id === lineage.id || lineage.inputs.every((input) => isAvailable(input, schema))
  );
}

/** A table may already hold a step's result, without the columns that it came from. */
export function isReadyMade(lineage: StepLineage, schema: Schema): boolean {
  const isEncoded = lineage.type === 'vector' || lineage.type === 'index';
  return (
    !isEncoded &&
    !isInPlace(lineage) &&
    lookUpColumn(schema, lineage.name) !== undefined &&
    !isAvailable(lineage, schema)
  );
}

/** Fails while editing if a replay on such a table would lack a column. */
export function checkReplayable(wanted: Lineage, schema: Schema, context: RecipeContext): void {
  if (schema.open) return;
  const visit = (lineage: Lineage): void => {
    // Fitted states are unknown here, so a step's column of the same name may be the right one.
    const field = lookUpColumn(schema, lineage.name);
    if (field && (lineage.kind !== 'step' || field.lineage?.kind === 'step')) return;
    if (lineage.kind !== 'step') findStartingColumn(lineage, schema, context);
    else if (!isReadyMade(lineage, schema)) lineage.inputs.forEach(visit);
  };
  visit(wanted);
}

/** A column that was renamed as in training, under its old name, so earlier steps can be replayed. */
function undoSameRename(column: Column, wanted: StepLineage): Column | undefined {
  const own = column.lineage;
  if (wanted.step !== 'rename' || own?.kind !== 'step' || own.step !== 'rename') return undefined;
  const [lineage] = own.inputs;
  return lineage.name === wanted.inputs[0].name
    ? { ...column, name: lineage.name, lineage }
    : undefined;
}

/** Makes the columns that a model needs from whatever a table has, applying no step twice. */
export class Replay {
  private readonly made = new Map<string, Promise<Column>>();

  constructor(
    private readonly table: Table,
    private readonly context: ReplayContext,
    private readonly purpose: 'features' | 'label' = 'features',
  ) {}

  column(lineage: Lineage): Promise<Column> {
    const column = this.made.get(lineage.id) ?? this.make(lineage);
    this.made.set(lineage.id, column);
    return column;
  }

  private async make(lineage: Lineage): Promise<Column> {
    const { table, context } = this;
    if (lineage.kind !== 'step') return this.start(lineage);
    const present = lookUpColumn(table, lineage.name);
    if (present?.lineage?.id === lineage.id) {
      const isRemade =
        present.outOfFold && lineage.inputs.every((input) => isAvailable(input, table));
      return isRemade ? this.apply(lineage) : present;
    }
    const earlier = present && undoSameRename(present, lineage);
    if (earlier) {
      const replay = new Replay(
        {
          ...table,
          columns: [earlier, ...table.columns.filter(({ name }) => name !== earlier.name)],
        },
        context,
        this.purpose,
      );
      return { ...(await replay.column(lineage.inputs[0])), name: lineage.name, lineage };
    }
    if (isReadyMade(lineage, table)) {
      const { title } = context.registry.get(lineage.step);
      context.note(
        'step-not-replayed',
        `"${lineage.name}" is used unchanged, because the columns that ${title} made it from are not here.`,
      );
      return this.start(lineage);
    }
    return this.apply(lineage);
  }

  private start(wanted: Lineage, allowsText = false): Column {
    const { table, context } = this;
    const column = findStartingColumn(wanted, table, context);
    const isTrusted = column.lineage?.id === wanted.id || isSavedAfter(column, wanted);
    if (wanted.kind === 'opaque' && !isTrusted) {
      const { title } = context.registry.get(wanted.step);
      const used = `"${wanted.name}" is used unchanged`;
      if (wanted.rewrites) {
        const cause = `some training rows had it rewritten before ${title}, which cannot be replayed`;
        context.warn('step-not-replayed', `${used}, though ${cause}.`);
      } else {
        context.note('step-not-replayed', `${used}, because ${title} cannot be replayed.`);
      }
    }
    return conformColumn(column, wanted, context, allowsText);
  }

  private async apply(lineage: StepLineage): Promise<Column> {
    const { step, title } = this.context.registry.get(lineage.step);
    if (!step)
      fail('bad-model', `The model's recipe has a step, ${title}, that cannot be replayed.`);
    const inputs: Column[] = [];
    for (const input of lineage.inputs) {
      const allowsText = step.readsText && input.kind !== 'step';
      inputs.push(allowsText ? this.start(input, true) : await this.column(input));
    }
    if (step.filledRows && this.purpose === 'label') return inputs[0];
    if (!step.filledRows && !step.keepsValues) this.warnIfSavedAfter(lineage, inputs, title);
    const { warn, note, signal } = this.context;
    const context: ApplyContext = { warn, note, signal, rowCount: this.table.rowCount };
    try {
      const data = await step.apply(lineage.state, inputs, context);
      return { ...data, name: lineage.name, lineage };
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      // The parameter and the fix belong to the node that was fitted, not to the one that scores.
      return fail(error.problem.code, error.problem.message);
    }
  }

  private warnIfSavedAfter(lineage: StepLineage, inputs: Column[], title: string): void {
    const own = inputs.find((input) => input.name === lineage.name);
    if (!own || !isSavedAfter(lookUpColumn(this.table, own.name), lineage)) return;
    this.context.warn(
      'step-applied-twice',
      `Kindling saved this file after ${title} had rewritten "${lineage.name}", and the model now ` +
        'rewrites it again. Score the raw file instead.',
    );
  }
}
