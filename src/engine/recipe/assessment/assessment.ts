import { computeStudentInterval, type Interval } from '../../learn/metrics/intervals';
import { sum } from '../../learn/vectors';
import { answerAlways, type Baseline } from './baseline';
import { METRICS, type MetricName } from './metric';
import {
  areAlmostEqual,
  buildComparison,
  compareEvaluations,
  comparePaired,
  computeIntervals,
  toMagnitude,
  usesLogScale,
  type Comparison,
  type Evaluation,
  type Intervals,
} from './uncertainty';
import { describeVerdict } from './verdict';

/** How sure a model's metrics are, and how it does against the baseline. Part of the report. */
export interface Assessment {
  intervals: Intervals;
  baseline: Baseline | null;
  comparison: Comparison | null;
  verdict: string | null;
}

/** The same for a cross-validated score. */
export interface FoldAssessment extends Pick<Assessment, 'comparison' | 'verdict'> {
  interval: Interval | null;
  baseline: { score: number | null; folds: (number | null)[] };
}

/** A constant answer can be perfect by these, so it is no yardstick. */
const ONE_SIDED: MetricName[] = ['precision', 'recall', 'specificity', 'var'];

function evaluateBaseline(evaluation: Evaluation, { prediction, metrics }: Baseline): Evaluation {
  const { length } = evaluation.actual;
  if (evaluation.task === 'regression')
    return { ...evaluation, metrics, predicted: new Float64Array(length).fill(Number(prediction)) };
  const { classes, confusion } = evaluation;
  const answer = classes.indexOf(String(prediction));
  return {
    ...evaluation,
    metrics,
    predicted: new Uint32Array(length).fill(answer),
    confusion: answerAlways(answer, confusion.map(sum), confusion[0].length),
  };
}

/** Judges by AUC for two classes, accuracy for more and R² for regression. */
export function assessModel(evaluation: Evaluation, baseline: Baseline | null): Assessment {
  const intervals = computeIntervals(evaluation);
  const isRegression = evaluation.task === 'regression';
  const isBinary = !isRegression && evaluation.confusion[0].length === 2;
  const main = isRegression ? 'r2' : isBinary ? 'areaUnderROC' : 'accuracy';
  const metric = evaluation.metrics[main] === null ? (isRegression ? 'rmse' : 'accuracy') : main;
  const [score = null, interval = null] = [evaluation.metrics[metric], intervals[metric]];
  if (score === null || !baseline) return { intervals, baseline, comparison: null, verdict: null };

  let comparison: Comparison | null = null;
  // Guessing has an AUC of exactly a half, whatever the rows.
  if (metric === 'areaUnderROC')
    comparison = interval && buildComparison(metric, score, 0.5, interval);
  else if (metric === main)
    comparison = compareEvaluations(metric, evaluation, evaluateBaseline(evaluation, baseline));
  const verdict = describeVerdict({
    metric,
    score,
    interval,
    baselineScore: baseline.metrics[metric] ?? null,
    baselineClass: String(baseline.prediction),
    outcome: comparison?.outcome,
  });
  return { intervals, baseline, comparison, verdict };
}

const average = (values: number[]): number => sum(values) / values.length;

/** Folds share their training rows, so Nadeau and Bengio's correction widens the interval. */
function computeFoldInterval(values: number[], center = average(values)): Interval | null {
  const [count, mean] = [values.length, average(values)];
  const variance = sum(values.map((value) => (value - mean) ** 2)) / (count - 1);
  return computeStudentInterval(center, variance * (1 / count + 1 / (count - 1)), count);
}

function limitToRange(metric: MetricName, [low, high]: Interval): Interval {
  const isCapped = metric === 'r2' || !usesLogScale(metric);
  return [metric === 'r2' ? low : Math.max(0, low), isCapped ? Math.min(1, high) : high];
}

function compareFolds(metric: MetricName, own: number[], other: number[]): Comparison | null {
  if (own.length < 2 || ONE_SIDED.includes(metric)) return null;
  const [first, second] = [average(own), average(other)];
  const [a, b] = [own, other].map((scores) =>
    Float64Array.from(scores, (score) => toMagnitude(metric, score)),
  );
  if (areAlmostEqual(a, b)) return buildComparison(metric, second, second, [second, second]);
  const logRatios = [...a].map((value, fold) => Math.log(value / b[fold]));
  const gaps = own.map((score, fold) => score - other[fold]);
  const logRatio = usesLogScale(metric) ? computeFoldInterval(logRatios) : null;
  return comparePaired(metric, first, second, computeFoldInterval(gaps, 0), logRatio);
}

/** From a model's and the baseline's score in each fold. At least one of the first is defined. */
export function assessFolds(
  metric: MetricName,
  scores: (number | null)[],
  baselines: (number | null)[],
): FoldAssessment {
  const defined = scores.filter((score) => score !== null);
  const pairWith = (values: (number | null)[], others: (number | null)[]): number[] =>
    values.filter((value, fold): value is number => value !== null && others[fold] !== null);
  const [own, other] = [pairWith(scores, baselines), pairWith(baselines, scores)];
  const unlimited = computeFoldInterval(defined);
  const interval = unlimited && limitToRange(metric, unlimited);
  const comparison = compareFolds(metric, own, other);
  const baselineScore = other.length > 0 ? average(other) : null;
  const finding = { metric, score: average(defined), interval, baselineScore };
  return {
    interval,
    baseline: { score: baselineScore, folds: baselines },
    comparison,
    verdict: describeVerdict({ ...finding, outcome: comparison?.outcome }),
  };
}

export function winsEveryFold(
  metric: MetricName,
  scores: (number | null)[],
  { baseline, comparison }: FoldAssessment,
): boolean {
  const sign = METRICS[metric].higherIsBetter ? 1 : -1;
  const wins = (score: number | null, fold: number): boolean =>
    score === null || sign * (score - (baseline.folds[fold] ?? NaN)) > 0;
  return comparison?.difference !== 0 && scores.every(wins);
}
