import type { RowRange } from '../fitting';
import type { XorShiftRandom } from '../random';
import { argMax } from '../vectors';
import { getRoutines } from '../wasm';
import type { Binned } from './binned';
import { SplitSearch, type Split } from './split-search';
import type { Condition, TreeNode } from './tree';
import type { TreeSettings, Workspace } from './workspace';

/** The share of a sum that subtracting histograms may get wrong. */
const ROUNDING = 1e-13;

/** What differs from one tree to the next, beyond the workspace's order and pairs. */
export interface Growth {
  /** How many rows of the order are in use. */
  rows: number;
  /** The sum of the absolute weighted targets; for classes, of the weights. */
  magnitude: number;
  /** What was subtracted from the targets, to keep their digits. */
  offset: number;
  random: XorShiftRandom;
  fill(range: RowRange, histogram: Float64Array): void | Promise<void>;
  onLeaf?(range: RowRange, leaf: TreeNode): void;
}

interface Branch extends RowRange {
  sums: Float64Array;
  depth: number;
  /** Which of the workspace's histograms is its own. */
  histogram: number;
}

/** Grows trees depth first. A larger child's histogram is its parent's minus its sibling's. */
export class Grower {
  private readonly search: SplitSearch;
  private readonly allSlots: Int32Array;
  private shuffled: Int32Array;

  constructor(
    private readonly binned: Binned,
    private readonly workspace: Workspace,
    private readonly settings: TreeSettings,
  ) {
    this.search = new SplitSearch(binned, settings, workspace.countPairs !== undefined);
    this.allSlots = this.shuffled = Int32Array.from(binned.slots.keys());
  }

  async grow(growth: Growth): Promise<TreeNode> {
    const [histogram] = this.workspace.histograms;
    const range = { start: 0, end: growth.rows };
    await growth.fill(range, histogram);
    this.search.noise = ROUNDING * growth.magnitude;
    this.shuffled = this.allSlots.slice();
    return this.growBranch(
      { ...range, sums: this.search.readSums(histogram), depth: 0, histogram: 0 },
      growth,
    );
  }

  private async growBranch(branch: Branch, growth: Growth): Promise<TreeNode> {
    const { start, end, sums } = branch;
    const { histograms } = this.workspace;
    const { classes, maxDepth } = this.settings;
    const node = this.createLeaf(sums, growth.offset);
    const maySplit =
      branch.depth < maxDepth && end - start > 1 && !(classes > 0 && node.value.includes(1));
    const split =
      maySplit && this.search.best(histograms[branch.histogram], this.drawSlots(growth.random));
    if (!split) {
      growth.onLeaf?.(branch, node);
      return node;
    }

    const depth = branch.depth + 1;
    const isLast = depth === maxDepth;
    const { condition, left } = this.orient(split, sums);
    const middle = isLast && !growth.onLeaf ? start : this.divide(branch, split);
    const { histogram } = branch;
    const branches = [
      { start, end: middle, sums: left, depth, histogram },
      { start: middle, end, sums: sums.map((total, k) => total - left[k]), depth, histogram },
    ];
    const smaller = Number(end - middle < middle - start);
    if (!isLast) {
      const own = histograms[++branches[smaller].histogram];
      await growth.fill(branches[smaller], own);
      getRoutines(this.binned.memory).subtractPairs(
        histograms[histogram].byteOffset,
        own.byteOffset,
        own.byteLength,
      );
    }
    // The smaller one goes first, as the larger one's children will reuse its histogram.
    const children: TreeNode[] = [];
    for (const side of [smaller, 1 - smaller])
      children[side] = await this.growBranch(branches[side], growth);
    if (classes > 0 && predictSameClass(children[0], children[1])) return node;
    return {
      ...node,
      split: { ...condition, gain: split.gain, left: children[0], right: children[1] },
    };
  }

  private createLeaf(sums: Float64Array, offset: number): TreeNode {
    const { classes } = this.settings;
    if (classes === 0)
      return { weight: sums[0], value: [offset + (sums[0] > 0 ? sums[1] / sums[0] : 0)] };
    const weights = sums
      .subarray(0, classes)
      .map((weight) => (weight > this.search.noise ? weight : 0));
    const weight = this.search.sumWeights(weights);
    return {
      weight,
      value: Array.from(weights, (own) => (weight > 0 ? own / weight : 1 / classes)),
    };
  }

  private drawSlots(random: XorShiftRandom): Int32Array {
    const { shuffled } = this;
    const { slotsPerNode } = this.settings;
    if (slotsPerNode >= shuffled.length) return this.allSlots;
    for (let i = 0; i < slotsPerNode; i++) {
      const other = i + random.below(shuffled.length - i);
      const drawn = shuffled[other];
      shuffled[other] = shuffled[i];
      shuffled[i] = drawn;
    }
    return shuffled.slice(0, slotsPerNode).sort();
  }

  /** The search puts a one-hot level on the left, but its slot's value usually sends it right. */
  private orient(
    { slot, bins, left }: Split,
    sums: Float64Array,
  ): { condition: Condition; left: Float64Array } {
    const { column, level } = this.binned.slots[slot];
    if (level) {
      const rest = level.isOnRight ? sums.map((total, k) => total - left[k]) : left;
      return { condition: { slot, threshold: level.threshold }, left: rest };
    }
    const { thresholds = [] } = this.binned.columns[column];
    return {
      condition: Array.isArray(bins)
        ? { slot, categories: bins }
        : { slot, threshold: thresholds[bins] },
      left,
    };
  }

  /** Moves the rows that go left to the front of the range, and returns where the others begin. */
  private divide({ start, end }: RowRange, split: Split): number {
    const { order, spare, goesLeft } = this.workspace;
    const { column, level } = this.binned.slots[split.slot];
    const { bins, binCount } = this.binned.columns[column];
    const others = Number(level?.isOnRight ?? false);
    goesLeft.fill(others, 0, binCount);
    if (Array.isArray(split.bins)) for (const bin of split.bins) goesLeft[bin] = 1 - others;
    else goesLeft.fill(1, 0, split.bins + 1);
    const count = getRoutines(this.binned.memory).partitionRows(
      order.byteOffset + 4 * start,
      end - start,
      bins.byteOffset,
      bins.BYTES_PER_ELEMENT - 1,
      goesLeft.byteOffset,
      spare.byteOffset,
    );
    return start + count;
  }
}

/** MLlib merges two leaves that name the same class. */
function predictSameClass(left: TreeNode, right: TreeNode): boolean {
  return !left.split && !right.split && argMax(left.value) === argMax(right.value);
}
