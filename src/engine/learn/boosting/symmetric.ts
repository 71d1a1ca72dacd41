import { TOTAL_BIN } from '../trees/binned';
import type { GrowingNode, NodeBuilder, Rule } from './nodes';
import { computeValue, type SearchBasis } from './split-search';

export const MAX_SYMMETRIC_DEPTH = 10;
/** Two positions of the workspace's `search` that stay zero. */
const ZERO_PAIR = 14;

/**
 * Grows a tree whose nodes all ask the same question at each depth, as CatBoost does. Each choice
 * rests on all rows, so such trees fit less noise. A leaf with too few rows on one side stays whole.
 */
export class SymmetricGrower {
  constructor(
    private readonly basis: SearchBasis,
    private readonly builder: NodeBuilder,
  ) {}

  /** Returns the leaves. `noise` is the deviation of what is added to the root of each gain. */
  async grow(root: GrowingNode, noise: number): Promise<GrowingNode[]> {
    const { builder } = this;
    const maxDepth = Math.min(this.basis.settings.maxDepth, MAX_SYMMETRIC_DEPTH);
    let leaves = [root];
    for (let depth = 1; depth <= maxDepth; depth++) {
      const rule = this.findRule(leaves, noise);
      if (!rule) continue;
      const goesLeft = builder.setRule(rule);
      const next = [];
      for (const leaf of leaves) {
        const split = this.split(leaf, rule, goesLeft);
        if (!split) next.push(leaf);
        else next.push(split.left, split.right);
        const filling = split && depth < maxDepth && builder.fillChildren(split.left, split.right);
        if (filling) await filling;
      }
      leaves = next;
    }
    return leaves;
  }

  private split(leaf: GrowingNode, rule: Rule, goesLeft: Uint8Array): GrowingNode['split'] {
    const { basis } = this;
    const { histograms, binned } = basis.workspace;
    const { l2, minRowsPerLeaf } = basis.settings;
    const at = basis.readBins(leaf, rule.column);
    const { binCount } = binned.columns[rule.column];
    let [hessian, residual] = [0, 0];
    for (let bin = 0; bin < binCount; bin++) {
      if (!goesLeft[bin]) continue;
      hessian += histograms[at + 2 * bin];
      residual += histograms[at + 2 * bin + 1];
    }
    const least = basis.rowsToHessian(leaf, minRowsPerLeaf);
    if (!(hessian >= least && leaf.hessian - hessian >= least)) return undefined;
    const split = this.builder.divide(leaf, rule, 0, hessian, residual);
    const { left, right } = split;
    left.value = computeValue(left, left.hessian + l2, left.residual);
    right.value = computeValue(right, right.hessian + l2, right.residual);
    const score = left.value * left.residual + right.value * right.residual;
    split.gain = Math.max(0, score - leaf.value * leaf.residual);
    return split;
  }

  /** Sets `gains` for each split of a column: with the gaps on the right, and then on the left. */
  private sumGains(leaves: GrowingNode[], column: number, count: number, sides: number): void {
    const { basis } = this;
    const { addGains, clearPairs, fillModeBin } = basis.routines;
    const { binned, gains, search } = basis.workspace;
    const { l2, minRowsPerLeaf } = basis.settings;
    const { firstBin, binCount, modeBin, thresholds } = binned.columns[column];
    const [gainsAddress, zero] = [gains.byteOffset, search.byteOffset + 8 * ZERO_PAIR];
    clearPairs(gainsAddress, 8 * count * sides);
    for (const leaf of leaves) {
      if (leaf.end - leaf.start < 2 * minRowsPerLeaf) continue;
      const bins = leaf.histogram + 16 * firstBin;
      const total = leaf.histogram + 16 * TOTAL_BIN;
      const least = basis.rowsToHessian(leaf, minRowsPerLeaf);
      fillModeBin(bins, binCount, modeBin, total);
      addGains(bins, count, zero, +!thresholds, total, l2, least, gainsAddress);
      if (sides === 1) continue;
      const gaps = bins + 16 * (binCount - 1);
      addGains(bins, count, gaps, 0, total, l2, least, gainsAddress + 8 * count);
    }
  }

  private findRule(leaves: GrowingNode[], noise: number): Rule | undefined {
    const { basis } = this;
    const { random } = basis;
    const { binned, gains } = basis.workspace;
    let best: Rule | undefined;
    let bestScore = -Infinity;
    for (const column of basis.drawColumns()) {
      const { binCount, thresholds } = binned.columns[column];
      const count = thresholds?.length ?? binCount;
      const sides = basis.hasGaps(column) ? 2 : 1;
      this.sumGains(leaves, column, count, sides);
      const isDrawn = thresholds && basis.settings.randomThresholds;
      let chosen = isDrawn ? random.below(count) : 0;
      for (let i = chosen; i < count * sides; i += isDrawn ? count : 1)
        if (gains[i] > gains[chosen]) chosen = i;
      if (!(gains[chosen] > 0)) continue;
      // Three uniform draws are close enough to a normal one.
      const normal = (random.nextInt32() + random.nextInt32() + random.nextInt32()) / 2 ** 31;
      const score = Math.sqrt(gains[chosen]) + noise * normal;
      if (score <= bestScore) continue;
      bestScore = score;
      best = {
        column,
        bin: thresholds ? chosen % count : -1,
        gapsLeft: chosen >= count,
        categories: thresholds ? undefined : [chosen],
      };
    }
    return best;
  }
}
