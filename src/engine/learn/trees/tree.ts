import { fail } from '../../../shared/problems';
import type { Design, LevelGroup } from '../../table/design';
import { sum } from '../vectors';

export const MAX_TREE_DEPTH = 30;
/** Few enough for their values to stay in the cache from one tree to the next. */
const BLOCK_ROWS = 1024;

/** Rows go left where the slot is at most `threshold`, or is one of the codes in `categories`. */
export type Condition = { slot: number } & ({ threshold: number } | { categories: number[] });

export interface TreeNode {
  /** The total weight of the training rows that reach it. */
  weight: number;
  /** Their share of each class, or their mean target alone. */
  value: number[];
  split?: Condition & { gain: number; left: TreeNode; right: TreeNode };
}

/** Each slot's share of the gain of all splits, which are weighted by their rows. */
export function computeImportances(
  trees: TreeNode[],
  width: number,
  normalizesEachTree: boolean,
): number[] {
  const totals = new Array<number>(width).fill(0);
  for (const tree of trees) {
    const gains = new Map<number, number>();
    const visit = ({ weight, split }: TreeNode): void => {
      if (!split) return;
      gains.set(split.slot, (gains.get(split.slot) ?? 0) + split.gain * weight);
      visit(split.left);
      visit(split.right);
    };
    visit(tree);
    const divisor = normalizesEachTree ? sum([...gains.values()]) : 1;
    for (const [slot, gain] of gains) totals[slot] += gain / divisor;
  }
  const total = sum(totals) || 1;
  return totals.map((gain) => gain / total);
}

/**
 * Sends whole blocks of rows down a tree, dividing them at each node. Unlike a walk for each row,
 * that takes no branch which depends on the data.
 */
class Router {
  private readonly numbers = new Map<number, Float64Array>();
  private readonly levels = new Map<number, { group: LevelGroup; code: number }>();
  private readonly rows: Int32Array;
  private readonly spare: Int32Array;

  constructor(
    private readonly design: Design,
    private readonly totals: Float64Array[],
  ) {
    for (const { slot, values } of design.numbers) this.numbers.set(slot, values);
    for (const group of design.groups) {
      group.slotOfCode.forEach((slot, code) => slot >= 0 && this.levels.set(slot, { group, code }));
    }
    this.rows = new Int32Array(Math.min(BLOCK_ROWS, design.rows));
    this.spare = new Int32Array(this.rows.length);
  }

  add(tree: TreeNode, factor: number, start: number, count: number): void {
    const { rows } = this;
    for (let i = 0; i < count; i++) rows[i] = start + i;
    this.descend(tree, factor, 0, count, 0);
  }

  private descend(node: TreeNode, factor: number, from: number, to: number, depth: number): void {
    const { split, value } = node;
    if (from === to) return;
    if (depth > MAX_TREE_DEPTH || value.length !== this.totals.length) this.refuse();
    if (split) {
      const middle = this.divide(split, from, to);
      this.descend(split.left, factor, from, middle, depth + 1);
      this.descend(split.right, factor, middle, to, depth + 1);
      return;
    }
    const { rows } = this;
    for (let k = 0; k < value.length; k++) {
      const totals = this.totals[k];
      const term = factor * value[k];
      for (let i = from; i < to; i++) totals[rows[i]] += term;
    }
  }

  /** Moves the rows that go left to the front, and returns where the others begin. */
  private divide(condition: Condition, from: number, to: number): number {
    const { rows, spare } = this;
    const values = this.numbers.get(condition.slot);
    let left = from;
    let right = 0;
    if (values && 'threshold' in condition) {
      const { threshold } = condition;
      for (let i = from; i < to; i++) {
        const row = (spare[right] = rows[left] = rows[i]);
        const goesLeft = +(values[row] <= threshold);
        left += goesLeft;
        right += 1 - goesLeft;
      }
    } else if (values && 'categories' in condition) {
      const categories = new Set(condition.categories);
      for (let i = from; i < to; i++) {
        if (categories.has(values[rows[i]])) rows[left++] = rows[i];
        else spare[right++] = rows[i];
      }
    } else {
      const { group, code } = this.levels.get(condition.slot) ?? this.refuse();
      const { codes } = group;
      const whenOff = +meetsCondition(condition, this.design.off[condition.slot]);
      const change = +meetsCondition(condition, this.design.on[condition.slot]) - whenOff;
      for (let i = from; i < to; i++) {
        const row = (spare[right] = rows[left] = rows[i]);
        const goesLeft = whenOff + change * +(codes[row] === code);
        left += goesLeft;
        right += 1 - goesLeft;
      }
    }
    for (let i = 0; i < right; i++) rows[left + i] = spare[i];
    return left;
  }

  private refuse(): never {
    return fail('bad-model', 'A tree of this model is damaged. Train the model again.');
  }
}

export function meetsCondition(condition: Condition, value: number): boolean {
  return 'threshold' in condition
    ? value <= condition.threshold
    : condition.categories.includes(value);
}

/** For each row, the sum over the trees of its leaf's `value` times the tree's factor. */
export function sumTreeValues(
  trees: TreeNode[],
  getFactor: (position: number) => number,
  design: Design,
): Float64Array[] {
  if (trees.length === 0) fail('bad-model', 'This model has no trees. Train it again.');
  const totals = trees[0].value.map(() => new Float64Array(design.rows));
  const router = new Router(design, totals);
  for (let start = 0; start < design.rows; start += BLOCK_ROWS) {
    const count = Math.min(BLOCK_ROWS, design.rows - start);
    trees.forEach((tree, position) => router.add(tree, getFactor(position), start, count));
  }
  return totals;
}
