import { Cancelled, createReporter, toProblem, type Problem } from '../../shared/problems';
import type { NodeDefinition, Output, RunContext } from '../kit/definition';
import type { Model } from '../recipe/model/model';
import { withSourceColumns } from '../table/origins';
import type { Table } from '../table/types';
import { createInputs, type PortValues } from './inputs';
import { withLineage } from './provenance';

export type ExecutionContext = Omit<RunContext, 'inputs' | 'warn' | 'note'>;

export interface Execution {
  /** Absent where the node failed. */
  output?: Output;
  problems: Problem[];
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
    const node = { type: definition.type, params, values };
    const output = withLineage(await definition.run(params, context), node, context);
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
