import { comment } from '../codegen/python';
import { registry } from '../nodes/registry';
import { listInputLinks, writesFile } from '../pipeline/plan';
import type { Cell } from './writer';

function isModel({ node }: Cell): boolean {
  return registry.find(node.type)?.learner !== undefined;
}

/** Cells come after their inputs, so one pass finds all that depend on one. */
function listDependents(start: Cell, cells: Cell[]): Cell[] {
  const found = new Map([[start.node.id, start]]);
  for (const cell of cells) {
    if (listInputLinks(cell.node).some(({ node }) => found.has(node)))
      found.set(cell.node.id, cell);
  }
  return [...found.values()];
}

/**
 * A model that never trains on Spark is left out of a script, with a warning, if it only stands
 * beside other models: no file is written from it.
 */
export function omitSideModels(cells: Cell[]): Cell[] {
  if (!cells.some((cell) => isModel(cell) && cell.scriptNode)) return cells;
  return cells.map((cell) => {
    if (!isModel(cell) || !registry.get(cell.node.type).spark.unsupported) return cell;
    const [refusal] = cell.problems;
    const dependents = listDependents(cell, cells).map(({ node }) => node);
    if (refusal?.code !== 'not-on-spark' || dependents.some(writesFile)) return cell;
    const message = `${refusal.message} The script leaves out ${dependents.map(({ id }) => `"${id}"`).join(', ')}.`;
    return {
      ...cell,
      code: comment(message),
      problems: [{ ...refusal, severity: 'warning', message }],
    };
  });
}
