import type { Problem } from '../../shared/problems';
import {
  findLabelInputs,
  findLabelSummaries,
  listLabelForms,
} from '../recipe/advice/feature-advice';
import type { ModelSchema } from '../recipe/model/model';
import { getLineage, type Lineage, type OpaqueLineage } from '../table/lineage';
import type { Schema } from '../table/types';
import type { GraphRows } from './graph-rows';
import { listInputLinks, type Link, type PlanNode } from './plan';
import { areFilteredApart } from './row-sets';

const listIds = (schema: Schema | undefined): string[] =>
  schema?.columns.map((field) => getLineage(field).id) ?? [];

/** The tables that went into a summary, at the Aggregate or query that made it. */
function findSummarisedTables(summary: OpaqueLineage, above: PlanNode[], rows: GraphRows): Link[] {
  // A join gives another id to a summary of the same source as its other side.
  const isSummary = (made: Lineage): boolean =>
    summary.side === undefined
      ? made.id === summary.id
      : made.kind === 'opaque' &&
        made.shape === summary.shape &&
        made.definition === summary.definition &&
        String(made.summarises) === String(summary.summarises);
  const isIn = (link: Link): boolean =>
    rows.getSchema(link)?.columns.map(getLineage).some(isSummary) ?? false;
  const makers = above.filter(
    (node) => isIn({ node: node.id, port: 'table' }) && !listInputLinks(node).some(isIn),
  );
  return makers
    .flatMap(listInputLinks)
    .filter(
      ({ node, port }) =>
        summary.summarisedTables?.some((name) => name === node || name === `${node}.${port}`) ??
        true,
    );
}

/** The columns that a join takes from other rows than the label's, such as those of the year before. */
function listColumnsOfOtherRows(join: PlanNode, { label }: ModelSchema, rows: GraphRows): string[] {
  const output = { node: join.id, port: 'table' };
  if (join.type !== 'join' || join.bypass || !label || rows.joinsRowsToThemselves(output))
    return [];
  const sides = [join.inputs.left, join.inputs.right].map(([link]) =>
    listIds(rows.getSchema(link)),
  );
  const own = listLabelForms(label)
    .map(({ id }) => sides.find((ids) => ids.includes(id)))
    .find(Boolean);
  return own ? listIds(rows.getSchema(output)).filter((id) => !own.includes(id)) : [];
}

/**
 * Corrects a model's problems by the rows that its features take the label from: a summary leaks
 * if it covers the training rows, and the label of another row does not leak.
 */
export function reviewLabelAdvice(
  node: PlanNode,
  model: ModelSchema,
  problems: Problem[],
  rows: GraphRows,
  isCautious: boolean,
): Problem[] {
  const training = node.inputs.table[0];
  const ids = rows.listAbove(node.id);
  const above = [...rows.nodes.values()].filter(({ id }) => ids.has(id));
  const coversTraining = (link: Link): boolean =>
    rows.sharesRows(training, link) ||
    (isCautious && !areFilteredApart(rows.sets.get(training), rows.sets.get(link)));
  const summaries = findLabelSummaries(model).filter(({ summary }) => {
    const links = findSummarisedTables(summary, above, rows);
    return links.length === 0 || links.some(coversTraining);
  });
  const added = new Map(summaries.map(({ problem }) => [problem.message, problem]));

  const sound = new Set(findLabelInputs(model).map(({ message }) => message));
  if (sound.size > 0) {
    const joined = new Set(above.flatMap((each) => listColumnsOfOtherRows(each, model, rows)));
    for (const { message } of findLabelInputs(model, joined)) sound.delete(message);
  }
  return [...problems.filter(({ message }) => !sound.has(message)), ...added.values()];
}
