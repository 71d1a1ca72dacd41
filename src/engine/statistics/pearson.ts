import { findExtent } from './bins';

/** Receives the share of the work that is done; it may throw to cancel. */
export type ReportProgress = (share: number) => void;

export interface Normalization {
  center: number;
  spread: number;
}

/** Over the rows that both have: the sums of normalised column `a`, and of its products with `b`. */
export type PairSums = (
  a: number,
  b: number,
) => Record<'count' | 'sum' | 'squares' | 'product', number>;

// A variance this small beside its sum of squares has lost digits to cancellation.
const MIN_RELIABLE_SHARE = 1e-4;

export const clampCorrelation = (r: number): number => Math.max(-1, Math.min(1, r));

/**
 * The center and spread that bring a column's finite values to mean 0 and within ±1, so that no
 * square overflows. The mean is that of every `step`th row.
 */
export function findNormalization(values: Float64Array, step = 1): Normalization {
  const { min, max } = findExtent(values) ?? { min: 0, max: 0 };
  let sum = 0;
  let count = 0;
  for (let row = 0; row < values.length; row += step) {
    if (!Number.isFinite(values[row])) continue;
    sum += values[row] - min;
    count++;
  }
  return { center: min + sum / Math.max(1, count), spread: max - min || 1 };
}

/** One pair's r over the rows where both are finite, in two passes that lose no digits. */
export function computePearson(first: Float64Array, second: Float64Array): number {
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

/** Each pair's r over the rows where both are finite; NaN where it is undefined. */
export function pearsonMatrix(
  columns: Float64Array[],
  getSums: PairSums,
  checkCancelled: () => void,
): number[][] {
  return buildSymmetricMatrix(columns.length, (a, b) => {
    const { count, product, sum: x, squares: xx } = getSums(a, b);
    const { sum: y, squares: yy } = getSums(b, a);
    if (count < 2 || xx === 0 || yy === 0) return NaN;
    const [xSpread, ySpread] = [xx - (x * x) / count, yy - (y * y) / count];
    if (xSpread < xx * MIN_RELIABLE_SHARE || ySpread < yy * MIN_RELIABLE_SHARE) {
      checkCancelled();
      return computePearson(columns[a], columns[b]);
    }
    if (a === b) return 1;
    return clampCorrelation((product - (x * y) / count) / Math.sqrt(xSpread * ySpread));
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
