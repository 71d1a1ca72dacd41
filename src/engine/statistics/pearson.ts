import { findExtent } from './bins';

/** Receives the share of the work that is done; it may throw to cancel. */
export type ReportProgress = (share: number) => void;

const BLOCK_ROWS = 1024;
// A variance this small beside its sum of squares has lost digits to cancellation.
const MIN_RELIABLE_SHARE = 1e-4;

export const clampCorrelation = (r: number): number => Math.max(-1, Math.min(1, r));

/**
 * The center and spread that bring a column's finite values to mean 0 and within ±1, so that no
 * square overflows.
 */
function findNormalization(values: Float64Array): { center: number; spread: number } {
  const { min, max } = findExtent(values) ?? { min: 0, max: 0 };
  let sum = 0;
  let count = 0;
  for (let row = 0; row < values.length; row++) {
    if (!Number.isFinite(values[row])) continue;
    sum += values[row] - min;
    count++;
  }
  return { center: min + sum / Math.max(1, count), spread: max - min || 1 };
}

function computeStablePearson(first: Float64Array, second: Float64Array): number {
  const isShared = (_: number, row: number): boolean =>
    Number.isFinite(first[row]) && Number.isFinite(second[row]);
  const [x, y] = [first.filter(isShared), second.filter(isShared)];
  const [xFrame, yFrame] = [findNormalization(x), findNormalization(y)];
  let [xx, yy, xy] = [0, 0, 0];
  for (let row = 0; row < x.length; row++) {
    const dx = (x[row] - xFrame.center) / xFrame.spread;
    const dy = (y[row] - yFrame.center) / yFrame.spread;
    xx += dx * dx;
    yy += dy * dy;
    xy += dx * dy;
  }
  return clampCorrelation(xy / Math.sqrt(xx * yy));
}

/** The length must be a multiple of four. */
function dot(x: Float64Array, y: Float64Array): number {
  let [a, b, c, d] = [0, 0, 0, 0];
  for (let row = 0; row < x.length; row += 4) {
    a += x[row] * y[row];
    b += x[row + 1] * y[row + 1];
    c += x[row + 2] * y[row + 2];
    d += x[row + 3] * y[row + 3];
  }
  return a + b + c + d;
}

/** One column's rows within a block, centred, and 0 where they have no value. */
class ColumnBlock {
  readonly values = new Float64Array(BLOCK_ROWS);
  readonly mask = new Uint8Array(BLOCK_ROWS);
  readonly present = new Int32Array(BLOCK_ROWS);
  count = 0;
  sum = 0;
  squares = 0;
  private readonly normalization;

  constructor(private readonly column: Float64Array) {
    this.normalization = findNormalization(column);
  }

  load(start: number, length: number): void {
    const { center, spread } = this.normalization;
    this.values.fill(0);
    this.mask.fill(0);
    this.count = this.sum = this.squares = 0;
    for (let row = 0; row < length; row++) {
      if (!Number.isFinite(this.column[start + row])) continue;
      const value = (this.column[start + row] - center) / spread;
      this.values[row] = value;
      this.mask[row] = 1;
      this.present[this.count++] = row;
      this.sum += value;
      this.squares += value * value;
    }
  }

  /** Adds its count, sum and sum of squares over the rows that `other` has to `totals`. */
  addWhere(other: ColumnBlock, length: number, totals: Float64Array, at: number): void {
    let { count, sum, squares } = this;
    if (other.count < length) {
      const { values, mask } = this;
      const { present, count: end } = other;
      count = sum = squares = 0;
      for (let i = 0; i < end; i++) {
        const value = values[present[i]];
        count += mask[present[i]];
        sum += value;
        squares += value * value;
      }
    }
    totals[at] += count;
    totals[at + 1] += sum;
    totals[at + 2] += squares;
  }
}

/** Each pair's r over the rows where both are finite; NaN where it is undefined. */
export function pearsonMatrix(columns: Float64Array[], report: ReportProgress): number[][] {
  const size = columns.length;
  const rows = columns.at(0)?.length ?? 0;
  const blocks = columns.map((column) => new ColumnBlock(column));
  const products = new Float64Array(size * size);
  const totals = new Float64Array(3 * size * size);
  for (let start = 0; start < rows; start += BLOCK_ROWS) {
    report(start / rows);
    const length = Math.min(BLOCK_ROWS, rows - start);
    for (const block of blocks) block.load(start, length);
    for (let a = 0; a < size; a++) {
      for (let b = 0; b < size; b++) {
        blocks[a].addWhere(blocks[b], length, totals, 3 * (a * size + b));
        if (b <= a) products[a * size + b] += dot(blocks[a].values, blocks[b].values);
      }
    }
  }
  return buildSymmetricMatrix(size, (a, b) => {
    const [count, x, xx] = totals.subarray(3 * (a * size + b));
    const [, y, yy] = totals.subarray(3 * (b * size + a));
    if (count < 2 || xx === 0 || yy === 0) return NaN;
    const [xSpread, ySpread] = [xx - (x * x) / count, yy - (y * y) / count];
    if (xSpread < xx * MIN_RELIABLE_SHARE || ySpread < yy * MIN_RELIABLE_SHARE) {
      report(1);
      return computeStablePearson(columns[a], columns[b]);
    }
    if (a === b) return 1;
    return clampCorrelation(
      (products[a * size + b] - (x * y) / count) / Math.sqrt(xSpread * ySpread),
    );
  });
}

/** Computes each pair once, with `b` at most `a`. */
export function buildSymmetricMatrix(
  size: number,
  computePair: (a: number, b: number) => number,
): number[][] {
  const matrix = Array.from({ length: size }, () => new Array<number>(size));
  for (let a = 0; a < size; a++) {
    for (let b = 0; b <= a; b++) matrix[a][b] = matrix[b][a] = computePair(a, b);
  }
  return matrix;
}
