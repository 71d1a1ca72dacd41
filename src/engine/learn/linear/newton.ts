import type { KernelContext } from '../../runtime/team';
import { addScaled, dot } from '../vectors';
import { solveSystem } from './cholesky';
import { minimiseLasso } from './lasso';
import {
  absolutePenalty,
  penalisedLoss,
  smoothGradient,
  SUFFICIENT_DECREASE,
  type Objective,
  type Solution,
  type SolverOptions,
} from './objective';
import type { Curvature, Evaluation } from './pass';

/** Keeps steps out of flat directions, so collinear features share their effect evenly. */
const DAMPING = 1e-10;
const LEAST_BEND = 1e-8;
const ROUNDING = 1e-14;
const LEAST_TOLERANCE = 1e-16;
const SHORTEST_STEP = 1e-18;
const MOST_SAMPLED_ITERATIONS = 20;

interface Position extends Evaluation {
  point: Float64Array;
  value: number;
}

interface Step {
  change: Float64Array;
  /** What the objective would lose if it were linear: about twice its distance from the minimum. */
  promise: number;
}

async function positionAt(
  objective: Objective,
  point: Float64Array,
  curvature: Curvature,
): Promise<Position> {
  const { loss, gradient, hessian } = await objective.evaluate(point, curvature);
  return { loss, gradient, hessian, point, value: penalisedLoss(objective, point, loss) };
}

function newtonStep(
  objective: Objective,
  at: Position,
  scale: number,
  context: KernelContext,
): Step {
  const { l1, l2 } = objective;
  const { point } = at;
  const size = point.length;
  const matrix = (at.hessian as Float64Array).slice();
  let largest = LEAST_BEND;
  for (let j = 0; j < size; j++) largest = Math.max(largest, matrix[j * size + j]);
  for (let j = 0; j < size; j++) matrix[j * size + j] += l2[j] + DAMPING * largest;
  const gradient = smoothGradient(objective, point, at.gradient);
  if (l1.every((penalty) => penalty === 0)) {
    const change = solveSystem(
      matrix,
      gradient.map((slope) => -slope),
      context,
    );
    return { change, promise: -dot(gradient, change) };
  }
  const target = minimiseLasso(matrix, gradient, l1, point, scale, context);
  const saved = absolutePenalty(objective, point) - absolutePenalty(objective, target);
  const change = addScaled(target, point, -1);
  return { change, promise: saved - dot(gradient, change) };
}

/** Shortens the step until it descends. Only the whole step, the usual case, gets a Hessian. */
async function searchLine(
  objective: Objective,
  from: Position,
  { change, promise }: Step,
  curvature: Curvature,
): Promise<Position & { length: number }> {
  for (let length = 1; length > SHORTEST_STEP; length /= length > 0.1 ? 2 : 8) {
    const point = addScaled(from.point.slice(), change, length);
    const next = await positionAt(objective, point, length === 1 ? curvature : 'none');
    const allowed = from.value * (1 + ROUNDING) - SUFFICIENT_DECREASE * length * promise;
    if (next.value <= allowed) return { ...next, length };
    if (length * promise <= ROUNDING * from.value) break;
  }
  return { ...from, length: 0 };
}

/**
 * Newton's method, proximal where there is an absolute penalty. On many rows the early steps use a
 * sampled Hessian with the exact gradient; only an exact Hessian can declare convergence.
 */
export async function minimiseByNewton(
  objective: Objective,
  start: Float64Array,
  options: SolverOptions,
): Promise<Solution> {
  const { canSample } = objective;
  let curvature: Curvature = canSample ? 'sampled' : 'exact';
  let position = await positionAt(objective, start, curvature);
  const scale = position.value;
  const enough = Math.max(options.tol / 10, LEAST_TOLERANCE) * scale;
  const solution: Solution = { point: start, losses: [scale], converged: false };

  for (let iteration = 1; iteration <= options.maxIter && !solution.converged; iteration++) {
    if (!position.hessian) position = await positionAt(objective, position.point, curvature);
    const step = newtonStep(objective, position, scale, options);
    const wasExact = curvature === 'exact';
    if (wasExact) {
      solution.firstHessian ??= position.hessian;
      solution.hessian = position.hessian;
      solution.converged = step.promise <= enough;
    } else if (step.promise <= 2 * enough || iteration >= MOST_SAMPLED_ITERATIONS) {
      curvature = 'exact';
    }
    const needsHessian = !solution.converged || (options.wantsHessian && !canSample);
    const next = await searchLine(objective, position, step, needsHessian ? curvature : 'none');
    position = next;
    if (wasExact) {
      solution.hessian = next.hessian ?? solution.hessian;
      // No step descends once the objective is at the limit of its precision.
      solution.converged ||= next.length === 0;
    } else if (next.length < 0.25) {
      curvature = 'exact';
      position.hessian = undefined;
    }
    solution.point = next.point;
    solution.losses.push(next.value);
    options.onIteration?.(solution.losses);
  }
  return solution;
}
