import type { KernelContext } from '../../threads/thread-pool';
import type { Curvature, Evaluation } from './pass';

/** A smooth loss, plus `l1[j] · |x[j]| + l2[j] · x[j]² / 2` for each coordinate. */
export interface Objective {
  l1: Float64Array;
  l2: Float64Array;
  /** Whether a sampled Hessian is available, and much cheaper than the exact one. */
  canSample: boolean;
  /** Without the penalties. */
  evaluate(point: Float64Array, curvature: Curvature): Promise<Evaluation>;
}

export interface SolverOptions extends KernelContext {
  maxIter: number;
  tol: number;
  /** The loss is smooth and has an L2 penalty, so a sampled Hessian can miss no flat direction. */
  trustsSample?: boolean;
  /** Asks for `Solution.hessian` to be taken at the solution itself, where that is cheap. */
  wantsHessian?: boolean;
  /** Where a sampled Hessian is available: use only that one, or never. Default: first it, then the exact one. */
  sampling?: 'only' | 'never';
  onIteration?(losses: number[]): void;
}

export interface Solution {
  point: Float64Array;
  /** The objective at the start and after each iteration. */
  losses: number[];
  converged: boolean;
  /** The first and the last exact Hessian of the loss, where the solver uses any. */
  firstHessian?: Float64Array;
  hessian?: Float64Array;
}

export const SUFFICIENT_DECREASE = 1e-4;

export function absolutePenalty({ l1 }: Objective, point: Float64Array): number {
  let total = 0;
  for (let j = 0; j < point.length; j++) total += l1[j] * Math.abs(point[j]);
  return total;
}

export function addPenalties(objective: Objective, point: Float64Array, loss: number): number {
  let squares = 0;
  for (let j = 0; j < point.length; j++) squares += objective.l2[j] * point[j] * point[j];
  return loss + squares / 2 + absolutePenalty(objective, point);
}

/** The gradient of everything but the L1 penalty. */
export function smoothGradient(
  { l2 }: Objective,
  point: Float64Array,
  gradient: Float64Array,
): Float64Array {
  const total = gradient.slice();
  for (let j = 0; j < point.length; j++) total[j] += l2[j] * point[j];
  return total;
}
