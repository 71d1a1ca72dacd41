import type { z } from 'zod';
import type { Eventually } from '../../shared/eventually';
import type { Json } from '../../shared/json';
import type { Reporter } from '../../shared/problems';
import type { Replayable } from '../recipe/contracts';
import { lineageOf, stepLineage } from '../table/lineage';
import { columnNamed, findColumn, withColumns } from '../table/schema';
import type { Column, ColumnType, Field, Schema, Table } from '../table/types';
import {
  defineNode,
  TABLE,
  type NodeBasics,
  type NodeDefinition,
  type Output,
  type ParamsOf,
  type RunContext,
} from './definition';

/** One column that a step makes, and the columns that making it again would need. */
export interface PlannedColumn {
  name: string;
  type: ColumnType;
  inputs: string[];
  /** The column whose place it takes, where that has another name. */
  replaces?: string;
}

export interface Fitted<State> extends Pick<Output, 'result' | 'view' | 'headline'> {
  /** One for each planned column, in order. Saved in model files, so its shape is a format. */
  states: State[];
}

interface StepDefinition<Shape extends z.ZodRawShape, State>
  extends NodeBasics<Shape>, Replayable<State>, Pick<NodeDefinition<Shape>, 'learns'> {
  plan(params: ParamsOf<Shape>, schema: Schema, reporter: Reporter): Eventually<PlannedColumn[]>;
  fit(
    params: ParamsOf<Shape>,
    table: Table,
    planned: PlannedColumn[],
    context: RunContext,
  ): Eventually<Fitted<State>>;
  /** The default label of the models downstream. */
  labelOf?(params: ParamsOf<Shape>, schema: Schema): string | undefined;
}

function placed<S extends Schema>(schema: S, planned: PlannedColumn[], made: S['columns']): S {
  const replacements = new Map(planned.map(({ replaces }, i) => [replaces, made[i]]));
  const columns = schema.columns.map((column) => replacements.get(column.name) ?? column);
  const label = schema.label && (replacements.get(schema.label)?.name ?? schema.label);
  return withColumns({ ...schema, columns, label }, made);
}

/** A node that adds or rewrites columns. Models record it, and replay it on the rows they score. */
export function defineStep<Shape extends z.ZodRawShape, State>(
  step: StepDefinition<Shape, State>,
): NodeDefinition {
  const { plan, fit, apply, labelOf, filledRows, keepsValues, ...basics } = step;

  function fieldFor(
    { name, type }: PlannedColumn,
    state: unknown,
    inputs: Field[],
    schema: Schema,
    learned?: boolean,
  ): Field {
    const lineage = {
      ...stepLineage({ name, type }, step.type, state as Json, inputs.map(lineageOf)),
      learned,
      overwrites: !keepsValues && columnNamed(schema, name) !== undefined,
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

  return defineNode<Shape>({
    ...basics,
    inputs: [TABLE],
    outputs: [TABLE],
    inFolds: 'training',
    step: { apply, filledRows, keepsValues } as Replayable,

    async infer(params, context) {
      const schema = context.inputs.table();
      const planned = await plan(params, schema, context);
      const learned = step.learns?.(params, schema);
      const fields = planned.map((column) => {
        const inputs = column.inputs.map((name) => findColumn(schema, name));
        // Nothing is fitted yet, so the lineage carries no state.
        return fieldFor(column, null, inputs, schema, learned);
      });
      const table = placed(schema, planned, fields);
      return { tables: { table: { ...table, label: labelOf?.(params, schema) ?? table.label } } };
    },

    async run(params, context) {
      const input = context.inputs.table();
      const planned = await plan(params, input, context);
      const { states, ...shown } = await fit(params, input, planned, context);
      const { warn, note, signal } = context;
      const learned = step.learns?.(params, input);
      const columns: Column[] = [];
      for (const [i, column] of planned.entries()) {
        context.checkCancelled();
        const inputs = column.inputs.map((name) => findColumn(input, name));
        const data = await apply(states[i], inputs, {
          warn,
          note,
          signal,
          rowCount: input.rowCount,
        });
        const { type, ...field } = fieldFor(column, states[i], inputs, input, learned);
        columns.push({ ...data, ...field });
      }
      const table = placed(input, planned, columns);
      return {
        ...shown,
        tables: { table: { ...table, label: labelOf?.(params, input) ?? table.label } },
      };
    },
  });
}
