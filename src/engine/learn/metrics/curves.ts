import { sum } from '../vectors';
import type { Ranking } from './ranking';

/** The rows whose score is at least `score`. */
export interface CurvePoint {
  score: number;
  truePositives: number;
  falsePositives: number;
}

interface CalibrationBin {
  rows: number;
  /** The mean probability, and the share of the rows that are positive. */
  predicted: number;
  observed: number;
}

/** Enough to draw the ROC, precision-recall, lift and calibration curves of one class. */
export interface Curve {
  positives: number;
  negatives: number;
  points: CurvePoint[];
  calibration: CalibrationBin[];
}

const CALIBRATION_BINS = 10;
const SLIDER_STEPS = 100;

/** Every hundredth, and the model's own threshold. */
export function listSliderThresholds(own: number): number[] {
  const steps = Array.from({ length: SLIDER_STEPS + 1 }, (_, step) => step / SLIDER_STEPS);
  return [...new Set([...steps, own])].sort((a, b) => a - b);
}

/** Keeps a point each time either rate has moved far enough, so a rare class keeps its detail. */
function thinPoints(ranking: Ranking, steps: number): CurvePoint[] {
  const { scores, positives, negatives } = ranking;
  const positiveStride = Math.max(1, sum(positives) / steps);
  const negativeStride = Math.max(1, sum(negatives) / steps);
  const points: CurvePoint[] = [];
  let truePositives = 0;
  let falsePositives = 0;
  for (let i = 0; i < scores.length; i++) {
    truePositives += positives[i];
    falsePositives += negatives[i];
    const last = points[points.length - 1];
    if (
      i === 0 ||
      i === scores.length - 1 ||
      truePositives - last.truePositives >= positiveStride ||
      falsePositives - last.falsePositives >= negativeStride
    ) {
      points.push({ score: scores[i], truePositives, falsePositives });
    }
  }
  return points;
}

function computeCalibration({ scores, positives, negatives }: Ranking): CalibrationBin[] {
  const bins = Array.from({ length: CALIBRATION_BINS }, () => ({ rows: 0, expected: 0, found: 0 }));
  for (let i = 0; i < scores.length; i++) {
    const position = Math.ceil(scores[i] * CALIBRATION_BINS) - 1;
    const bin = bins[Math.max(0, Math.min(CALIBRATION_BINS - 1, position))];
    const rows = positives[i] + negatives[i];
    bin.rows += rows;
    bin.expected += rows * scores[i];
    bin.found += positives[i];
  }
  return bins
    .filter(({ rows }) => rows > 0)
    .map(({ rows, expected, found }) => ({
      rows,
      predicted: expected / rows,
      observed: found / rows,
    }));
}

export function buildCurve(ranking: Ranking, steps = 150): Curve {
  return {
    positives: sum(ranking.positives),
    negatives: sum(ranking.negatives),
    points: thinPoints(ranking, steps),
    calibration: computeCalibration(ranking),
  };
}

/**
 * For each of the ascending thresholds, how many rows of each actual class score above it. With
 * `counts`, each entry stands for that many rows.
 */
export function countsAbove(
  thresholds: readonly number[],
  classCount: number,
  scores: ArrayLike<number>,
  actual: ArrayLike<number>,
  counts?: ArrayLike<number>,
): number[][] {
  const above = thresholds.map(() => new Array<number>(classCount).fill(0));
  for (let row = 0; row < scores.length; row++) {
    let low = 0;
    for (let high = thresholds.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (scores[row] > thresholds[middle]) low = middle + 1;
      else high = middle;
    }
    if (low > 0) above[low - 1][actual[row]] += counts ? counts[row] : 1;
  }
  for (let step = above.length - 2; step >= 0; step--) {
    for (let k = 0; k < classCount; k++) above[step][k] += above[step + 1][k];
  }
  return above;
}
