import {
  cellCount,
  choosePool,
  rowRanges,
  withTaskGroup,
  type Examples,
  type FitContext,
} from '../fitting';
import type { Moments } from '../moments';
import { addScaled } from '../vectors';
import type { Basis } from './basis';
import type { LinearState } from './equation';
import type { Inference } from './inference';
import type { Loss } from './losses';
import { minimiseByNewton } from './newton';
import type { Objective, Solution, SolverOptions } from './objective';
import { linearPass, type Evaluation } from './pass';
import { minimiseByQuasiNewton } from './quasi-newton';
import { drawHessianSample } from './row-sample';

/** Above this many coefficients a Hessian costs more than the iterations that it saves. */
export const MAX_NEWTON_COEFFICIENTS = 1200;
/** A softmax Hessian takes a pass for every two classes, so with many it needs few rows. */
const MAX_NEWTON_CLASSES = 10;
const MAX_PAIRS_BY_ROWS = 1e7;
/** Each job returns a Hessian of its own; together they may hold this many numbers. */
const MAX_HESSIAN_CELLS = 4e6;
const TYPICAL_ITERATIONS = 8;

export interface LinearSettings {
  regParam: number;
  elasticNetParam: number;
  maxIter: number;
  tol: number;
  fitIntercept: boolean;
  standardization: boolean;
  /** Default: `MAX_NEWTON_COEFFICIENTS`. */
  maxNewtonCoefficients?: number;
}

export interface LinearExamples extends Examples {
  moments: Moments;
}

export interface LinearFit extends LinearState {
  /** Empty where the fit is solved directly. */
  losses: number[];
  converged: boolean;
  /** Slots that are combinations of each other, so that only their joint effect is known. */
  collinear: number[];
  inference?: Inference;
}

export interface LinearProblem {
  data: LinearExamples;
  basis: Basis;
  equations: number;
  /** The strengths of the L1 and the L2 penalty. */
  l1: number;
  l2: number;
  standardization: boolean;
  /** A quadratic loss has one Hessian, which is computed once and in full. */
  isQuadratic?: boolean;
  maxNewtonCoefficients?: number;
}

export type Minimise = (
  loss: Loss,
  start: Float64Array,
  options: SolverOptions,
) => Promise<Solution>;

function buildPenalties(problem: LinearProblem): Pick<Objective, 'l1' | 'l2'> {
  const { side, stds } = problem.basis;
  const l1 = new Float64Array(side * problem.equations);
  const l2 = new Float64Array(l1.length);
  stds.forEach((std, slot) => {
    const unit = problem.standardization || std === 0 ? 1 : 1 / std;
    for (let at = slot; at < l1.length; at += side) {
      l1[at] = problem.l1 * unit;
      l2[at] = problem.l2 * unit * unit;
    }
  });
  return { l1, l2 };
}

/** The mean over the rows, for standardised slots. */
function combine([total, ...others]: Evaluation[], { basis, data }: LinearProblem): Evaluation {
  const { gradient, hessian } = total;
  for (const other of others) {
    total.loss += other.loss;
    addScaled(gradient, other.gradient);
    if (hessian && other.hessian) addScaled(hessian, other.hessian);
  }
  const share = 1 / data.moments.totalWeight;
  basis.standardiseSums(gradient, share);
  if (hessian) basis.standardiseHessian(hessian, gradient.length, share);
  return { loss: total.loss * share, gradient, hessian };
}

/** Calls `use` with a solver for these rows, which uses the thread pool if they are many. */
export function withSolver<T>(
  problem: LinearProblem,
  context: FitContext,
  use: (minimise: Minimise) => Promise<T>,
): Promise<T> {
  const {
    basis,
    equations,
    isQuadratic,
    maxNewtonCoefficients = MAX_NEWTON_COEFFICIENTS,
  } = problem;
  const { design, targets, weights, moments } = problem.data;
  const size = basis.side * equations;
  const pairs = (equations * (equations - 1)) / 2;
  const hasFewPairs = equations <= MAX_NEWTON_CLASSES || pairs * design.rows <= MAX_PAIRS_BY_ROWS;
  const usesNewton = size <= maxNewtonCoefficients && hasFewPairs;
  const sample =
    usesNewton && !isQuadratic
      ? drawHessianSample(problem.data, moments, size, context)
      : undefined;
  const maxJobs = Math.floor(MAX_HESSIAN_CELLS / (usesNewton ? size * size : size));
  const ranges = rowRanges(design, Math.max(2, Math.min(8, maxJobs)));
  const penalties = buildPenalties(problem);
  const shared = { design, targets, weights, sample, centers: basis.centers };
  const pool = choosePool(cellCount(design) * equations, context);

  return withTaskGroup(pool, linearPass, shared, (group) =>
    use((loss, start, options) => {
      let known: Float64Array | undefined;
      const evaluate: Objective['evaluate'] = async (point, wanted) => {
        const job = {
          loss,
          coefficients: basis.rawCoefficients(point),
          curvature: known ? 'none' : wanted,
        } as const;
        const parts = await group.map(
          ranges.map((range) => ({ ...job, start: range.start, end: range.end })),
        );
        const evaluation = combine(parts, problem);
        if (isQuadratic) evaluation.hessian = known ??= evaluation.hessian;
        return evaluation;
      };
      const objective = { ...penalties, canSample: sample !== undefined, evaluate };
      return (usesNewton ? minimiseByNewton : minimiseByQuasiNewton)(objective, start, options);
    }),
  );
}

/** Iterations rarely reach their limit, so progress also approaches 1 as they add up. */
export function solverOptions(
  { maxIter, tol }: Pick<LinearSettings, 'maxIter' | 'tol'>,
  context: FitContext,
): SolverOptions {
  return {
    maxIter,
    tol,
    checkCancelled: context.checkCancelled,
    onIteration(losses) {
      const done = losses.length - 1;
      context.report(Math.max(done / maxIter, done / (done + TYPICAL_ITERATIONS)), losses);
    },
  };
}
