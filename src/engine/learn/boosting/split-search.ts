import type { XorShiftRandom } from '../random';
import { TOTAL_BIN } from '../trees/binned';
import { getRoutines, type Routines } from '../wasm';
import type { GrowingNode, Rule } from './nodes';
import type { BoostingSettings } from './settings';
import type { Workspace } from './workspace';

/** Positions in the workspace's `search`, as in ../assembly/splits.ts. */
const [L2, MIN_HESSIAN, LOWER, UPPER, SCORE, HESSIAN, RESIDUAL, BIN, GAPS_LEFT] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8,
];
/** A smaller gain, as a share of the node's score, is rounding error. */
const ROUNDING = 1e-10;

// LightGBM's guards against fitting groups of categories to noise.
const MAX_SINGLE_CATEGORIES = 4;
const MAX_GROUP_SIZE = 32;
const CATEGORY_SMOOTHING = 10;
const CATEGORY_L2 = 10;
const MIN_ROWS_PER_GROUP = 100;

/** A split, with the sums of its left side. */
export interface Candidate {
  rule: Rule;
  gain: number;
  hessian: number;
  residual: number;
  l2: number;
}

/** The value of a leaf with these sums, within the node's bounds. */
export function computeValue(node: GrowingNode, hessian: number, residual: number): number {
  return Math.max(node.lower, Math.min(node.upper, hessian > 0 ? residual / hessian : 0));
}

/** Twice the fall in the loss that such a leaf brings. */
function computeScore(node: GrowingNode, hessian: number, residual: number): number {
  const value = computeValue(node, hessian, residual);
  return value * (2 * residual - hessian * value);
}

/** What both kinds of tree need to choose a split. */
export class SearchBasis {
  readonly routines: Routines;
  /** The least hessian of a leaf, however many rows it has. */
  minHessian = 0;
  private readonly columns: Int32Array;

  constructor(
    readonly workspace: Workspace,
    readonly settings: BoostingSettings,
    readonly random: XorShiftRandom,
  ) {
    const { columns, memory } = workspace.binned;
    this.routines = getRoutines(memory);
    this.columns = Int32Array.from(columns.keys()).filter((own) => columns[own].binCount > 1);
  }

  drawColumns(): Int32Array {
    const { columns, random } = this;
    const count = Math.ceil(columns.length * this.settings.columnShare);
    if (count >= columns.length) return columns;
    for (let i = 0; i < count; i++) {
      const other = i + ((random.nextInt32() >>> 1) % (columns.length - i));
      const drawn = columns[other];
      columns[other] = columns[i];
      columns[i] = drawn;
    }
    return columns.subarray(0, count);
  }

  /** Histograms do not count rows, so as in LightGBM the node's mean hessian stands for a row. */
  rowsToHessian({ hessian, start, end }: GrowingNode, rows: number): number {
    return Math.max(this.minHessian, ((rows - 0.5) * hessian) / (end - start));
  }

  /** Completes a column's bins in the node's histogram. Returns their position in `histograms`. */
  readBins({ histogram }: GrowingNode, column: number): number {
    const { firstBin, binCount, modeBin } = this.workspace.binned.columns[column];
    const bins = histogram + 16 * firstBin;
    this.routines.fillModeBin(bins, binCount, modeBin, histogram + 16 * TOTAL_BIN);
    return (bins - this.workspace.histograms.byteOffset) / 8;
  }

  hasGaps(column: number): boolean {
    const input = this.workspace.binned.inputs[column];
    return input.kind === 'number' && input.hasGaps === true;
  }
}

/** Finds the best split of one node. */
export class SplitSearch {
  /** By column, the direction of its monotone constraint, or 0. */
  readonly signs: Float64Array;
  private readonly gaps: Uint8Array;
  private readonly ranked: Int32Array;
  private readonly ratios: Float64Array;
  private categories: number[] = [];
  private categoryL2 = 0;

  constructor(private readonly basis: SearchBasis) {
    const { inputs, binCount } = basis.workspace.binned;
    this.signs = Float64Array.from(inputs, (input) =>
      input.kind === 'number' ? (basis.workspace.signs?.[input.slot] ?? 0) : 0,
    );
    this.gaps = Uint8Array.from(inputs, (_, column) => +basis.hasGaps(column));
    this.ranked = new Int32Array(binCount);
    this.ratios = new Float64Array(binCount);
  }

  findBest(node: GrowingNode): Candidate | undefined {
    const { workspace, settings, routines, random } = this.basis;
    const { search } = workspace;
    const { columns } = workspace.binned;
    const { l2, minRowsPerLeaf, randomThresholds } = settings;
    if (node.end - node.start < 2 * minRowsPerLeaf) return undefined;
    const parentScore = computeScore(node, node.hessian + l2, node.residual);
    search[L2] = l2;
    search[MIN_HESSIAN] = this.basis.rowsToHessian(node, minRowsPerLeaf);
    search[LOWER] = node.lower;
    search[UPPER] = node.upper;
    let best = (search[SCORE] = parentScore + ROUNDING * Math.abs(parentScore));
    let column = -1;
    const searchAddress = search.byteOffset;
    for (const own of this.basis.drawColumns()) {
      const { firstBin, binCount, modeBin, thresholds } = columns[own];
      const draw = randomThresholds ? (random.nextInt32() >>> 2) / 2 ** 30 : -1;
      if (thresholds) {
        routines.searchThresholds(
          node.histogram + 16 * firstBin,
          binCount,
          modeBin,
          this.gaps[own],
          node.histogram + 16 * TOTAL_BIN,
          searchAddress,
          this.signs[own],
          draw,
        );
      } else if (settings.groupCategories && binCount - 1 > MAX_SINGLE_CATEGORIES) {
        this.searchGroups(node, own, draw);
      } else {
        this.searchSingles(node, own);
      }
      if (search[SCORE] <= best) continue;
      best = search[SCORE];
      column = own;
    }
    if (column < 0) return undefined;
    const isNumber = columns[column].thresholds !== undefined;
    return {
      rule: {
        column,
        bin: isNumber ? search[BIN] : -1,
        gapsLeft: isNumber && search[GAPS_LEFT] === 1,
        categories: isNumber ? undefined : this.categories,
      },
      gain: best - parentScore,
      hessian: search[HESSIAN],
      residual: search[RESIDUAL],
      l2: isNumber ? l2 : this.categoryL2,
    };
  }

  /** Records a split of categories if it is the best so far. */
  private offer(node: GrowingNode, hessian: number, residual: number, l2: number): boolean {
    const { search } = this.basis.workspace;
    const others = node.hessian - hessian;
    if (hessian < search[MIN_HESSIAN] || others < search[MIN_HESSIAN]) return false;
    const score =
      computeScore(node, hessian + l2, residual) +
      computeScore(node, others + l2, node.residual - residual);
    if (!(score > search[SCORE])) return false;
    search[SCORE] = score;
    search[HESSIAN] = hessian;
    search[RESIDUAL] = residual;
    this.categoryL2 = l2;
    return true;
  }

  private searchSingles(node: GrowingNode, column: number): void {
    const { workspace, settings } = this.basis;
    const { histograms } = workspace;
    const at = this.basis.readBins(node, column);
    const { binCount } = workspace.binned.columns[column];
    for (let bin = 0; bin < binCount; bin++) {
      if (this.offer(node, histograms[at + 2 * bin], histograms[at + 2 * bin + 1], settings.l2))
        this.categories = [bin];
    }
  }

  /** Sorts the categories with enough rows by their mean residual, and counts them. */
  private rankCategories(at: number, binCount: number, least: number): number {
    const { ranked, ratios } = this;
    const { histograms } = this.basis.workspace;
    let count = 0;
    for (let bin = 0; bin < binCount; bin++) {
      const hessian = histograms[at + 2 * bin];
      if (hessian < least) continue;
      ratios[bin] = histograms[at + 2 * bin + 1] / (hessian + CATEGORY_SMOOTHING);
      ranked[count++] = bin;
    }
    // A Shell sort: the built-in sort costs more than the rest of the search.
    for (let gap = Math.ceil(count / 6); gap > 0; gap = gap === 1 ? 0 : Math.ceil(gap / 3)) {
      for (let i = gap; i < count; i++) {
        const bin = ranked[i];
        let to = i;
        for (; to >= gap && ratios[ranked[to - gap]] > ratios[bin]; to -= gap)
          ranked[to] = ranked[to - gap];
        ranked[to] = bin;
      }
    }
    return count;
  }

  /** Tries the groups of categories with the lowest and with the highest residuals. */
  private searchGroups(node: GrowingNode, column: number, draw: number): void {
    const { basis, ranked } = this;
    const { histograms, binned } = basis.workspace;
    const { l2, minRowsPerLeaf } = basis.settings;
    // LightGBM's limits would forbid every split of a small table.
    const groupRows = Math.min(MIN_ROWS_PER_GROUP, Math.max(minRowsPerLeaf, binned.rows / 20));
    const groupHessian = basis.rowsToHessian(node, groupRows);
    if (node.hessian < 2 * groupHessian) return;
    const at = basis.readBins(node, column);
    const least = basis.rowsToHessian(node, Math.min(CATEGORY_SMOOTHING, groupRows));
    const count = this.rankCategories(at, binned.columns[column].binCount, least);
    const sizes = Math.min(MAX_GROUP_SIZE, Math.ceil(count / 2));
    const onlySize = draw < 0 ? 0 : 1 + Math.floor(draw * sizes);
    for (let side = 0; side < 2; side++) {
      let [hessian, residual, tried, bestSize] = [0, 0, 0, 0];
      for (let size = 1; size <= sizes; size++) {
        const bin = ranked[side ? count - size : size - 1];
        hessian += histograms[at + 2 * bin];
        residual += histograms[at + 2 * bin + 1];
        if (node.hessian - hessian < groupHessian) break;
        if (hessian - tried < groupHessian || (onlySize && size !== onlySize)) continue;
        tried = hessian;
        if (this.offer(node, hessian, residual, l2 + CATEGORY_L2)) bestSize = size;
      }
      const from = side ? count - bestSize : 0;
      if (bestSize > 0) this.categories = Array.from(ranked.subarray(from, from + bestSize));
    }
  }
}
