// A metric's error terms say how far each row moves it (the delta method). Their squares add up to
// its variance, and the terms of two models on the same rows can be subtracted for a paired test.

import { sum } from '../vectors';
import { confusionMetrics, type Confusion, type ConfusionMetrics } from './confusion';
import { areaUnderPR, areaUnderROC, weightedArea, type Ranking } from './ranking';
import type { RegressionMetrics } from './regression';

/** For each distinct score, the term of a row of the class and of any other row. */
type TermsByScore = [own: Float64Array, other: Float64Array];

/** DeLong's components. */
function computeRocTerms({ positives, negatives }: Ranking, area: number): TermsByScore {
  const [m, n] = [sum(positives), sum(negatives)];
  const [own, other] = [new Float64Array(positives.length), new Float64Array(positives.length)];
  const [ownScale, otherScale] = [m, n].map((rows) => Math.sqrt(rows * Math.max(1, rows - 1)));
  for (let i = 0, above = 0, below = n; i < positives.length; i++) {
    below -= negatives[i];
    own[i] = ((below + negatives[i] / 2) / n - area) / ownScale;
    other[i] = ((above + positives[i] / 2) / m - area) / otherScale;
    above += positives[i];
  }
  return [own, other];
}

/** A row changes the precision at its own score and at every lower one. */
function computePrecisionTerms({ positives, negatives }: Ranking, area: number): TermsByScore {
  const { length } = positives;
  const total = sum(positives);
  const [own, other] = [new Float64Array(length), new Float64Array(length)];
  let [found, flagged, gain, loss] = [total, total + sum(negatives), 0, 0];
  for (let i = length - 1; i >= 0; i--) {
    const precision = found / flagged;
    const weight = (positives[i] * (i === 0 ? 2 : 1) + (positives[i + 1] ?? 0)) / 2;
    gain += (weight * (1 - precision)) / flagged;
    loss += (weight * precision) / flagged;
    found -= positives[i];
    flagged -= positives[i] + negatives[i];
    const before = i === 0 ? precision : found / flagged;
    own[i] = ((precision + before) / 2 - area + gain) / total;
    other[i] = -loss / total;
  }
  return [own, other];
}

function findScore(descending: ArrayLike<number>, score: number): number {
  let low = 0;
  for (let high = descending.length - 1; low < high;) {
    const middle = (low + high) >>> 1;
    if (descending[middle] > score) low = middle + 1;
    else high = middle;
  }
  return low;
}

const AREAS = {
  areaUnderROC: [areaUnderROC, computeRocTerms],
  areaUnderPR: [areaUnderPR, computePrecisionTerms],
} as const;

/** `rankings` are those of `probabilities`. Undefined where the area is. */
export function computeAreaTerms(
  name: keyof typeof AREAS,
  rankings: Ranking[],
  probabilities: Float64Array[],
  actual: Int32Array,
): Float64Array | undefined {
  const [computeArea, computeTerms] = AREAS[name];
  const overall = weightedArea(rankings, computeArea);
  if (overall === null) return undefined;
  const areas = rankings.map((ranking) => computeArea(ranking));
  const supports = rankings.map(({ positives }, k) => (areas[k] === null ? 0 : sum(positives)));
  const total = sum(supports);
  const terms = new Float64Array(actual.length);
  areas.forEach((area, k) => {
    if (area === null) return;
    const position = rankings.length === 1 ? 1 : k;
    const [own, other] = computeTerms(rankings[k], area);
    const [weight, shift] = [supports[k] / total, (area - overall) / total];
    for (let row = 0; row < actual.length; row++) {
      const at = findScore(rankings[k].scores, probabilities[position][row]);
      terms[row] += actual[row] === position ? weight * own[at] + shift : weight * other[at];
    }
  });
  return terms;
}

/** Each rate's numerator and denominator, as weights of the counts TP, FN, FP and TN. */
const RATIOS = {
  precision: { top: [1, 0, 0, 0], bottom: [1, 0, 1, 0] },
  recall: { top: [1, 0, 0, 0], bottom: [1, 1, 0, 0] },
  specificity: { top: [0, 0, 0, 1], bottom: [0, 0, 1, 1] },
  f1: { top: [2, 0, 0, 0], bottom: [2, 1, 1, 0] },
};

/** The term of a row in each cell of the matrix. Undefined where the rate is. */
export function computeCellTerms(
  name: keyof ConfusionMetrics,
  confusion: Confusion,
): number[][] | undefined {
  const overall = confusionMetrics(confusion)[name];
  if (overall === null) return undefined;
  const supports = confusion.map(sum);
  const rows = sum(supports);
  if (name === 'accuracy')
    return confusion.map((cells, i) => cells.map((_, j) => (Number(i === j) - overall) / rows));
  const { top, bottom } = RATIOS[name];
  const isBinary = confusion[0].length === 2;
  const terms = confusion.map((cells) => cells.map(() => 0));
  for (const k of isBinary ? [1] : confusion.keys()) {
    const hits = confusion[k][k] ?? 0;
    const alarms = sum(confusion.map((cells) => cells[k] ?? 0)) - hits;
    const counts = [hits, supports[k] - hits, alarms, rows - supports[k] - alarms];
    const [part, whole] = [top, bottom].map((by) => sum(counts.map((count, c) => count * by[c])));
    const rate = whole > 0 ? part / whole : 0;
    const scale = whole > 0 ? (isBinary ? 1 : supports[k] / rows) / whole : 0;
    terms.forEach((cells, i) => {
      const shift = i === k ? (rate - overall) / rows : 0;
      for (let j = 0; j < cells.length; j++) {
        const kind = (i === k ? 0 : 2) + (j === k ? 0 : 1);
        cells[j] += scale * (top[kind] - rate * bottom[kind]) + shift;
      }
    });
  }
  return terms;
}

/** The terms of the logarithm of a mean. It overwrites `values`. */
export function toLogMeanTerms(values: Float64Array): Float64Array {
  const { length } = values;
  const total = sum(values);
  if (total === 0) return values.fill(0);
  const correction = Math.sqrt(length / Math.max(1, length - 1));
  for (let row = 0; row < length; row++)
    values[row] = (values[row] / total - 1 / length) * correction;
  return values;
}

/** The terms of the metric's logarithm, and for R² of ln(1 − R²). */
export function computeRegressionTerms(
  name: keyof RegressionMetrics,
  actual: Float64Array,
  predicted: Float64Array,
): Float64Array {
  const mean = sum(actual) / actual.length;
  if (name === 'mae') return toLogMeanTerms(actual.map((y, row) => Math.abs(y - predicted[row])));
  if (name === 'var') {
    const bias = sum(predicted) / actual.length - mean;
    return toLogMeanTerms(
      actual.map((y, row) => (predicted[row] - mean) ** 2 - 2 * bias * (y - mean)),
    );
  }
  const terms = toLogMeanTerms(actual.map((y, row) => (y - predicted[row]) ** 2));
  if (name !== 'r2') return name === 'mse' ? terms : terms.map((term) => term / 2);
  const spread = toLogMeanTerms(actual.map((y) => (y - mean) ** 2));
  return terms.map((term, row) => term - spread[row]);
}
