import { parseParams } from '../engine/kit/parse-params';
import { registry } from '../engine/nodes/registry';
import { sortByLinks } from '../engine/pipeline/order';
import type { NodeOutcome, Report } from '../engine/runtime/report';
import { ownValue } from '../shared/json';
import type { Pipeline, PipelineNode } from '../shared/pipeline';
import { ProblemError } from '../shared/problems';
import { pluralize } from '../shared/wording';

/** A node with all that the report says about it. */
export interface Step {
  node: PipelineNode;
  /** Its section's id in the page: users' ids may be anything. */
  anchor: string;
  title: string;
  summary: string;
  /** Its headline, its row count, or why it has no result. */
  figure: string;
  outcome?: NodeOutcome;
}

function summarize({ type, params, bypass }: PipelineNode): string {
  if (bypass) return 'Bypassed';
  const definition = registry.find(type);
  try {
    return definition?.summary(parseParams(definition, params)) ?? '';
  } catch (error) {
    // The node's own problem says what is wrong with its parameters.
    if (error instanceof ProblemError) return '';
    throw error;
  }
}

function describeOutcome(outcome: NodeOutcome | undefined): string {
  if (outcome?.status !== 'done') return outcome?.status === 'failed' ? 'Failed' : 'Did not run';
  const sizes = Object.values(outcome.tables).map(({ rows }) => pluralize(rows, 'row'));
  return outcome.headline ?? sizes.join(' and ');
}

/** Each node comes after its inputs. */
export function buildSteps({ nodes }: Pipeline, report: Report<NodeOutcome>): Step[] {
  const { sorted } = sortByLinks(new Map(nodes.map((node) => [node.id, node])));
  return [...new Set([...sorted, ...nodes])].map((node, position) => {
    const outcome = ownValue(report.nodes, node.id);
    return {
      node,
      anchor: `step-${position + 1}`,
      title: node.title ?? registry.find(node.type)?.title ?? node.type,
      summary: summarize(node),
      figure: describeOutcome(outcome),
      outcome,
    };
  });
}
