import type { ApplyContext } from '../nodes/define-step';
import type { InferContext, RunContext } from '../nodes/definition';
import { didYouMean, fail, ProblemError } from '../problems';
import { columnNamed, namesOf } from '../table/schema';
import type { Column, Field, Schema, Table } from '../table/types';
import { conformed } from './conform';
import { ancestry, lineageOf, type Lineage, type StepLineage } from './lineage';

export type ReplayContext = Pick<RunContext, 'warn' | 'note' | 'signal' | 'definitionOf'>;
type Definitions = Pick<InferContext, 'definitionOf'>;

/** Whether a step other than a change of name or type rewrote the column in place. */
function rewriterOf(field: Field, { definitionOf }: Definitions): string | undefined {
  for (const lineage of ancestry(lineageOf(field))) {
    if (lineage.kind !== 'step' || lineage.name !== field.name) continue;
    const definition = definitionOf(lineage.step);
    const isInPlace = lineage.inputs.some((input) => input.name === field.name);
    if (isInPlace && !definition.step?.keepsValues) return definition.title;
  }
  return undefined;
}

export function startingColumn<T extends Field>(
  wanted: Lineage,
  schema: { columns: T[] },
  context: Definitions,
): T {
  const field = columnNamed(schema, wanted.name);
  if (!field) {
    const hint =
      wanted.kind === 'opaque'
        ? ` ${context.definitionOf(wanted.step).title} made it, and that cannot be replayed on new rows.`
        : didYouMean(wanted.name, namesOf(schema));
    fail(
      'unknown-column',
      `The model needs the column "${wanted.name}", which this table lacks.${hint}`,
    );
  }
  const rewriter = rewriterOf(field, context);
  if (rewriter) {
    fail(
      'rewritten-column',
      `The model needs "${wanted.name}" as it was in training, but a different step (${rewriter}) has ` +
        'rewritten it. Link the table from before that step: the model repeats its own steps.',
    );
  }
  return field;
}

function isAvailable(lineage: Lineage, schema: Schema): boolean {
  const field = columnNamed(schema, lineage.name);
  if (lineage.kind !== 'step') return field !== undefined;
  return (
    field?.lineage?.id === lineage.id || lineage.inputs.every((input) => isAvailable(input, schema))
  );
}

/** A table may bring a step's result ready-made, without the columns that it came from. */
export function isReadyMade(lineage: StepLineage, schema: Schema): boolean {
  const isEncoded = lineage.type === 'vector' || lineage.type === 'index';
  return (
    !isEncoded && columnNamed(schema, lineage.name) !== undefined && !isAvailable(lineage, schema)
  );
}

/** Fails while editing if a replay on such a table would lack a column. */
export function checkReplayable(wanted: Lineage, schema: Schema, context: Definitions): void {
  if (schema.open) return;
  const visit = (lineage: Lineage): void => {
    // Fitted states are unknown here, so a step's column of the same name may be the right one.
    const field = columnNamed(schema, lineage.name);
    if (field && (lineage.kind !== 'step' || field.lineage?.kind === 'step')) return;
    if (lineage.kind !== 'step') startingColumn(lineage, schema, context);
    else if (!isReadyMade(lineage, schema)) lineage.inputs.forEach(visit);
  };
  visit(wanted);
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
    if (lineage.kind !== 'step')
      return conformed(startingColumn(lineage, table, context), lineage, context);
    const present = columnNamed(table, lineage.name);
    if (present?.lineage?.id === lineage.id) return present;
    if (isReadyMade(lineage, table)) {
      const { title } = context.definitionOf(lineage.step);
      context.note(
        'step-not-replayed',
        `"${lineage.name}" is used as it stands, because the columns that ${title} made it from are not here.`,
      );
      return conformed(startingColumn(lineage, table, context), lineage, context);
    }
    return this.apply(lineage);
  }

  private async apply(lineage: StepLineage): Promise<Column> {
    const { step, title } = this.context.definitionOf(lineage.step);
    if (!step)
      fail('bad-model', `The model's recipe has a step, ${title}, that cannot be replayed.`);
    const inputs: Column[] = [];
    for (const input of lineage.inputs) inputs.push(await this.column(input));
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
    const loaded = own && columnNamed(this.table, own.name)?.lineage;
    if (loaded?.kind !== 'loaded' || !loaded.savedAfter?.includes(lineage.id)) return;
    this.context.warn(
      'step-applied-twice',
      `Kindling saved this file after ${title} had rewritten "${lineage.name}", and the model now ` +
        'rewrites it again. Score the raw file instead.',
    );
  }
}
