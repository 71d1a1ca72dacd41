import { addScaled, dot } from '../vectors';
import {
  penalisedLoss,
  smoothGradient,
  SUFFICIENT_DECREASE,
  type Objective,
  type Solution,
  type SolverOptions,
} from './objective';

const MEMORY = 10;
const MOST_HALVINGS = 40;
const CALM_ITERATIONS = 5;
/** The most that a standardised slot bends the logistic loss; it only scales the first step. */
const USUAL_BEND = 0.25;

interface Position {
  point: Float64Array;
  value: number;
  gradient: Float64Array;
}

interface Secant {
  step: Float64Array;
  gradientChange: Float64Array;
  bend: number;
}

async function positionAt(objective: Objective, point: Float64Array): Promise<Position> {
  const { loss, gradient } = await objective.evaluate(point, 'none');
  const value = penalisedLoss(objective, point, loss);
  return { point, value, gradient: smoothGradient(objective, point, gradient) };
}

/** The steepest slope of the whole objective, which has a corner wherever a coefficient is zero. */
function steepestSlope({ l1 }: Objective, { point, gradient }: Position): Float64Array {
  return gradient.map((slope, j) =>
    point[j] === 0
      ? Math.sign(slope) * Math.max(0, Math.abs(slope) - l1[j])
      : slope + Math.sign(point[j]) * l1[j],
  );
}

/** The two-loop recursion, starting from a diagonal that allows for uneven penalties. */
function directionOf({ l1, l2 }: Objective, slope: Float64Array, secants: Secant[]): Float64Array {
  const precondition = (vector: Float64Array): Float64Array =>
    vector.map((value, j) => value / (USUAL_BEND + l2[j]));
  const downhill = slope.map((value) => -value);
  const shares = secants.toReversed().map(({ step, gradientChange, bend }) => {
    const share = dot(step, downhill) / bend;
    addScaled(downhill, gradientChange, -share);
    return share;
  });
  const last = secants.at(-1);
  const scale = last ? last.bend / dot(last.gradientChange, precondition(last.gradientChange)) : 1;
  const direction = precondition(downhill).map((value) => value * scale);
  secants.forEach(({ step, gradientChange, bend }, i) => {
    addScaled(
      direction,
      step,
      shares[secants.length - 1 - i] - dot(gradientChange, direction) / bend,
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
  for (let halvings = 0; halvings < MOST_HALVINGS; halvings++) {
    const point = from.point.map((value, j) => {
      const moved = value + direction[j] / 2 ** halvings;
      return objective.l1[j] > 0 && moved * value < 0 ? 0 : moved;
    });
    const next = await positionAt(objective, point);
    const promise = dot(slope, addScaled(from.point.slice(), point, -1));
    if (next.value < from.value - SUFFICIENT_DECREASE * promise) return next;
  }
  return undefined;
}

/** L-BFGS, which becomes OWL-QN under an absolute penalty. It needs no square matrix. */
export async function minimiseByQuasiNewton(
  objective: Objective,
  start: Float64Array,
  options: SolverOptions,
): Promise<Solution> {
  let position = await positionAt(objective, start);
  const losses = [position.value];
  const secants: Secant[] = [];
  let converged = false;
  while (!converged && losses.length <= options.maxIter) {
    const slope = steepestSlope(objective, position);
    const next = await searchLine(
      objective,
      position,
      slope,
      directionOf(objective, slope, secants),
    );
    if (!next) {
      // Old secants may mislead; where the plain slope leads no lower either, this is the minimum.
      converged = secants.splice(0).length === 0;
      continue;
    }
    const step = addScaled(next.point.slice(), position.point, -1);
    const gradientChange = addScaled(next.gradient.slice(), position.gradient, -1);
    const bend = dot(step, gradientChange);
    if (bend > 0) secants.push({ step, gradientChange, bend });
    if (secants.length > MEMORY) secants.shift();
    position = next;
    losses.push(next.value);
    options.onIteration?.(losses);
    const earlier = losses.at(-1 - CALM_ITERATIONS) ?? Infinity;
    converged = earlier - next.value <= options.tol * losses[0];
  }
  return { point: position.point, losses, converged };
}
