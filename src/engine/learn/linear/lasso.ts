import type { KernelContext } from '../../threads/thread-pool';
import { solveSystem, submatrix } from './cholesky';

const MAX_ITERATIONS = 200;
const TOLERANCE = 1e-20;

/** A quadratic with an L1 penalty, and a point on it with the quadratic's gradient there. */
interface Descent {
  matrix: Float64Array;
  l1: Float64Array;
  point: Float64Array;
  gradient: Float64Array;
}

function moveTo({ matrix, point, gradient }: Descent, j: number, value: number): void {
  const change = value - point[j];
  if (change === 0) return;
  point[j] = value;
  const row = j * point.length;
  for (let k = 0; k < point.length; k++) gradient[k] += change * matrix[row + k];
}

/** Minimises along each coordinate in turn, and returns about twice what that gained. */
function sweep(descent: Descent): number {
  const { matrix, l1, point, gradient } = descent;
  let gained = 0;
  for (let j = 0; j < point.length; j++) {
    const curvature = matrix[j * point.length + j];
    const pull = curvature * point[j] - gradient[j];
    const value = Math.abs(pull) <= l1[j] ? 0 : (pull - Math.sign(pull) * l1[j]) / curvature;
    gained += curvature * (value - point[j]) ** 2;
    moveTo(descent, j, value);
  }
  return gained;
}

/** Moves towards the exact minimum under the current signs, and stops where one would change. */
function solveActiveSet(descent: Descent, context: KernelContext): void {
  const { matrix, l1, point, gradient } = descent;
  const active = [];
  for (let j = 0; j < point.length; j++) if (point[j] !== 0 || l1[j] === 0) active.push(j);
  const downhill = new Float64Array(active.map((j) => -gradient[j] - Math.sign(point[j]) * l1[j]));
  const step = solveSystem(submatrix(matrix, active), downhill, context);
  const limits = active.map((j, i) =>
    l1[j] > 0 && point[j] * step[i] < 0 ? -point[j] / step[i] : 2,
  );
  const length = Math.min(1, ...limits);
  active.forEach((j, i) =>
    moveTo(descent, j, limits[i] === length ? 0 : point[j] + length * step[i]),
  );
}

/**
 * The minimum of a quadratic, given by its matrix and its gradient at `start`, plus `l1 · |x|`.
 * Coordinate descent finds which coefficients are zero, but is slow where features are correlated,
 * so it alternates with exact solves. `scale` is the size of the objective.
 */
export function minimiseLasso(
  matrix: Float64Array,
  gradient: Float64Array,
  l1: Float64Array,
  start: Float64Array,
  scale: number,
  context: KernelContext,
): Float64Array {
  const descent = { matrix, l1, point: start.slice(), gradient: gradient.slice() };
  // This many sweeps cost about as much as one solve.
  const sweeps = Math.ceil(start.length / 8);
  for (let round = 0; round < MAX_ITERATIONS; round++) {
    for (let i = 0; i < sweeps; i++) {
      context.checkCancelled();
      if (sweep(descent) <= TOLERANCE * scale) return descent.point;
    }
    solveActiveSet(descent, context);
  }
  return descent.point;
}
