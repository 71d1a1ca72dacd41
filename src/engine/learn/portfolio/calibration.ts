import type { Scored } from '../boosting/losses';
import { weightByCode } from '../moments';
import { softmax } from '../probabilities';
import { dot, sum } from '../vectors';

const ITERATIONS = 8;
/** The precisions of normal priors, which keep a few rows from moving the probabilities far. */
const SCALE_PRIOR = 100;
const SHIFT_PRIOR = 4;

/** Each margin becomes `scale * margin + shift`. */
export interface Calibration {
  scale: number;
  shifts: number[];
}

/** The change in the log of each class's share, from the weights in training to the real ones. */
function measureImbalance(
  targets: Float64Array,
  classes: number,
  real: Float64Array,
  balanced?: Float64Array,
): Float64Array {
  const [wanted, given] = [real, balanced].map((weights) =>
    weightByCode(targets, classes, weights),
  );
  return wanted.map((own, k) =>
    own > 0 && given[k] > 0 ? Math.log((own * sum(given)) / (given[k] * sum(wanted))) : 0,
  );
}

/**
 * Platt scaling of out-of-fold margins: one scale and a shift for each class, by Newton steps. The
 * rows' own weights are those that match the training rows; `realWeights` match the world.
 */
export function calibrate(
  { margins, targets, weights: balanced }: Scored,
  realWeights?: Float64Array,
): Calibration {
  const rows = targets.length;
  const counted = targets.map((_, row) => (balanced?.[row] === 0 ? 0 : (realWeights?.[row] ?? 1)));
  const meanWeight = sum(counted) / rows || 1;
  const weights = counted.map((weight) => weight / meanWeight);
  const all = margins.length === 1 ? [new Float64Array(rows), margins[0]] : margins;
  // Centred margins let the scale and the shifts converge apart.
  const means = all.map((own) => dot(own, weights) / rows);
  const centred = all.map((own, k) => own.map((margin) => margin - means[k]));
  const expected = measureImbalance(targets, all.length, weights, balanced);
  const shifts = expected.slice();
  let scale = 1;
  const predict = (): Float64Array[] =>
    softmax(centred.map((own, k) => own.map((margin) => scale * margin + means[k] + shifts[k])));

  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    predict().forEach((shares, k) => {
      let [slope, curvature] = [SHIFT_PRIOR * (expected[k] - shifts[k]), SHIFT_PRIOR];
      for (let row = 0; row < rows; row++) {
        slope += weights[row] * (+(targets[row] === k) - shares[row]);
        curvature += weights[row] * shares[row] * (1 - shares[row]);
      }
      // All classes move at once, so each takes half a step.
      shifts[k] += Math.max(-1, Math.min(1, slope / curvature / 2));
    });
    const shares = predict();
    let [slope, curvature] = [SCALE_PRIOR * (1 - scale), SCALE_PRIOR];
    for (let row = 0; row < rows; row++) {
      let [mean, square] = [0, 0];
      for (let k = 0; k < centred.length; k++) {
        mean += shares[k][row] * centred[k][row];
        square += shares[k][row] * centred[k][row] ** 2;
      }
      slope += weights[row] * (centred[targets[row]][row] - mean);
      curvature += weights[row] * (square - mean ** 2);
    }
    scale *= Math.max(0.7, Math.min(1.3, 1 + slope / curvature / scale));
  }
  const total = means.map((mean, k) => (1 - scale) * mean + shifts[k]);
  return { scale, shifts: margins.length === 1 ? [total[1] - total[0]] : total };
}
