import { fail } from '../../../shared/problems';
import { getSlotValues, type Design } from '../../table/design';
import { computeMargins } from '../linear/equation';
import { logOddsToProbabilities, softmax } from '../probabilities';
import { countCategories, readInput, type Input } from './inputs';

/** Few enough for their values to stay in the cache from one tree to the next. */
const BLOCK_ROWS = 2048;
export const LEAF = -1;

/** Arrays by node, in preorder: node 0 is the root, and a left child follows its parent. */
export interface Tree {
  /** The position in `Ensemble.inputs` of what the node asks about, or `LEAF`. */
  input: number[];
  /**
   * For a leaf, what it adds to the margin. For a number, the threshold up to which rows go left.
   * For a category, a position in `sets`.
   */
  value: number[];
  /** The right child; 0 in a leaf. */
  right: number[];
  /** The weight of the training rows that reach the node: their number, unless they are weighted. */
  cover: number[];
  /** The nodes that send missing numbers left. All others send them right. */
  gapsLeft?: number[];
  /** The categories that go left. A set never holds an input's last category. */
  sets?: number[][];
}

/** Adds `slope * min(max(value, low), high)`. Several on one slot make a linear spline. */
export interface Ramp {
  slot: number;
  low: number;
  high: number;
  slope: number;
}

/** A sum of all these parts. */
export interface Margin {
  intercept: number;
  /** By slot. */
  coefficients?: number[];
  ramps?: Ramp[];
  trees: Tree[];
}

/** A margin without its trees. */
export type Start = Omit<Margin, 'trees'>;

export type Link = 'identity' | 'log' | 'logit' | 'softmax';

/** The fitted state of Boosted trees and of Auto model. Part of the model format. */
export interface Ensemble {
  link: Link;
  inputs: Input[];
  /** One, or with `softmax` one for each class. */
  margins: Margin[];
}

/** Sends whole blocks of rows down a tree, which takes no branch that depends on the data. */
class Router {
  private readonly columns: (Float64Array | undefined)[] = [];
  private readonly rows = new Int32Array(BLOCK_ROWS);
  private readonly spare = new Int32Array(BLOCK_ROWS);
  private readonly isInSet: Uint8Array;

  constructor(
    private readonly inputs: Input[],
    private readonly design: Design,
  ) {
    const counts = inputs.map((input) => (input.kind === 'number' ? 0 : countCategories(input)));
    this.isInSet = new Uint8Array(Math.max(0, ...counts));
  }

  addTrees(trees: Tree[], totals: Float64Array): void {
    const { rows } = this;
    for (let start = 0; start < totals.length; start += BLOCK_ROWS) {
      const count = Math.min(BLOCK_ROWS, totals.length - start);
      for (const tree of trees) {
        for (let i = 0; i < count; i++) rows[i] = start + i;
        this.descend(tree, 0, 0, count, totals);
      }
    }
  }

  private descend(tree: Tree, node: number, from: number, to: number, totals: Float64Array): void {
    if (from === to) return;
    if (tree.input[node] === LEAF) {
      const { rows } = this;
      const term = tree.value[node];
      for (let i = from; i < to; i++) totals[rows[i]] += term;
      return;
    }
    if (!(tree.right[node] > node && tree.input[node] in this.inputs))
      fail('bad-model', 'A tree of this model is damaged. Train the model again.');
    const middle = this.divide(tree, node, from, to);
    this.descend(tree, node + 1, from, middle, totals);
    this.descend(tree, tree.right[node], middle, to, totals);
  }

  /** Moves the rows that go left to the front, and returns where the others begin. */
  private divide(tree: Tree, node: number, from: number, to: number): number {
    const { rows, spare, isInSet } = this;
    const input = this.inputs[tree.input[node]];
    const values = (this.columns[tree.input[node]] ??= readInput(this.design, input));
    const threshold = tree.value[node];
    let left = from;
    if (input.kind !== 'number') {
      const set = tree.sets?.[threshold] ?? [];
      for (const category of set) isInSet[category] = 1;
      for (let i = from; i < to; i++) {
        const row = (spare[i - left] = rows[left] = rows[i]);
        left += isInSet[values[row] | 0];
      }
      for (const category of set) isInSet[category] = 0;
    } else if (input.hasGaps && tree.gapsLeft?.includes(node)) {
      for (let i = from; i < to; i++) {
        const row = (spare[i - left] = rows[left] = rows[i]);
        left += 1 - +(values[row] > threshold);
      }
    } else {
      for (let i = from; i < to; i++) {
        const row = (spare[i - left] = rows[left] = rows[i]);
        left += +(values[row] <= threshold);
      }
    }
    for (let i = left; i < to; i++) rows[i] = spare[i - left];
    return left;
  }
}

export function computeStart(margin: Start, design: Design): Float64Array {
  const { intercept, coefficients, ramps = [] } = margin;
  const totals = coefficients
    ? computeMargins({ intercept, coefficients }, design)
    : new Float64Array(design.rows).fill(intercept);
  for (const { slot, low, high, slope } of ramps) {
    const values = getSlotValues(design, slot);
    for (let row = 0; row < totals.length; row++)
      totals[row] += slope * Math.min(Math.max(values[row], low), high);
  }
  return totals;
}

/** Turns margins into what `Learner.score` gives. It overwrites them. */
export function applyLink(link: Link, margins: Float64Array[]): Float64Array[] {
  if (link === 'logit') return logOddsToProbabilities(margins);
  if (link === 'softmax') return softmax(margins);
  return link === 'log' ? [margins[0].map(Math.exp)] : margins;
}

export function scoreEnsemble({ link, inputs, margins }: Ensemble, design: Design): Float64Array[] {
  const router = new Router(inputs, design);
  const totals = margins.map((margin) => {
    const own = computeStart(margin, design);
    router.addTrees(margin.trees, own);
    return own;
  });
  return applyLink(link, totals);
}

/** Leaves keep seven digits, which halves the size of a model file. */
export function roundLeaf(value: number): number {
  return Number(value.toPrecision(7)) || 0;
}

export function countTrees({ margins }: Ensemble): number {
  return margins.reduce((count, { trees }) => count + trees.length, 0);
}
