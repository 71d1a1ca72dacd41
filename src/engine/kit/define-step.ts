import type { z } from 'zod';
import type { Eventually } from '../../shared/eventually';
import type { Json } from '../../shared/json';
import type { Reporter } from '../../shared/problems';
import { unsupported } from '../codegen/unsupported';
import type { Replayable } from '../recipe/model/contracts';
import { createStepLineage, getLineage } from '../table/lineage';
import { findColumn, lookUpColumn, withColumns } from '../table/schema';
import type { Column, ColumnData, ColumnType, Field, Schema, Table } from '../table/types';
import {
  createDefinition,
  TABLE,
  toPredicate,
  type Learns,
  type NodeBasics,
  type NodeDefinition,
  type Output,
  type ParsedParams,
  type RunContext,
} from './definition';
import type { NotOnSpark, StepTranslation } from './spark-translation';

/** A column that a step makes, and the input columns that it needs. */
export interface PlannedColumn {
  name: string;
  type: ColumnType;
  inputs: string[];
  /** The column that it replaces, if that has another name. */
  replaces?: string;
}

export interface Fitted<State> extends Pick<Output, 'result' | 'view' | 'headline'> {
  /** One for each planned column, in order. Saved in model files, so its shape is a format. */
  states: State[];
  /** For a step that reads the label: the columns for these rows, in place of what `apply` makes. */
  outOfFold?: (ColumnData | undefined)[];
}

interface StepDefinition<Shape extends z.ZodRawShape, State>
  extends NodeBasics<Shape>, Replayable<State> {
  learns: Learns<Shape>;
  spark: StepTranslation<ParsedParams<Shape>> | NotOnSpark;
  /** Checks the parameters and lists the columns to make. It sees no rows. */
  plan(
    params: ParsedParams<Shape>,
    schema: Schema,
    reporter: Reporter,
  ): Eventually<PlannedColumn[]>;
  /** Returns all that `apply` needs, from the parameters and the training rows. */
  fit(
    params: ParsedParams<Shape>,
    table: Table,
    planned: PlannedColumn[],
    context: RunContext,
  ): Eventually<Fitted<State>>;
  /** The default label of the models downstream. */
  findLabel?(params: ParsedParams<Shape>, schema: Schema): string | undefined;
}

function replaceColumns<S extends Schema>(
  schema: S,
  planned: PlannedColumn[],
  made: S['columns'],
): S {
  const replacements = new Map(planned.map(({ replaces }, i) => [replaces, made[i]]));
  const columns = schema.columns.map((column) => replacements.get(column.name) ?? column);
  const label = schema.label && (replacements.get(schema.label)?.name ?? schema.label);
  return withColumns({ ...schema, columns, label }, made);
}

/** A node that adds or rewrites columns. Models record it, and replay it on the rows they score. */
export function defineStep<Shape extends z.ZodRawShape, State>(
  step: StepDefinition<Shape, State>,
): NodeDefinition {
  const { plan, fit, apply, findLabel, filledRows, keepsValues, readsText, spark, ...basics } =
    step;
  const learns = toPredicate(step.learns);
  const refuse = (): never => unsupported(spark.unsupported as string);

  function createField(
    { name, type }: PlannedColumn,
    state: unknown,
    inputs: Field[],
    schema: Schema,
    learned: boolean,
  ): Field {
    const lineage = {
      ...createStepLineage({ name, type }, step.type, state as Json, inputs.map(getLineage)),
      learned,
      overwrites: !keepsValues && lookUpColumn(schema, name) !== undefined,
    };
    const { role, rarerClass } = inputs[0] ?? {};
    if (keepsValues || filledRows) return { name, type, lineage, role, rarerClass };
    return {
      name,
      type,
      lineage,
      role: undefined,
      rarerClass: type === 'index' ? rarerClass : undefined,
    };
  }

  return createDefinition<Shape>({
    ...basics,
    learns,
    spark: spark.unsupported === undefined ? spark : { ...spark, stage: refuse, savedStep: refuse },
    inputs: [TABLE],
    outputs: [TABLE],
    inFolds: 'training',
    step: { apply, readsText, filledRows, keepsValues } as Replayable,

    async infer(params, context) {
      const schema = context.inputs.table();
      const planned = await plan(params, schema, context);
      const learned = learns(params, schema);
      const fields = planned.map((column) => {
        const inputs = column.inputs.map((name) => findColumn(schema, name));
        // Nothing is fitted yet, so the lineage carries no state.
        return createField(column, null, inputs, schema, learned);
      });
      const table = replaceColumns(schema, planned, fields);
      return { tables: { table: { ...table, label: findLabel?.(params, schema) ?? table.label } } };
    },

    async run(params, context) {
      const input = context.inputs.table();
      const planned = await plan(params, input, context);
      const { states, outOfFold, ...shown } = await fit(params, input, planned, context);
      const { warn, note, signal } = context;
      const learned = learns(params, input);
      const columns: Column[] = [];
      for (const [i, column] of planned.entries()) {
        context.checkCancelled();
        const inputs = column.inputs.map((name) => findColumn(input, name));
        const data =
          outOfFold?.[i] ??
          (await apply(states[i], inputs, {
            warn,
            note,
            signal,
            rowCount: input.rowCount,
          }));
        const { type, ...field } = createField(column, states[i], inputs, input, learned);
        const isOutOfFold = outOfFold?.[i] !== undefined || inputs.some((each) => each.outOfFold);
        columns.push({ ...data, ...field, ...(isOutOfFold && { outOfFold: true }) });
      }
      const table = replaceColumns(input, planned, columns);
      return {
        ...shown,
        tables: { table: { ...table, label: findLabel?.(params, input) ?? table.label } },
      };
    },
  });
}
