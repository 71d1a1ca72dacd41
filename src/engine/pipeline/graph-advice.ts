import type { Problem } from '../../shared/problems';
import type { Registry } from '../kit/definition';
import type { Schema } from '../table/types';
import { findMovableChain } from './movable';
import { hasError, listInputLinks, type Link, type Plan, type PlanNode } from './plan';

/** Finds the mistakes in how nodes are linked. */
export class GraphAdvice {
  private readonly nodes: Map<string, PlanNode>;
  /** For each node, a split that its table reaches. */
  private readonly splitBelow = new Map<string, PlanNode>();

  constructor(
    plan: Plan,
    private readonly registry: Registry,
  ) {
    this.nodes = new Map(plan.nodes.map((node) => [node.id, node]));
    for (const node of plan.nodes.toReversed()) {
      const split = node.type === 'split' && !node.bypass ? node : this.splitBelow.get(node.id);
      if (split === undefined) continue;
      for (const link of listInputLinks(node)) {
        if (link.port !== 'model') this.splitBelow.set(link.node, split);
      }
    }
  }

  /** `input` is the schema at the node's table port. */
  findProblems(node: PlanNode, input: Schema | undefined): Problem[] {
    if (!input || node.bypass || hasError(node.problems)) return [];
    const split = this.splitBelow.get(node.id);
    if (split === undefined || !this.registry.get(node.type).learns?.(node.params, input))
      return [];
    const above = (each: PlanNode): PlanNode | undefined =>
      this.nodes.get(each.inputs.table?.[0].node);
    const canMove = findMovableChain(node, split, above, this.registry) !== undefined;
    return [
      {
        code: 'fitted-before-split',
        severity: 'warning',
        message: `This step learns from rows that "${split.id}" later uses for testing, so the test is not fair. Move it after the split.`,
        fix: canMove ? { kind: 'move-after-split', label: 'Move it after the split' } : undefined,
      },
    ];
  }

  /** What a run would find by counting rows, where the links show it already. */
  predictProblems(node: PlanNode): Problem[] {
    if (!node.type.startsWith('evaluate-') || node.type === 'evaluate-clusters') return [];
    const trainer = this.nodes.get(node.inputs.model?.[0].node);
    const trained = (trainer?.inputs.top ?? trainer?.inputs.table)?.[0];
    const tested = node.inputs.table?.[0];
    if (!trained || !tested || this.findRowSource(trained) !== this.findRowSource(tested))
      return [];
    const message =
      'These are the rows that the model was trained on, so the scores are too optimistic.';
    return [{ code: 'evaluated-on-training-rows', severity: 'note', message }];
  }

  /** The nearest output above that chose the rows. */
  private findRowSource(link: Link): string {
    const node = this.nodes.get(link.node);
    const above = node && this.registry.find(node.type)?.step && node.inputs.table?.[0];
    return above ? this.findRowSource(above) : `${link.node}.${link.port}`;
  }
}
