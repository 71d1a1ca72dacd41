import type { KernelContext } from '../../threads/thread-pool';
import { dot } from '../vectors';
import type { Basis } from './basis';
import { cholesky, solveLower, solveUpper, type Factor } from './cholesky';

/** A slot is collinear where the others explain all but this share of its variance. */
const COLLINEAR_SHARE = 1e-10;
const MIN_PART = 1e-4;

export interface Inference {
  /** By slot, and then the intercept's. Null where the rows do not determine the coefficient. */
  standardErrors: (number | null)[];
  /** The degrees of freedom of Student's t; without it the normal distribution is used. */
  freedom?: number;
}

/** The Cholesky factor of the first equation's block of a Hessian. */
export function factorizeHessian(
  hessian: Float64Array,
  { side }: Basis,
  context: KernelContext,
): Factor {
  const size = Math.sqrt(hessian.length);
  const block = new Float64Array(side * side);
  for (let i = 0; i < side; i++) block.set(hessian.subarray(i * size, i * size + side), i * side);
  return cholesky(block, COLLINEAR_SHARE, context);
}

/** The share of a column's square that the earlier columns leave unexplained. */
export function unexplainedShare({ size, lower }: Factor, position: number): number {
  const row = lower.subarray(position * size, position * size + position + 1);
  return row[position] === 0 ? 0 : row[position] ** 2 / dot(row, row);
}

/** Every slot that is a combination of earlier ones, and those that it is made of. */
export function findCollinearSlots(factor: Factor, basis: Basis, context: KernelContext): number[] {
  const { size, lower } = factor;
  const involved = new Set<number>();
  basis.stds.forEach((std, slot) => {
    if (std === 0 || unexplainedShare(factor, slot) > COLLINEAR_SHARE) return;
    context.checkCancelled();
    involved.add(slot);
    const parts = solveUpper(factor, lower.slice(slot * size, slot * size + slot));
    parts.forEach((part, other) => Math.abs(part) > MIN_PART && involved.add(other));
  });
  return [...involved].sort((a, b) => a - b);
}

/** In the slots' own units, given that the covariance is `dispersion` times the inverse of L·Lᵀ. */
export function computeStandardErrors(
  factor: Factor,
  basis: Basis,
  dispersion: number,
  unknown: number[],
  context: KernelContext,
): Inference['standardErrors'] {
  const { side, stds, removed } = basis;
  const computeError = (combination: Float64Array, position: number): number | null => {
    context.checkCancelled();
    if (factor.lower[position * side + position] === 0) return null;
    const solved = solveLower(factor, combination);
    const error = Math.sqrt(dispersion * dot(solved, solved));
    return Number.isFinite(error) ? error : null;
  };
  const errors = Array.from(stds, (std, slot) => {
    if (std === 0 || unknown.includes(slot)) return null;
    return computeError(new Float64Array(side).fill(1 / std, slot, slot + 1), slot);
  });
  const intercept = Float64Array.from([...removed.map((mean) => -mean), 1]);
  return [...errors, unknown.length > 0 ? null : computeError(intercept, side - 1)];
}
