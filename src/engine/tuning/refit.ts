import { ProblemError, silentReporter, type Problem } from '../../shared/problems';
import type { ChainLink, Output } from '../kit/definition';
import { execute, type ExecutionContext } from '../pipeline/execute';
import { Replay } from '../recipe/replay/replay';
import { allocateShared } from '../table/buffers';
import { lookUpColumn } from '../table/schema';
import type { Column, Table } from '../table/types';

export interface FoldParts {
  training: Table;
  validation: Table;
}

/** Runs one node of a chain, and throws its error with the node's id in the message. */
export async function runLink(
  link: ChainLink,
  table: Table,
  surroundings: ExecutionContext,
  foldSource?: Table,
): Promise<Output & { problems: Problem[] }> {
  const inputs = {
    table: [{ from: 'table', value: table }],
    ...(foldSource && { foldSource: [{ from: 'foldSource', value: foldSource }] }),
  };
  const { output, problems } = await execute(
    surroundings.registry.get(link.type),
    link.params,
    inputs,
    surroundings,
  );
  if (output) return { ...output, problems };
  const { code, message } = problems[0];
  throw new ProblemError({ code, severity: 'error', message: `"${link.id}" failed: ${message}` });
}

function requireTable({ tables }: Output): Table {
  if (!tables) throw new Error('A node of the chain gave no table');
  return tables.table;
}

/** Gives the validation rows the columns of the training rows, with what was fitted on those. */
async function replayOnValidation(
  training: Table,
  validation: Table,
  surroundings: ExecutionContext,
): Promise<Table> {
  const replay = new Replay(validation, { ...surroundings, ...silentReporter });
  const columns: Column[] = [];
  for (const { name, role, lineage } of training.columns) {
    const own = lookUpColumn(validation, name);
    if (own && own.lineage?.id === lineage?.id) columns.push(own);
    else if (lineage?.kind === 'step') columns.push(await replay.column(lineage));
    // Class weights mean nothing here, but a later Select may name them.
    else
      columns.push({
        name,
        role,
        lineage,
        type: 'number',
        values: allocateShared(Float64Array, validation.rowCount).fill(1),
      });
  }
  return { ...validation, columns, label: training.label };
}

/** Takes both parts of a fold through one node. */
export async function advance(
  parts: FoldParts,
  link: ChainLink,
  surroundings: ExecutionContext,
): Promise<FoldParts> {
  const training = requireTable(await runLink(link, parts.training, surroundings));
  const validation =
    surroundings.registry.get(link.type).inFolds === 'both'
      ? requireTable(await runLink(link, parts.validation, surroundings))
      : await replayOnValidation(training, parts.validation, surroundings);
  return { training, validation };
}

/** Trains the whole chain on `top`. */
export async function refit(
  chain: ChainLink[],
  top: Table,
  surroundings: ExecutionContext,
): Promise<Output & { problems: Problem[] }> {
  const [steps, model] = [chain.slice(0, -1), chain[chain.length - 1]];
  let table = top;
  for (const link of steps) table = requireTable(await runLink(link, table, surroundings));
  // A model that validates itself refits these steps in folds of its own.
  return runLink({ ...model, params: { ...model.params, steps } }, table, surroundings, top);
}
