import type { FitContext } from '../fitting';
import { addScaled } from '../vectors';
import { Basis } from './basis';
import type { Solution, SolverOptions } from './objective';
import {
  MAX_NEWTON_COEFFICIENTS,
  withSolver,
  type LinearExamples,
  type LinearFit,
  type LinearSettings,
  type Minimise,
} from './problem';

/**
 * Each fit of a smoothed hinge starts the next, sharper one. The last is within 1e-4 of the hinge.
 */
const SMOOTHING_WIDTHS = [1, 0.2, 0.04, 0.01, 2e-3, 5e-4, 1e-4];
/** Without a Hessian, sharper corners than these take too many iterations. */
const QUASI_NEWTON_SMOOTHING_WIDTHS = [1, 0.2, 0.04];

/** From this many rows on, it pays to plan each fit so that it takes few passes. */
const MANY_ROWS = 30_000;
/** A short first step, as nothing can be predicted from one fit. */
const MANY_ROWS_WIDTHS = SMOOTHING_WIDTHS.toSpliced(1, 0, 0.5);
/** Sharper corners hold too few rows for a sample, and so few that the exact Hessian is cheap. */
const MIN_SAMPLED_WIDTH = 0.2;
/** This many widths from the corner, the curvature is a millionth of its peak. */
const REACH = 15;
/** A fit that only starts the next one needs a tolerance of this share of its width. */
const ROUGH_SHARE = 0.01;
/** Once a fit gains less than this many tolerances, the later ones gain a third of that at most. */
const SMALL_GAIN = 200;

export interface SvmSettings extends Omit<LinearSettings, 'elasticNetParam'> {
  classes: number;
}

/** The fits of one class against the rest, from the widest corner to the sharpest. */
class SmoothingPath {
  private readonly fits: { width: number; point: Float64Array }[] = [];
  /** Whether most rows lie at the corner, as where a rare class is given up. */
  private isCrowded = true;

  constructor(
    private readonly minimise: Minimise,
    private readonly positive: number,
    private readonly options: SolverOptions,
    public point: Float64Array,
  ) {}

  async fit(width: number): Promise<Solution> {
    return this.keep(width, await this.solve(width, Infinity, this.point));
  }

  async fitManyRows(width: number, isLast: boolean): Promise<Solution> {
    const start = await this.chooseStart(width);
    const isSampled = width >= MIN_SAMPLED_WIDTH || this.isCrowded;
    const options: Partial<SolverOptions> = isSampled ? {} : { sampling: 'never' };
    if (!isLast) {
      options.sampling ??= 'only';
      if (!this.isCrowded) options.tol = Math.max(this.options.tol, ROUGH_SHARE * width);
    }
    return this.keep(width, await this.solve(width, isSampled ? Infinity : REACH, start, options));
  }

  /** A crowded corner moves the solution in proportion to its width, so a line predicts it. */
  private async chooseStart(width: number): Promise<Float64Array> {
    const [before, last] = this.fits.slice(-2);
    if (!last || !this.isCrowded) return this.point;
    const step = addScaled(last.point.slice(), before.point, -1);
    const factor = (width - last.width) / (last.width - before.width);
    const predicted = addScaled(last.point.slice(), step, factor);
    const measure = async (point: Float64Array): Promise<number> =>
      (await this.solve(width, 0, point, { maxIter: 0 })).losses[0];
    this.isCrowded = (await measure(predicted)) < (await measure(last.point));
    return this.isCrowded ? predicted : last.point;
  }

  private solve(
    smoothing: number,
    reach: number,
    start: Float64Array,
    options?: Partial<SolverOptions>,
  ): Promise<Solution> {
    const loss = { kind: 'hinge', positive: this.positive, smoothing, reach } as const;
    return this.minimise(loss, start, { ...this.options, ...options });
  }

  private keep(width: number, solution: Solution): Solution {
    this.point = solution.point;
    this.fits.push({ width, point: solution.point });
    return solution;
  }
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
  const usesNewton = basis.side <= MAX_NEWTON_COEFFICIENTS;
  const hasManyRows = usesNewton && data.design.rows >= MANY_ROWS;
  const newtonWidths = hasManyRows ? MANY_ROWS_WIDTHS : SMOOTHING_WIDTHS;
  const widths = usesNewton ? newtonWidths : QUASI_NEWTON_SMOOTHING_WIDTHS;
  const positives = classes === 2 ? [1] : Array.from({ length: classes }, (_, k) => k);
  const options = { maxIter, tol, checkCancelled: context.checkCancelled };

  return withSolver(problem, context, async (minimise) => {
    const fit: LinearFit = { equations: [], losses: [], converged: true, collinear: [] };
    const paths = positives.map(
      (positive) => new SmoothingPath(minimise, positive, options, new Float64Array(basis.side)),
    );
    for (const width of widths) {
      let loss = 0;
      fit.converged = true;
      for (const path of paths) {
        const isLast = width === widths.at(-1);
        const solution = await (hasManyRows ? path.fitManyRows(width, isLast) : path.fit(width));
        loss += solution.losses[solution.losses.length - 1] / paths.length;
        fit.converged &&= solution.converged;
      }
      const gain = (fit.losses.at(-1) ?? Infinity) - loss;
      fit.losses.push(loss);
      context.report(fit.losses.length / widths.length, fit.losses);
      if (hasManyRows && fit.converged && gain < SMALL_GAIN * tol * loss) break;
    }
    return { ...fit, equations: paths.flatMap(({ point }) => basis.equations(point)) };
  });
}
