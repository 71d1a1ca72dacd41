// Path-dependent TreeSHAP. A leaf gives player i its value times
//   (o_i - z_i) * integral over t from 0 to 1 of the product over j != i of (o_j t + z_j (1 - t)),
// where o_j says whether the row passes j's splits on the path, and z_j is the share of training
// rows that did. The integrand is a polynomial, so Gauss-Legendre quadrature is exact.
import type { PathNode } from './decomposition';

const BLOCK_ROWS = 128;
/** A row left the path at an earlier split of this player, leaves it here, or stays on it. */
const [LEFT_BEFORE, LEAVES, STAYS, CASES] = [0, 1, 2, 3];

type Quadrature = { point: number; weight: number }[];

/** Exact on [0, 1] for polynomials of a degree below `2 * count`. */
function computeQuadrature(count: number): Quadrature {
  return Array.from({ length: count }, (_, i) => {
    let x = Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let step = 0; step < 10; step++) {
      let [value, before] = [x, 1];
      for (let n = 2; n <= count; n++)
        [value, before] = [((2 * n - 1) * x * value - (n - 1) * before) / n, value];
      slope = (count * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    return { point: (1 + x) / 2, weight: 1 / ((1 - x * x) * slope * slope) };
  });
}

function getShare(child: PathNode, { left, right }: NonNullable<PathNode['split']>): number {
  const total = left.cover + right.cover;
  return total > 0 ? child.cover / total : 0.5;
}

/** The tree's mean over the training rows. */
export function computeExpectation({ value, split }: PathNode): number {
  if (!split) return value;
  const share = getShare(split.left, split);
  return share * computeExpectation(split.left) + (1 - share) * computeExpectation(split.right);
}

/** Working memory for one depth. The long arrays go by quadrature point, and then by row. */
class Level {
  readonly cases = new Uint8Array(BLOCK_ROWS).fill(STAYS);
  readonly goesLeft = new Uint8Array(BLOCK_ROWS);
  /** The product of the factors on the path to the node. */
  readonly products: Float64Array;
  /** The sum over the leaves below of their value times their product. */
  readonly totals: Float64Array;
  /** By point and case: how the edge into the node changes the product, and its player's part. */
  readonly ratios: Float64Array;
  readonly gains: Float64Array;
  /** The share of training rows that passed this player's splits so far. */
  share = 1;

  constructor(points: number) {
    this.products = new Float64Array(points * BLOCK_ROWS).fill(1);
    this.totals = new Float64Array(points * BLOCK_ROWS);
    this.ratios = new Float64Array(points * CASES);
    this.gains = new Float64Array(points * CASES);
  }
}

/** Adds trees' Shapley values to `values`, which goes by player and then by row. */
export class TreeExplainer {
  private readonly quadratures: Quadrature[] = [];
  private quadrature: Quadrature = [];
  private levels: Level[] = [];
  private capacity = 0;
  /** By player, the depth of its last edge on the path; 0 for none. */
  private readonly lastDepths: Int32Array;
  private start = 0;
  private count = 0;

  constructor(
    private readonly playerOfSlot: ArrayLike<number>,
    private readonly values: Float64Array[],
  ) {
    this.lastDepths = new Int32Array(values.length);
  }

  add(tree: PathNode): void {
    const points = Math.ceil(this.countPlayers(tree) / 2);
    if (points === 0) return;
    if (points > this.capacity) [this.capacity, this.levels] = [points, [new Level(points)]];
    this.quadrature = this.quadratures[points] ??= computeQuadrature(points);
    const rows = this.values[0].length;
    for (this.start = 0; this.start < rows; this.start += BLOCK_ROWS) {
      this.count = Math.min(BLOCK_ROWS, rows - this.start);
      this.visit(tree, 0);
    }
  }

  /** The most distinct players on one path. */
  private countPlayers({ split }: PathNode): number {
    if (!split) return 0;
    const player = this.playerOfSlot[split.slot];
    const isNew = this.lastDepths[player]++ === 0;
    const below = Math.max(this.countPlayers(split.left), this.countPlayers(split.right));
    this.lastDepths[player]--;
    return below + Number(isNew);
  }

  private visit({ split }: PathNode, depth: number): void {
    if (!split) return;
    const { start, count, levels, lastDepths } = this;
    const level = levels[depth];
    const next = (levels[depth + 1] ??= new Level(this.capacity));
    const player = this.playerOfSlot[split.slot];
    const lastDepth = lastDepths[player];
    const last = levels[lastDepth];
    for (let i = 0; i < count; i++) level.goesLeft[i] = +split.goesLeft(split.values[start + i]);
    level.totals.fill(0, 0, this.quadrature.length * BLOCK_ROWS);
    lastDepths[player] = depth + 1;
    for (let side = 0; side < 2; side++) {
      const child = side === 0 ? split.left : split.right;
      for (let i = 0; i < count; i++) {
        const wasOnPath = last.cases[i] >> 1;
        next.cases[i] = wasOnPath + (wasOnPath & (level.goesLeft[i] ^ side));
      }
      this.weighEdge(next, last.share, getShare(child, split));
      if (child.split) {
        this.descend(level, next);
        this.visit(child, depth + 1);
        this.ascend(level, next, this.values[player]);
      } else this.addLeaf(level, next, this.values[player], child.value);
    }
    lastDepths[player] = lastDepth;
  }

  /** A player's gain at an edge replaces the one at its last edge, so the leaf keeps the deepest. */
  private weighEdge(next: Level, before: number, share: number): void {
    const { ratios, gains } = next;
    const after = (next.share = before * share);
    for (let q = 0; q < this.quadrature.length; q++) {
      const { point, weight } = this.quadrature[q];
      const [old, stays] = [point + before * (1 - point), point + after * (1 - point)];
      const oldGain = (1 - before) / old;
      ratios[q * CASES + LEFT_BEFORE] = share;
      ratios[q * CASES + LEAVES] = (after * (1 - point)) / old;
      ratios[q * CASES + STAYS] = stays / old;
      gains[q * CASES + LEAVES] = weight * (-1 / (1 - point) - oldGain);
      gains[q * CASES + STAYS] = weight * ((1 - after) / stays - oldGain);
    }
  }

  private descend({ products: above }: Level, { products, ratios, cases }: Level): void {
    const { count } = this;
    for (let q = 0; q < this.quadrature.length; q++) {
      for (let i = 0, at = q * BLOCK_ROWS; i < count; i++, at++)
        products[at] = above[at] * ratios[q * CASES + cases[i]];
    }
  }

  private ascend({ totals: above }: Level, next: Level, own: Float64Array): void {
    const { start, count } = this;
    const { totals, gains, cases } = next;
    for (let q = 0; q < this.quadrature.length; q++) {
      for (let i = 0, at = q * BLOCK_ROWS; i < count; i++, at++) {
        above[at] += totals[at];
        own[start + i] += totals[at] * gains[q * CASES + cases[i]];
      }
    }
  }

  /** Descends and ascends in one pass. */
  private addLeaf(level: Level, next: Level, own: Float64Array, value: number): void {
    const { start, count } = this;
    const { products, totals } = level;
    const { ratios, gains, cases } = next;
    for (let q = 0; q < this.quadrature.length; q++) {
      for (let i = 0, at = q * BLOCK_ROWS; i < count; i++, at++) {
        const kind = q * CASES + cases[i];
        const total = products[at] * ratios[kind] * value;
        totals[at] += total;
        own[start + i] += total * gains[kind];
      }
    }
  }
}
