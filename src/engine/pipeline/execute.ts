import { LIMITS } from '../../shared/limits';
import { Cancelled, createReporter, fail, toProblem, type Problem } from '../../shared/problems';
import { pluralize } from '../../shared/wording';
import type { Inferred, NodeDefinition, Output, RunContext } from '../kit/definition';
import type { Model } from '../recipe/model';
import { createOpaqueLineage } from '../table/lineage';
import { withSourceColumns } from '../table/origins';
import type { Schema, Table } from '../table/types';
import { createInputs, type PortValues } from './inputs';

export type ExecutionContext = Omit<RunContext, 'inputs' | 'warn' | 'note'>;

export interface Execution {
  /** Absent where the node failed. */
  output?: Output;
  problems: Problem[];
}

/** A column that a node made without saying how cannot be replayed. */
export function withLineage<T extends Inferred>(produced: T, type: string): T {
  if (!produced.tables) return produced;
  const tables = Object.entries<Schema>(produced.tables).map(([port, table]) => {
    if (table.columns.length > LIMITS.columns) {
      const size = `${pluralize(table.columns.length, 'column')}, and the limit is ${pluralize(LIMITS.columns, 'column')}`;
      fail('too-many-columns', `The table has ${size}. Keep only the ones you need.`);
    }
    const columns = table.columns.map((column) =>
      column.lineage ? column : { ...column, lineage: createOpaqueLineage(column, type) },
    );
    return [port, { ...table, columns }];
  });
  return { ...produced, tables: Object.fromEntries(tables) };
}

/** Runs one node on this thread. Only cancelling throws; any other fault becomes a problem. */
export async function execute(
  definition: NodeDefinition,
  params: Record<string, unknown>,
  values: PortValues<Table, Model>,
  surroundings: ExecutionContext,
): Promise<Execution> {
  const problems: Problem[] = [];
  const context: RunContext = {
    ...surroundings,
    ...createReporter(problems),
    inputs: createInputs(values),
  };
  try {
    if (definition.inputs.length > 0 && !context.isTrial) await definition.infer(params, context);
    const output = withLineage(await definition.run(params, context), definition.type);
    const loaded = definition.inputs.length === 0 && output.tables?.table;
    return {
      output: loaded ? { ...output, tables: { table: withSourceColumns(loaded) } } : output,
      problems,
    };
  } catch (error) {
    if (error instanceof Cancelled) throw error;
    context.checkCancelled();
    return { problems: [toProblem(error), ...problems] };
  }
}
