import { TOTAL_BIN, type Binned, type BinnedColumn, type BinnedSlot } from './binned';
import type { TreeSettings } from './workspace';

/** A later candidate must beat an earlier one by more than rounding. */
const MIN_GAIN_RATIO = 1 + 1e-10;

export interface Split {
  slot: number;
  gain: number;
  /** The sums of the rows that go left. */
  left: Float64Array;
  /** For an ordered feature, the last bin that goes left; for categories, all that do. */
  bins: number | number[];
}

/**
 * Finds a node's best split from its histogram. "Sums" are weight and weighted target, or the
 * weight of each class; then, where it is kept, the count of rows.
 */
export class SplitSearch {
  /** Where each sum lies, from the start of a bin's pair in the first plane. */
  private readonly lanes: Int32Array;
  private readonly total: Float64Array;
  private readonly left: Float64Array;
  private readonly bestLeft: Float64Array;
  private readonly countLane: number;
  private readonly maxUnordered: number;
  private histogram: Float64Array = new Float64Array(0);
  private totalWeight = 0;
  private bestGain = 0;
  /** Differences between sums that are no larger than this are rounding errors. */
  noise = 0;

  constructor(
    private readonly binned: Binned,
    private readonly settings: TreeSettings,
    countsRows: boolean,
  ) {
    const sums = Math.max(2, settings.classes);
    const planeLength = 2 * binned.binCount;
    const lanes = Array.from({ length: sums }, (_, k) => (k >> 1) * planeLength + (k & 1));
    this.countLane = countsRows ? lanes.push(Math.ceil(sums / 2) * planeLength) - 1 : -1;
    this.lanes = Int32Array.from(lanes);
    this.total = new Float64Array(lanes.length);
    this.left = new Float64Array(lanes.length);
    this.bestLeft = new Float64Array(lanes.length);
    const bins = Math.min(settings.maxBins, binned.rows);
    this.maxUnordered = settings.classes > 2 ? Math.floor(Math.log2((bins >> 1) + 1) + 1) : 0;
  }

  readSums(histogram: Float64Array, bin = TOTAL_BIN): Float64Array {
    return Float64Array.from(this.lanes, (lane) => histogram[2 * bin + lane]);
  }

  sumWeights(sums: Float64Array): number {
    let weight = sums[0];
    for (let k = 1; k < this.settings.classes; k++) weight += sums[k];
    return weight;
  }

  /** The best split on one of the ascending `slots`; ties go to the first. */
  best(histogram: Float64Array, slots: ArrayLike<number>): Split | undefined {
    const { lanes, total } = this;
    this.histogram = histogram;
    for (let k = 0; k < lanes.length; k++) total[k] = histogram[2 * TOTAL_BIN + lanes[k]];
    this.totalWeight = this.sumWeights(total);
    this.bestGain = 0;
    let bestSlot = -1;
    let bestBins: Split['bins'] = -1;
    for (let i = 0; i < slots.length; i++) {
      const bins = this.improveOn(this.binned.slots[slots[i]]);
      if (bins === -1) continue;
      bestSlot = slots[i];
      bestBins = bins;
    }
    if (bestSlot < 0 || this.bestGain < this.settings.minInfoGain) return undefined;
    return { slot: bestSlot, gain: this.bestGain, left: this.bestLeft.slice(), bins: bestBins };
  }

  /** The bins of the slot's best split if that is the best so far, and otherwise -1. */
  private improveOn({ column: position, level }: BinnedSlot): Split['bins'] {
    const column = this.binned.columns[position];
    if (column.binCount < 2 || level?.bin === -1) return -1;
    if (!level || level.bin === column.modeBin) this.restoreModeBin(column);
    this.clearLeft();
    if (level) {
      this.addToLeft(column.firstBin + level.bin);
      return this.isBestSoFar() ? [level.bin] : -1;
    }
    if (column.thresholds) return this.bestPrefix(column);
    if (column.binCount <= this.maxUnordered) return this.bestSubset(column);
    const order = this.categoryOrder(column);
    const last = this.bestPrefix(column, order);
    return last < 0 ? -1 : order.slice(0, last + 1).sort((a, b) => a - b);
  }

  private restoreModeBin({ firstBin, binCount, modeBin }: BinnedColumn): void {
    const { histogram, lanes, total } = this;
    for (let k = 0; k < lanes.length; k++) {
      const first = 2 * firstBin + lanes[k];
      let rest = total[k];
      histogram[first + 2 * modeBin] = 0;
      for (let bin = 0; bin < binCount; bin++) rest -= histogram[first + 2 * bin];
      histogram[first + 2 * modeBin] = rest;
    }
  }

  private clearLeft(): void {
    for (let k = 0; k < this.left.length; k++) this.left[k] = 0;
  }

  private addToLeft(bin: number): void {
    const { histogram, lanes, left } = this;
    for (let k = 0; k < lanes.length; k++) left[k] += histogram[2 * bin + lanes[k]];
  }

  private bestPrefix({ firstBin, binCount }: BinnedColumn, order?: number[]): number {
    let best = -1;
    for (let i = 0; i < binCount - 1; i++) {
      this.addToLeft(firstBin + (order ? order[i] : i));
      if (this.isBestSoFar()) best = i;
    }
    return best;
  }

  private bestSubset({ firstBin, binCount }: BinnedColumn): Split['bins'] {
    let best: Split['bins'] = -1;
    for (let members = 1; members < 2 ** (binCount - 1); members++) {
      const bins = [];
      for (let bin = 0; bin < binCount; bin++) if (members & (1 << bin)) bins.push(bin);
      this.clearLeft();
      for (const bin of bins) this.addToLeft(firstBin + bin);
      if (this.isBestSoFar()) best = bins;
    }
    return best;
  }

  /** MLlib's order: by mean, by the weight of the second of two classes, or else by impurity. */
  private categoryOrder({ firstBin, binCount }: BinnedColumn): number[] {
    const { classes } = this.settings;
    const keys = Array.from({ length: binCount }, (_, bin) => {
      this.clearLeft();
      this.addToLeft(firstBin + bin);
      const weight = this.sumWeights(this.left);
      if (weight <= this.totalWeight * 1e-12) return Number.MAX_VALUE;
      if (classes > 2) return this.computeImpurity(this.left, weight);
      return classes === 2 ? this.left[1] : this.left[1] / weight;
    });
    this.clearLeft();
    return [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
  }

  /** The impurity of `sums`, minus `without` if that is given. */
  private computeImpurity(sums: Float64Array, weight: number, without?: Float64Array): number {
    const isGini = this.settings.impurity === 'gini';
    let impurity = isGini ? 1 : 0;
    for (let k = 0; k < this.settings.classes; k++) {
      const share = (sums[k] - (without ? without[k] : 0)) / weight;
      if (share > 0) impurity -= share * (isGini ? share : Math.log2(share));
    }
    return impurity;
  }

  /** Whether `left` is allowed and gains most; if so, it is remembered. */
  private isBestSoFar(): boolean {
    const { left, total, totalWeight, countLane } = this;
    const { classes, impurity, minInstancesPerNode } = this.settings;
    const leftWeight = this.sumWeights(left);
    const rightWeight = totalWeight - leftWeight;
    if (!(leftWeight > 0 && rightWeight > 0)) return false;

    // Variance and Gini gains both come to how far the left sums exceed their expected share.
    const share = leftWeight / totalWeight;
    let excess = (left[1] - share * total[1]) ** 2;
    for (let k = 0; k < classes; k++) if (k !== 1) excess += (left[k] - share * total[k]) ** 2;
    let gain = excess / (leftWeight * rightWeight);
    if (classes > 0 && impurity === 'entropy') {
      const after =
        share * this.computeImpurity(left, leftWeight) +
        (1 - share) * this.computeImpurity(total, rightWeight, left);
      gain = this.computeImpurity(total, totalWeight) - after;
    }
    if (!(gain > this.bestGain * MIN_GAIN_RATIO) || excess <= this.noise ** 2) return false;

    if (minInstancesPerNode > 1) {
      const leftRows = countLane < 0 ? leftWeight : left[countLane];
      const rightRows = countLane < 0 ? rightWeight : total[countLane] - leftRows;
      if (Math.min(leftRows, rightRows) < minInstancesPerNode) return false;
    }
    this.bestGain = gain;
    for (let k = 0; k < left.length; k++) this.bestLeft[k] = left[k];
    return true;
  }
}
