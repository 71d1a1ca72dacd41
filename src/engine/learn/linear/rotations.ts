import type { KernelContext } from '../../threads/thread-pool';
import { solveUpper, type Factor } from './cholesky';
import type { LinearProblem } from './problem';

export interface QrSolution {
  factor: Factor;
  point: Float64Array;
  /** Half the mean squared residual. */
  loss: number;
}

/** Folds a row, whose last value is its target, into the upper triangle. */
function rotateIn(triangle: Float64Array, row: Float64Array): void {
  const size = row.length;
  for (let i = 0; i < size; i++) {
    if (row[i] === 0) continue;
    const at = i * size;
    const length = Math.sqrt(triangle[at + i] ** 2 + row[i] ** 2);
    if (length === 0) continue;
    const cosine = triangle[at + i] / length;
    const sine = row[i] / length;
    triangle[at + i] = length;
    for (let j = i + 1; j < size; j++) {
      const above = triangle[at + j];
      triangle[at + j] = cosine * above + sine * row[j];
      row[j] = cosine * row[j] - sine * above;
    }
  }
}

/**
 * Least squares by a QR factorisation, a Givens rotation at a time. It is slower than the normal
 * equations, but does not square the condition number.
 */
export function solveByRotations(
  { data, basis }: LinearProblem,
  context: KernelContext,
): QrSolution {
  const { design, targets, weights, moments } = data;
  const { side, centers } = basis;
  const size = side + 1;
  const triangle = new Float64Array(size * size);
  const values = new Float64Array(size);
  const features = values.subarray(0, side);
  for (let row = 0; row < design.rows; row++) {
    if (row % 16 === 0) context.checkCancelled();
    values.fill(0);
    for (const { slot, values: own } of design.numbers) values[slot] = own[row] - centers[slot];
    for (const { codes, slotOfCode } of design.groups) {
      if (slotOfCode[codes[row]] >= 0) values[slotOfCode[codes[row]]] = 1;
    }
    values[side - 1] = 1;
    const root = Math.sqrt((weights ? weights[row] : 1) / moments.totalWeight);
    basis.standardiseSums(features, root);
    values[side] = targets[row] * root;
    rotateIn(triangle, values);
  }
  const lower = new Float64Array(side * side).map(
    (_, at) => triangle[(at % side) * size + Math.floor(at / side)],
  );
  const factor = { size: side, lower };
  const point = solveUpper(
    factor,
    features.map((_, i) => triangle[i * size + side]),
  );
  return { factor, point, loss: triangle[size * size - 1] ** 2 / 2 };
}
