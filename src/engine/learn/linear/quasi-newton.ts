import { addScaled, dot } from '../vectors';
import {
  addPenalties,
  smoothGradient,
  SUFFICIENT_DECREASE,
  type Objective,
  type Solution,
  type SolverOptions,
} from './objective';

const MEMORY = 10;
const MAX_HALVINGS = 40;
const CONVERGENCE_WINDOW = 5;
/**
 * The largest second derivative of the logistic loss for a standardised slot; it only scales the
 * first step.
 */
const TYPICAL_CURVATURE = 0.25;

interface Position {
  point: Float64Array;
  value: number;
  gradient: Float64Array;
}

interface Secant {
  step: Float64Array;
  gradientChange: Float64Array;
  curvature: number;
}

async function evaluatePosition(objective: Objective, point: Float64Array): Promise<Position> {
  const { loss, gradient } = await objective.evaluate(point, 'none');
  const value = addPenalties(objective, point, loss);
  return { point, value, gradient: smoothGradient(objective, point, gradient) };
}

/** OWL-QN's pseudo-gradient, as the objective has no derivative where a coefficient is zero. */
function computePseudoGradient({ l1 }: Objective, { point, gradient }: Position): Float64Array {
  return gradient.map((slope, j) =>
    point[j] === 0
      ? Math.sign(slope) * Math.max(0, Math.abs(slope) - l1[j])
      : slope + Math.sign(point[j]) * l1[j],
  );
}

/** The two-loop recursion, starting from a diagonal that allows for uneven penalties. */
function computeDirection(
  { l1, l2 }: Objective,
  slope: Float64Array,
  secants: Secant[],
): Float64Array {
  const precondition = (vector: Float64Array): Float64Array =>
    vector.map((value, j) => value / (TYPICAL_CURVATURE + l2[j]));
  const downhill = slope.map((value) => -value);
  const shares = secants.toReversed().map(({ step, gradientChange, curvature }) => {
    const share = dot(step, downhill) / curvature;
    addScaled(downhill, gradientChange, -share);
    return share;
  });
  const last = secants.at(-1);
  const scale = last
    ? last.curvature / dot(last.gradientChange, precondition(last.gradientChange))
    : 1;
  const direction = precondition(downhill).map((value) => value * scale);
  secants.forEach(({ step, gradientChange, curvature }, i) => {
    addScaled(
      direction,
      step,
      shares[secants.length - 1 - i] - dot(gradientChange, direction) / curvature,
    );
  });
  return direction.map((value, j) => (l1[j] > 0 && value * slope[j] >= 0 ? 0 : value));
}

/** Halves the step until it descends. A penalised coefficient stops at zero instead of crossing. */
async function searchLine(
  objective: Objective,
  from: Position,
  slope: Float64Array,
  direction: Float64Array,
): Promise<Position | undefined> {
  if (!(dot(slope, direction) < 0)) return undefined;
  for (let halvings = 0; halvings < MAX_HALVINGS; halvings++) {
    const point = from.point.map((value, j) => {
      const moved = value + direction[j] / 2 ** halvings;
      return objective.l1[j] > 0 && moved * value < 0 ? 0 : moved;
    });
    const next = await evaluatePosition(objective, point);
    const decrease = dot(slope, addScaled(from.point.slice(), point, -1));
    if (next.value < from.value - SUFFICIENT_DECREASE * decrease) return next;
  }
  return undefined;
}

/** L-BFGS, which becomes OWL-QN under an L1 penalty. It needs no square matrix. */
export async function minimiseByQuasiNewton(
  objective: Objective,
  start: Float64Array,
  options: SolverOptions,
): Promise<Solution> {
  let position = await evaluatePosition(objective, start);
  const losses = [position.value];
  const secants: Secant[] = [];
  let converged = false;
  while (!converged && losses.length <= options.maxIter) {
    const slope = computePseudoGradient(objective, position);
    const next = await searchLine(
      objective,
      position,
      slope,
      computeDirection(objective, slope, secants),
    );
    if (!next) {
      // Old secants may mislead; if the gradient alone does not descend either, this is the
      // minimum.
      converged = secants.splice(0).length === 0;
      continue;
    }
    const step = addScaled(next.point.slice(), position.point, -1);
    const gradientChange = addScaled(next.gradient.slice(), position.gradient, -1);
    const curvature = dot(step, gradientChange);
    if (curvature > 0) secants.push({ step, gradientChange, curvature });
    if (secants.length > MEMORY) secants.shift();
    position = next;
    losses.push(next.value);
    options.onIteration?.(losses);
    const earlier = losses.at(-1 - CONVERGENCE_WINDOW) ?? Infinity;
    converged = earlier - next.value <= options.tol * losses[0];
  }
  return { point: position.point, losses, converged };
}
