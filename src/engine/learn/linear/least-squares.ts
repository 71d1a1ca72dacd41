import { computeMoments } from '../../statistics/moments';
import { countWeightedRows, type FitContext } from '../fitting';
import { Basis } from './basis';
import type { Factor } from './cholesky';
import {
  computeStandardErrors,
  factorizeHessian,
  findCollinearSlots,
  unexplainedShare,
} from './inference';
import {
  MAX_NEWTON_COEFFICIENTS,
  solverOptions,
  withSolver,
  type LinearExamples,
  type LinearFit,
  type LinearProblem,
  type LinearSettings,
} from './problem';
import { solveByRotations, type QrSolution } from './rotations';

/** On a quadratic one Newton step solves the normal equations, and the next few refine it. */
const DIRECT = { maxIter: 8, tol: 0, onIteration: undefined };
/** Where a slot keeps less of its variance than this, the normal equations lose too many digits. */
const ILL_CONDITIONED_SHARE = 1e-6;
/** Less than this is rounding error even for a QR factorisation. */
const DEPENDENT_SHARE = 1e-18;
const MAX_ROTATION_WORK = 4e8;

function minUnexplainedShare(factor: Factor, basis: Basis): number {
  return Math.min(...basis.freePositions().map((position) => unexplainedShare(factor, position)));
}

/** A better solution, where the features are nearly dependent and there is time to find it. */
function stabilise(
  problem: LinearProblem,
  factor: Factor,
  context: FitContext,
): QrSolution | undefined {
  const { basis, data } = problem;
  const isAffordable = data.design.rows * basis.side ** 2 <= MAX_ROTATION_WORK;
  if (!isAffordable || minUnexplainedShare(factor, basis) >= ILL_CONDITIONED_SHARE)
    return undefined;
  const rotated = solveByRotations(problem, context);
  return minUnexplainedShare(rotated.factor, basis) > DEPENDENT_SHARE ? rotated : undefined;
}

export async function fitLeastSquares(
  data: LinearExamples,
  settings: LinearSettings,
  context: FitContext,
  wantsInference: boolean,
): Promise<LinearFit> {
  const { regParam, elasticNetParam, fitIntercept, standardization } = settings;
  const { maxNewtonCoefficients = MAX_NEWTON_COEFFICIENTS } = settings;
  const basis = new Basis(data.design, data.moments, 1, fitIntercept);
  const label = computeMoments(data.targets, data.weights);
  // MLlib fits a standardised label, which divides only the L2 penalty by its deviation.
  const labelStd = Math.sqrt(label.variance) || Math.abs(label.mean) || 1;
  const l1 = regParam * elasticNetParam;
  const l2 = (regParam - l1) / labelStd;
  const problem = {
    data,
    basis,
    equations: 1,
    l1,
    l2,
    standardization,
    isQuadratic: true,
    maxNewtonCoefficients,
  };
  const start = new Float64Array(basis.side).fill(fitIntercept ? label.mean : 0, -1);
  const isDirect = basis.side <= maxNewtonCoefficients;
  const options = { ...solverOptions(settings, context), ...(isDirect && DIRECT) };
  const { point, losses, converged, hessian } = await withSolver(problem, context, (minimise) =>
    minimise({ kind: 'squared' }, start, options),
  );
  if (!hessian) return { equations: basis.equations(point), losses, converged, collinear: [] };
  const direct = { losses: [], converged: true, collinear: [] };
  if (regParam > 0) return { ...direct, equations: basis.equations(point) };

  const normal = {
    factor: factorizeHessian(hessian, basis, context),
    point,
    loss: losses[losses.length - 1],
  };
  const best = stabilise(problem, normal.factor, context) ?? normal;
  const equations = basis.equations(best.point);
  if (!wantsInference) return { ...direct, equations };

  const { factor } = best;
  const collinear = findCollinearSlots(factor, basis, context);
  const rank = basis
    .freePositions()
    .filter((position) => unexplainedShare(factor, position) > 0).length;
  const freedom = countWeightedRows(data) - rank;
  const unknown = best === normal ? collinear : [];
  const standardErrors = computeStandardErrors(
    factor,
    basis,
    (2 * best.loss) / freedom,
    unknown,
    context,
  );
  return { ...direct, equations, collinear, inference: { standardErrors, freedom } };
}
