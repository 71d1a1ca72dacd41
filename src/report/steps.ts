import { ownValue } from '../engine/json';
import { findDefinition } from '../engine/nodes/registry';
import type { Pipeline, PipelineNode } from '../engine/pipeline/document';
import { sortedByLinks } from '../engine/pipeline/links';
import { parseParams } from '../engine/pipeline/parse-params';
import { ProblemError } from '../engine/problems';
import type { NodeOutcome, Report } from '../engine/runtime/report';
import { counted } from '../renderer/ui/format';

/** A node with all that the report says about it. */
export interface Step {
  node: PipelineNode;
  /** Its section's id in the page: users' ids may be anything. */
  anchor: string;
  title: string;
  summary: string;
  /** Its headline, its size or its fate. */
  figure: string;
  outcome?: NodeOutcome;
}

function summaryOf({ type, params, bypass }: PipelineNode): string {
  if (bypass) return 'Bypassed';
  const definition = findDefinition(type);
  try {
    return definition?.summary(parseParams(definition, params)) ?? '';
  } catch (error) {
    // The node's own problem says what is wrong with its parameters.
    if (error instanceof ProblemError) return '';
    throw error;
  }
}

function figureOf(outcome: NodeOutcome | undefined): string {
  if (outcome?.status !== 'done') return outcome?.status === 'failed' ? 'Failed' : 'Did not run';
  const sizes = Object.values(outcome.tables).map(({ rows }) => counted(rows, 'row'));
  return outcome.headline ?? sizes.join(' and ');
}

/** Each node comes after its inputs. */
export function stepsOf({ nodes }: Pipeline, report: Report<NodeOutcome>): Step[] {
  const { sorted } = sortedByLinks(new Map(nodes.map((node) => [node.id, node])));
  return [...new Set([...sorted, ...nodes])].map((node, position) => {
    const outcome = ownValue(report.nodes, node.id);
    return {
      node,
      anchor: `step-${position + 1}`,
      title: node.title ?? findDefinition(node.type)?.title ?? node.type,
      summary: summaryOf(node),
      figure: figureOf(outcome),
      outcome,
    };
  });
}
