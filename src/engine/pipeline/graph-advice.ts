import type { Problem } from '../../shared/problems';
import type { Registry } from '../kit/definition';
import type { Schema } from '../table/types';
import { movableChain } from './movable';
import { hasError, linksOf, type Link, type Plan, type PlanNode } from './plan';

/** Finds the mistakes that lie in how nodes are linked, not in any one of them. */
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
      for (const link of linksOf(node)) {
        if (link.port !== 'model') this.splitBelow.set(link.node, split);
      }
    }
  }

  /** `input` is the schema at the node's table port. */
  problemsOf(node: PlanNode, input: Schema | undefined): Problem[] {
    if (!input || node.bypass || hasError(node.problems)) return [];
    const split = this.splitBelow.get(node.id);
    if (split === undefined || !this.registry.get(node.type).learns?.(node.params, input))
      return [];
    const above = (each: PlanNode): PlanNode | undefined =>
      this.nodes.get(each.inputs.table?.[0].node);
    const canMove = movableChain(node, split, above, this.registry) !== undefined;
    return [
      {
        code: 'fitted-before-split',
        severity: 'warning',
        message: `This step learns from rows that "${split.id}" later sets aside for testing, so the test is not a fair one. Move it after the split.`,
        fix: canMove ? { kind: 'move-after-split', label: 'Move it after the split' } : undefined,
      },
    ];
  }

  /** What a run would find by counting rows, where the links show it already. */
  forecastOf(node: PlanNode): Problem[] {
    if (!node.type.startsWith('evaluate-') || node.type === 'evaluate-clusters') return [];
    const trainer = this.nodes.get(node.inputs.model?.[0].node);
    const trained = (trainer?.inputs.top ?? trainer?.inputs.table)?.[0];
    const tested = node.inputs.table?.[0];
    if (!trained || !tested || this.rowsOf(trained) !== this.rowsOf(tested)) return [];
    const message = 'These are the rows that the model was trained on, so the scores flatter it.';
    return [{ code: 'evaluated-on-training-rows', severity: 'note', message }];
  }

  /** The nearest output above that chose the rows. */
  private rowsOf(link: Link): string {
    const node = this.nodes.get(link.node);
    const above = node && this.registry.find(node.type)?.step && node.inputs.table?.[0];
    return above ? this.rowsOf(above) : `${link.node}.${link.port}`;
  }
}
