import type { FitContext } from '../fitting';
import { Basis } from './basis';
import {
  MAX_NEWTON_COEFFICIENTS,
  withSolver,
  type LinearExamples,
  type LinearFit,
  type LinearSettings,
} from './problem';

/**
 * Each fit of a smoothed hinge starts the next, sharper one. The last is within 1e-4 of the hinge.
 */
const SMOOTHING_WIDTHS = [1, 0.2, 0.04, 0.01, 2e-3, 5e-4, 1e-4];
/** Without a Hessian, sharper corners than these take too many iterations. */
const QUASI_NEWTON_SMOOTHING_WIDTHS = [1, 0.2, 0.04];

export interface SvmSettings extends Omit<LinearSettings, 'elasticNetParam'> {
  classes: number;
}

/** One equation for two classes; above that, one for each class against the rest. */
export function fitSvm(
  data: LinearExamples,
  settings: SvmSettings,
  context: FitContext,
): Promise<LinearFit> {
  const { classes, regParam, standardization, maxIter, tol } = settings;
  const basis = new Basis(
    data.design,
    data.moments,
    data.moments.correction,
    settings.fitIntercept,
  );
  const problem = { data, basis, equations: 1, l1: 0, l2: regParam, standardization };
  const widths =
    basis.side <= MAX_NEWTON_COEFFICIENTS ? SMOOTHING_WIDTHS : QUASI_NEWTON_SMOOTHING_WIDTHS;
  const positives = classes === 2 ? [1] : Array.from({ length: classes }, (_, k) => k);
  const options = { maxIter, tol, checkCancelled: context.checkCancelled };

  return withSolver(problem, context, async (minimise) => {
    const fit: LinearFit = { equations: [], losses: [], converged: true, collinear: [] };
    const points: Float64Array[] = positives.map(() => new Float64Array(basis.side));
    for (const smoothing of widths) {
      let loss = 0;
      fit.converged = true;
      for (const [k, positive] of positives.entries()) {
        const solution = await minimise({ kind: 'hinge', positive, smoothing }, points[k], options);
        points[k] = solution.point;
        loss += solution.losses[solution.losses.length - 1] / positives.length;
        fit.converged &&= solution.converged;
      }
      fit.losses.push(loss);
      context.report(fit.losses.length / widths.length, fit.losses);
    }
    return { ...fit, equations: points.flatMap((point) => basis.equations(point)) };
  });
}
