import type { TaskGroup } from '../../threads/thread-pool';
import { evenRanges, type RowRange } from '../fitting';
import { TOTAL_BIN } from '../trees/binned';
import { partCount } from '../trees/workspace';
import { getRoutines, type Routines } from '../wasm';
import { addRowsToHistogram, type BoostingJob, type Workspace } from './workspace';

/** A number sends its bins up to `bin` left; a category sends its `categories` left. */
export interface Rule {
  column: number;
  bin: number;
  gapsLeft: boolean;
  categories?: number[];
}

/** A node of a growing tree. Its range is that of its sampled rows in the workspace's `order`. */
export interface GrowingNode extends RowRange {
  /** The range of its other rows in the workspace's `rest`. */
  restStart: number;
  restEnd: number;
  depth: number;
  hessian: number;
  residual: number;
  /** Before the learning rate. */
  value: number;
  /** The bounds that monotone constraints set on `value`. */
  lower: number;
  upper: number;
  /** The address of its histogram. */
  histogram: number;
  split?: { rule: Rule; gain: number; left: GrowingNode; right: GrowingNode };
}

/** Divides the rows of one tree at a time among its nodes, and makes their histograms. */
export class NodeBuilder {
  private readonly routines: Routines;
  private readonly histogramBytes: number;
  private usedHistograms = 0;
  private output = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly group: TaskGroup<BoostingJob, unknown>,
    private readonly checkCancelled: () => void,
  ) {
    this.routines = getRoutines(workspace.binned.memory);
    this.histogramBytes = 16 * workspace.binned.binCount;
  }

  /** Starts a tree for one of the margins, on a random share of the rows. */
  async createRoot(output: number, share: number, seed: number): Promise<GrowingNode> {
    const { binned, order, rest, histograms } = this.workspace;
    const { rows, allRows } = binned;
    const lists = [order.byteOffset, rest.byteOffset];
    const end = this.routines.sampleRows(...lists, rows, allRows, share, seed);
    this.output = output;
    this.usedHistograms = 1;
    await this.fill({ start: 0, end }, histograms.byteOffset);
    return {
      start: 0,
      end,
      restStart: 0,
      restEnd: allRows - end,
      depth: 0,
      hessian: histograms[2 * TOTAL_BIN],
      residual: histograms[2 * TOTAL_BIN + 1],
      value: 0,
      lower: -Infinity,
      upper: Infinity,
      histogram: histograms.byteOffset,
      split: undefined,
    };
  }

  /** Marks the bins that go left, for `divide`. */
  setRule({ column, bin, gapsLeft, categories }: Rule): Uint8Array {
    const { binned, goesLeft } = this.workspace;
    const { binCount } = binned.columns[column];
    for (let own = 0; own < binCount; own++) goesLeft[own] = +(own <= bin);
    if (gapsLeft) goesLeft[binCount - 1] = 1;
    if (categories) for (const category of categories) goesLeft[category] = 1;
    return goesLeft;
  }

  /** Splits a node by the rule that was last set. The sums are those of the left side. */
  divide(
    node: GrowingNode,
    rule: Rule,
    gain: number,
    hessian: number,
    residual: number,
  ): NonNullable<GrowingNode['split']> {
    const { order, rest } = this.workspace;
    const middle = this.partition(order, node.start, node.end, rule.column);
    const restMiddle = this.partition(rest, node.restStart, node.restEnd, rule.column);
    const [left, right] = [createChild(node), createChild(node)];
    left.end = right.start = middle;
    left.restEnd = right.restStart = restMiddle;
    left.hessian = hessian;
    left.residual = residual;
    right.hessian -= hessian;
    right.residual -= residual;
    return (node.split = { rule, gain, left, right });
  }

  /** The larger child's histogram is its parent's minus its sibling's. Only many rows need a wait. */
  fillChildren(left: GrowingNode, right: GrowingNode): Promise<void> | undefined {
    const smaller = left.end - left.start <= right.end - right.start ? left : right;
    const parent = smaller.histogram;
    const { histogramBytes, routines } = this;
    smaller.histogram =
      this.workspace.histograms.byteOffset + histogramBytes * this.usedHistograms++;
    const subtract = (): undefined =>
      void routines.subtractPairs(parent, smaller.histogram, histogramBytes);
    return this.fill(smaller, smaller.histogram)?.then(subtract) ?? subtract();
  }

  private partition(rows: Uint32Array, start: number, end: number, column: number): number {
    const { binned, goesLeft, spare } = this.workspace;
    const { bins } = binned.columns[column];
    const count = this.routines.partitionRows(
      rows.byteOffset + 4 * start,
      end - start,
      bins.byteOffset,
      bins.BYTES_PER_ELEMENT - 1,
      goesLeft.byteOffset,
      spare.byteOffset,
    );
    return start + count;
  }

  private fill({ start, end }: RowRange, histogram: number): Promise<void> | undefined {
    const { workspace, output, histogramBytes, routines } = this;
    const count = partCount(workspace.binned, end - start);
    if (count < 2) {
      addRowsToHistogram(workspace, { start, end, output, histogram }, this.checkCancelled);
      return undefined;
    }
    const jobs = evenRanges({ start, end }, count).map((range, part) => ({
      ...range,
      output,
      histogram: part === 0 ? histogram : workspace.parts.byteOffset + (part - 1) * histogramBytes,
    }));
    return this.group.map(jobs).then(() => {
      for (const job of jobs.slice(1)) routines.addPairs(histogram, job.histogram, histogramBytes);
    });
  }
}

function createChild(parent: GrowingNode): GrowingNode {
  const { start, end, restStart, restEnd, hessian, residual, lower, upper, histogram } = parent;
  return {
    start,
    end,
    restStart,
    restEnd,
    depth: parent.depth + 1,
    hessian,
    residual,
    value: 0,
    lower,
    upper,
    histogram,
    split: undefined,
  };
}
