import type { KernelContext } from '../../threads/thread-pool';
import { addScaled, dot } from '../vectors';
import { solveSystem } from './cholesky';
import { minimiseLasso } from './lasso';
import {
  absolutePenalty,
  addPenalties,
  smoothGradient,
  SUFFICIENT_DECREASE,
  type Objective,
  type Solution,
  type SolverOptions,
} from './objective';
import type { Curvature, Evaluation } from './pass';

/** Keeps steps out of flat directions, so collinear features share their effect evenly. */
const DAMPING = 1e-10;
const MIN_CURVATURE = 1e-8;
const ROUNDING = 1e-14;
const MIN_TOLERANCE = 1e-16;
const MIN_STEP = 1e-18;
const MAX_SAMPLED_ITERATIONS = 20;
/**
 * After a step whose expected decrease is less than this share of the objective, the Hessian
 * changes little.
 */
const SMALL_STEP = 0.02;
/** A sampled Hessian is less sure of the distance left, so it must meet this share of the tolerance. */
const SAMPLED_TOLERANCE = 0.1;

interface Position extends Evaluation {
  point: Float64Array;
  value: number;
  /** The minimum, found without an exact Hessian. */
  isFinal?: boolean;
}

interface Step {
  change: Float64Array;
  /** The decrease that the gradient predicts: about twice the distance from the minimum. */
  decrease: number;
}

async function evaluatePosition(
  objective: Objective,
  point: Float64Array,
  curvature: Curvature,
): Promise<Position> {
  const { loss, gradient, hessian } = await objective.evaluate(point, curvature);
  return { loss, gradient, hessian, point, value: addPenalties(objective, point, loss) };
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
  let largest = MIN_CURVATURE;
  for (let j = 0; j < size; j++) largest = Math.max(largest, matrix[j * size + j]);
  for (let j = 0; j < size; j++) matrix[j * size + j] += l2[j] + DAMPING * largest;
  const gradient = smoothGradient(objective, point, at.gradient);
  if (l1.every((penalty) => penalty === 0)) {
    const change = solveSystem(
      matrix,
      gradient.map((slope) => -slope),
      context,
    );
    return { change, decrease: -dot(gradient, change) };
  }
  const target = minimiseLasso(matrix, gradient, l1, point, scale, context);
  const saved = absolutePenalty(objective, point) - absolutePenalty(objective, target);
  const change = addScaled(target, point, -1);
  return { change, decrease: saved - dot(gradient, change) };
}

/** Shortens the step until it descends. Only the whole step, the usual case, gets a Hessian. */
async function searchLine(
  objective: Objective,
  from: Position,
  { change, decrease }: Step,
  curvature: Curvature,
): Promise<Position & { length: number }> {
  for (let length = 1; length > MIN_STEP; length /= length > 0.1 ? 2 : 8) {
    const point = addScaled(from.point.slice(), change, length);
    const next = await evaluatePosition(objective, point, length === 1 ? curvature : 'none');
    const allowed = from.value * (1 + ROUNDING) - SUFFICIENT_DECREASE * length * decrease;
    if (next.value <= allowed) return { ...next, length };
    if (length * decrease <= ROUNDING * from.value) break;
  }
  return { ...from, length: 0 };
}

/** The BFGS update: makes an approximate Hessian agree with how the gradient really changed. */
function updateHessian(from: Position, to: Position): Float64Array {
  const hessian = from.hessian as Float64Array;
  const step = addScaled(to.point.slice(), from.point, -1);
  const actual = addScaled(to.gradient.slice(), from.gradient, -1);
  const getRow = (i: number): Float64Array =>
    hessian.subarray(i * step.length, (i + 1) * step.length);
  const expected = step.map((_, i) => dot(getRow(i), step));
  const [actualCurvature, expectedCurvature] = [dot(actual, step), dot(expected, step)];
  if (!(actualCurvature > 0 && expectedCurvature > 0)) return hessian;
  for (let i = 0; i < step.length; i++) {
    addScaled(getRow(i), actual, actual[i] / actualCurvature);
    addScaled(getRow(i), expected, -expected[i] / expectedCurvature);
  }
  return hessian;
}

/**
 * Approaches the minimum with exact gradients and a sampled Hessian. It ends with an exact Hessian,
 * unless only sampled ones are wanted.
 */
async function approachMinimum(
  objective: Objective,
  start: Position,
  tolerance: number,
  record: (position: Position) => number,
  options: SolverOptions,
): Promise<Position> {
  const maxIterations = Math.min(MAX_SAMPLED_ITERATIONS, options.maxIter / 2);
  const last = options.sampling === 'only' ? 'none' : 'exact';
  for (let position = start; ;) {
    const step = newtonStep(objective, position, start.value, options);
    if (options.trustsSample && step.decrease <= SAMPLED_TOLERANCE * tolerance)
      return { ...position, point: addScaled(step.change, position.point), isFinal: true };
    const isLast = !options.trustsSample && step.decrease <= 2 * tolerance;
    const refresh = step.decrease > SMALL_STEP * start.value ? 'sampled' : 'none';
    const next = await searchLine(objective, position, step, isLast ? last : refresh);
    const iterations = record(next);
    if (isLast && next.length === 1) return next;
    if (isLast || next.length < 0.1 || iterations >= maxIterations)
      return last === 'none' ? next : evaluatePosition(objective, next.point, last);
    next.hessian ??= updateHessian(position, next);
    position = next;
  }
}

/**
 * Newton's method, proximal where there is an L1 penalty. On many rows the early steps use a
 * sampled Hessian with the exact gradient; unless the sample is trusted, only an exact Hessian can
 * declare convergence.
 */
export async function minimiseByNewton(
  objective: Objective,
  start: Float64Array,
  options: SolverOptions,
): Promise<Solution> {
  const { maxIter } = options;
  const samples = objective.canSample && maxIter > 0 && options.sampling !== 'never';
  let position = await evaluatePosition(objective, start, samples ? 'sampled' : 'exact');
  const scale = position.value;
  const tolerance = Math.max(options.tol / 10, MIN_TOLERANCE) * scale;
  const losses = [scale];
  const record = ({ value }: Position): number => {
    losses.push(value);
    options.onIteration?.(losses);
    return losses.length - 1;
  };
  if (samples) position = await approachMinimum(objective, position, tolerance, record, options);
  if (samples && options.sampling === 'only')
    return { point: position.point, losses, converged: false };

  if (position.isFinal) return { point: position.point, losses, converged: true };
  const firstHessian = position.hessian;
  let { hessian } = position;
  let converged = false;
  while (!converged && losses.length <= maxIter) {
    if (!position.hessian) position = await evaluatePosition(objective, position.point, 'exact');
    const step = newtonStep(objective, position, scale, options);
    converged = step.decrease <= tolerance;
    const needsHessian = !converged || (options.wantsHessian && !samples);
    const next = await searchLine(objective, position, step, needsHessian ? 'exact' : 'none');
    hessian = next.hessian ?? position.hessian;
    // No step descends once the objective is at the limit of its precision.
    converged ||= next.length === 0;
    record((position = next));
  }
  return { point: position.point, losses, converged, firstHessian, hessian };
}
