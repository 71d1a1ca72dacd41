import { computeRowLosses, type Confusion } from '../../learn/metrics/confusion';
import {
  computeAreaTerms,
  computeCellTerms,
  computeRegressionTerms,
  toLogMeanTerms,
} from '../../learn/metrics/error-terms';
import {
  computeRateIntervals,
  computeStudentInterval,
  computeWilsonInterval,
  countDecidingRows,
  type Interval,
} from '../../learn/metrics/intervals';
import type { Ranking } from '../../learn/metrics/ranking';
import type { RegressionMetrics } from '../../learn/metrics/regression';
import { dot, sum } from '../../learn/vectors';
import { METRICS, type MetricName, type Metrics } from './metric';

interface Measured {
  /** Of all the rows. The arrays below may hold a random sample of them. */
  metrics: Metrics;
  rows: number;
}

export interface RegressorEvaluation extends Measured {
  task: 'regression';
  actual: Float64Array;
  predicted: Float64Array;
}

export interface ClassifierEvaluation extends Measured {
  task: 'classification';
  /** The model's classes, then any that it never saw. */
  classes: string[];
  /** Of all the rows. */
  confusion: Confusion;
  actual: Int32Array;
  predicted: Uint32Array;
  probabilities: Float64Array[];
  rankings: Ranking[];
}

/** A model's predictions for some rows, beside the truth. */
export type Evaluation = RegressorEvaluation | ClassifierEvaluation;
export type Intervals = Partial<Record<MetricName, Interval | null>>;

export interface Comparison {
  metric: MetricName;
  /** By how much the first is better than the second, whichever way the metric runs. */
  difference: number;
  interval: Interval;
  outcome: 'better' | 'within-noise' | 'worse';
}

/** Predictions that agree to this share of their size differ only by rounding. */
const ROUNDING = 1e-12;

/** Errors are skewed and never negative, so their intervals are made for their logarithm. */
export function usesLogScale(name: MetricName): boolean {
  return name === 'logLoss' || METRICS[name].task === 'regression';
}

/** What the logarithm is taken of. The function is its own inverse. */
export const toMagnitude = (name: MetricName, value: number): number =>
  name === 'r2' ? 1 - value : value;

/** The metric's range where the logarithm of its magnitude changes by `changes`. */
function scaleMetric(name: MetricName, value: number, changes: Interval): Interval {
  const ends = changes.map((by) => toMagnitude(name, toMagnitude(name, value) * Math.exp(by)));
  return [Math.min(...ends), Math.max(...ends)];
}

/** Scaled so that their squares add up to the variance over all rows, even from a sample. */
function computeTerms(name: MetricName, evaluation: Evaluation): Float64Array | undefined {
  const share = evaluation.actual.length / evaluation.rows;
  const shrink = (terms?: Float64Array): Float64Array | undefined =>
    share === 1 ? terms : terms?.map((term) => term * Math.sqrt(share));
  if (evaluation.task === 'regression') {
    const { actual, predicted } = evaluation;
    return shrink(computeRegressionTerms(name as keyof RegressionMetrics, actual, predicted));
  }
  const { actual, predicted, probabilities, rankings, confusion } = evaluation;
  if (name === 'logLoss') return shrink(toLogMeanTerms(computeRowLosses(probabilities, actual)));
  if (name === 'areaUnderROC' || name === 'areaUnderPR')
    return shrink(computeAreaTerms(name, rankings, probabilities, actual));
  const cells = computeCellTerms(name as 'accuracy', confusion);
  const grow = (own: number, row: number): number =>
    (cells?.[own][predicted[row]] ?? 0) / Math.sqrt(share);
  return cells && Float64Array.from(actual, grow);
}

function countRows(name: MetricName, evaluation: Evaluation): number {
  if (evaluation.task === 'regression') return evaluation.rows;
  return countDecidingRows(name, evaluation.confusion);
}

function computeInterval(name: MetricName, evaluation: Evaluation): Interval | null {
  const value = evaluation.metrics[name] ?? null;
  const terms = value === null ? undefined : computeTerms(name, evaluation);
  if (value === null || !terms) return null;
  const [variance, rows] = [dot(terms, terms), countRows(name, evaluation)];
  // One row of a class has no spread to measure.
  if (!usesLogScale(name)) return rows < 2 ? null : computeWilsonInterval(value, variance, rows);
  const changes = computeStudentInterval(0, variance, rows);
  const interval = changes && scaleMetric(name, value, changes);
  return interval?.every(Number.isFinite) ? interval : null;
}

export function computeIntervals(evaluation: Evaluation): Intervals {
  const rates: Intervals =
    evaluation.task === 'regression' ? {} : computeRateIntervals(evaluation.confusion);
  const names = Object.keys(evaluation.metrics) as MetricName[];
  return Object.fromEntries(
    names.map((name) => [name, name in rates ? rates[name] : computeInterval(name, evaluation)]),
  );
}

/** `range` is where the first score lies if the second is taken as exact. */
export function buildComparison(
  metric: MetricName,
  first: number,
  second: number,
  range: Interval,
): Comparison {
  const gain = (value: number): number =>
    METRICS[metric].higherIsBetter ? value - second : second - value;
  const interval = range.map(gain).sort((a, b) => a - b) as Interval;
  const outcome = interval[0] > 0 ? 'better' : interval[1] < 0 ? 'worse' : 'within-noise';
  return { metric, difference: gain(first), interval, outcome };
}

/**
 * `margin` is the interval of the difference about 0. One huge error can make it wide although the
 * ratio of the errors is beyond doubt; the sign is then known, and only the size is uncertain.
 */
export function comparePaired(
  metric: MetricName,
  first: number,
  second: number,
  margin: Interval | null,
  logRatio?: Interval | null,
): Comparison | null {
  if (!margin) return null;
  const gap = first - second;
  const isSignKnown = logRatio && (logRatio[0] > 0 || logRatio[1] < 0);
  const range =
    isSignKnown && Math.abs(gap) <= margin[1]
      ? margin.map((by) => second + gap * Math.exp(by / Math.abs(gap)))
      : margin.map((by) => first + by);
  return range.every(Number.isFinite)
    ? buildComparison(metric, first, second, range as Interval)
    : null;
}

export function areAlmostEqual(first: Float64Array, second: Float64Array): boolean {
  const size = first.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  return first.every((value, row) => Math.abs(value - second[row]) <= ROUNDING * size);
}

function predictAlike(name: MetricName, first: Evaluation, second: Evaluation): boolean {
  if (first.task === 'regression' && second.task === 'regression')
    return areAlmostEqual(first.predicted, second.predicted);
  const [a, b] = [first.metrics[name] ?? 0, second.metrics[name] ?? 0];
  return name === 'logLoss' && Math.abs(a - b) <= ROUNDING * a;
}

/** A paired comparison of two models on the same rows. Null where the rows cannot tell. */
export function compareEvaluations(
  name: MetricName,
  first: Evaluation,
  second: Evaluation,
): Comparison | null {
  const [a = null, b = null] = [first.metrics[name], second.metrics[name]];
  const rows = Math.min(countRows(name, first), countRows(name, second));
  if (a === null || b === null || rows < 2) return null;
  if (predictAlike(name, first, second)) return buildComparison(name, b, b, [b, b]);
  const [own, other] = [computeTerms(name, first), computeTerms(name, second)];
  if (!own || !other) return null;
  const sumSquares = (x: number, y: number): number =>
    sum(own.map((term, row) => (x * term - y * other[row]) ** 2));
  if (!usesLogScale(name)) {
    // Agresti and Min's half row for each kind of disagreement: a few rows must not decide.
    const extra = name.startsWith('area') ? 0 : 1 / rows ** 2;
    return comparePaired(name, a, b, computeStudentInterval(0, sumSquares(1, 1) + extra, rows));
  }
  const [x, y] = [toMagnitude(name, a), toMagnitude(name, b)];
  const logRatio = computeStudentInterval(Math.log(x / y), sumSquares(1, 1), rows);
  return comparePaired(name, a, b, computeStudentInterval(0, sumSquares(x, y), rows), logRatio);
}
