import type { KernelContext } from '../../threads/thread-pool';

/** L of L·Lᵀ, by rows. A column that depends on earlier ones has a zero on the diagonal. */
export interface Factor {
  size: number;
  lower: Float64Array;
}

function rowProduct(
  a: Float64Array,
  atA: number,
  b: Float64Array,
  atB: number,
  count: number,
): number {
  let even = 0;
  let odd = 0;
  let k = 0;
  for (; k + 1 < count; k += 2) {
    even += a[atA + k] * b[atB + k];
    odd += a[atA + k + 1] * b[atB + k + 1];
  }
  return even + odd + (k < count ? a[atA + k] * b[atB + k] : 0);
}

/** A column counts as dependent if earlier ones leave no more than `leastShare` of its square. */
export function cholesky(matrix: Float64Array, minShare: number, context: KernelContext): Factor {
  const size = Math.sqrt(matrix.length) | 0;
  const lower = new Float64Array(matrix.length);
  for (let i = 0; i < size; i++) {
    if (i % 16 === 15) context.checkCancelled();
    const row = i * size;
    for (let j = 0; j < i; j++) {
      const pivot = lower[j * size + j];
      if (pivot === 0) continue;
      lower[row + j] = (matrix[row + j] - rowProduct(lower, row, lower, j * size, j)) / pivot;
    }
    const rest = matrix[row + i] - rowProduct(lower, row, lower, row, i);
    if (rest > Math.max(0, minShare * matrix[row + i])) lower[row + i] = Math.sqrt(rest);
  }
  return { size, lower };
}

/** Solves L·x = vector in place. Dependent columns get 0. */
export function solveLower({ size, lower }: Factor, vector: Float64Array): Float64Array {
  const first = vector.findIndex((value) => value !== 0);
  for (let i = first; i >= 0 && i < size; i++) {
    const pivot = lower[i * size + i];
    const known = rowProduct(lower, i * size + first, vector, first, i - first);
    vector[i] = pivot === 0 ? 0 : (vector[i] - known) / pivot;
  }
  return vector;
}

/** Solves Lᵀ·x = vector in place; a shorter vector uses the leading part of L. */
export function solveUpper({ size, lower }: Factor, vector: Float64Array): Float64Array {
  for (let i = vector.length - 1; i >= 0; i--) {
    const pivot = lower[i * size + i];
    const value = (vector[i] = pivot === 0 ? 0 : vector[i] / pivot);
    for (let j = 0; j < i; j++) vector[j] -= lower[i * size + j] * value;
  }
  return vector;
}

export function solveSystem(
  matrix: Float64Array,
  vector: Float64Array,
  context: KernelContext,
): Float64Array {
  const factor = cholesky(matrix, 0, context);
  return solveUpper(factor, solveLower(factor, vector));
}

export function submatrix(matrix: Float64Array, kept: number[]): Float64Array {
  const size = Math.sqrt(matrix.length) | 0;
  const part = new Float64Array(kept.length * kept.length);
  for (let i = 0, at = 0; i < kept.length; i++) {
    for (let j = 0; j < kept.length; j++) part[at++] = matrix[kept[i] * size + kept[j]];
  }
  return part;
}
