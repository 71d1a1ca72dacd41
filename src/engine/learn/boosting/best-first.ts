import type { GrowingNode, NodeBuilder } from './nodes';
import { computeValue, SplitSearch, type Candidate, type SearchBasis } from './split-search';

/** Grows a tree by always splitting the leaf that gains most. */
export class BestFirstGrower {
  private readonly search: SplitSearch;

  constructor(
    private readonly basis: SearchBasis,
    private readonly builder: NodeBuilder,
  ) {
    this.search = new SplitSearch(basis);
  }

  /** Returns the leaves. */
  async grow(root: GrowingNode): Promise<GrowingNode[]> {
    const { maxLeaves, maxDepth, minRowsPerLeaf } = this.basis.settings;
    const { search, builder } = this;
    const leaves = [root];
    const candidates = [search.findBest(root)];
    while (leaves.length < maxLeaves) {
      let best = 0;
      for (let i = 1; i < leaves.length; i++)
        if ((candidates[i]?.gain ?? 0) > (candidates[best]?.gain ?? 0)) best = i;
      const candidate = candidates[best];
      if (!candidate) break;
      const { left, right } = this.split(leaves[best], candidate);
      leaves[best] = left;
      leaves.push(right);
      const rows = Math.max(left.end - left.start, right.end - right.start);
      const goesOn =
        leaves.length < maxLeaves && left.depth < maxDepth && rows >= 2 * minRowsPerLeaf;
      const filling = goesOn && builder.fillChildren(left, right);
      if (filling) await filling;
      candidates[best] = goesOn ? search.findBest(left) : undefined;
      candidates.push(goesOn ? search.findBest(right) : undefined);
    }
    return leaves;
  }

  private split(node: GrowingNode, candidate: Candidate): NonNullable<GrowingNode['split']> {
    const { rule, gain, hessian, residual, l2 } = candidate;
    this.builder.setRule(rule);
    const split = this.builder.divide(node, rule, gain, hessian, residual);
    const { left, right } = split;
    left.value = computeValue(node, left.hessian + l2, left.residual);
    right.value = computeValue(node, right.hessian + l2, right.residual);
    const sign = this.search.signs[rule.column];
    if (sign !== 0) {
      const [low, high] = sign > 0 ? [left, right] : [right, left];
      low.upper = high.lower = (left.value + right.value) / 2;
    }
    return split;
  }
}
