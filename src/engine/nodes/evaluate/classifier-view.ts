import {
  computeClassRates,
  confusionMetrics,
  type Confusion,
  type ConfusionMetrics,
  type Rates,
} from '../../learn/metrics/confusion';
import {
  buildCurve,
  countsAbove,
  listSliderThresholds,
  type Curve,
} from '../../learn/metrics/curves';
import { computeRateIntervals, type RateIntervals } from '../../learn/metrics/intervals';
import { areaUnderROC } from '../../learn/metrics/ranking';
import { sum } from '../../learn/vectors';
import type { Assessment } from '../../recipe/assessment/assessment';
import type { ClassifierMetrics } from '../../recipe/assessment/metric';
import type { Model } from '../../recipe/model/model';
import { summariseClassifier, type ClassifierSummary, type RowSummary } from './classifier-summary';
import type { Scored } from './evaluation';

/** What a two-class model would do at one threshold. */
export interface Cut {
  threshold: number;
  confusion: Confusion;
  metrics: ConfusionMetrics;
  intervals: RateIntervals;
  training?: ConfusionMetrics;
}

export interface NamedCurve extends Curve {
  name: string;
  areaUnderROC: number | null;
}

export interface ClassifierView extends Pick<Assessment, 'intervals' | 'baseline'> {
  label: string;
  /** Names the rows of `confusion`; its columns are the first of them. */
  classes: string[];
  rows: number;
  /** How many of the rows the model was trained on. */
  seenRows: number;
  threshold: number;
  confusion: Confusion;
  metrics: ClassifierMetrics;
  training?: ClassifierMetrics;
  perClass: (Rates & { name: string; rows: number })[];
  curves: NamedCurve[];
  /** One for each of `listSliderThresholds`; none above two classes. */
  cuts: Cut[];
}

export interface ClassifierDetails {
  threshold: number;
  seenRows: number;
  training?: ClassifierMetrics;
  /** With two classes: `countsAbove` at the `listSliderThresholds`. */
  above?: number[][];
  trainingCuts?: Cut[];
}

const MAX_CURVES = 8;

/** With many classes, only the most frequent get a curve. */
export function buildCurves({ classes, rankings }: ClassifierSummary): NamedCurve[] {
  const isBinary = rankings.length === 1;
  const curves = rankings
    .map((ranking, position) => ({
      name: classes[isBinary ? 1 : position],
      areaUnderROC: areaUnderROC(ranking),
      ...buildCurve(ranking, isBinary ? 150 : 60),
    }))
    .filter((curve) => curve.areaUnderROC !== null);
  const frequent = curves.toSorted((a, b) => b.positives - a.positives).slice(0, MAX_CURVES);
  return curves.filter((curve) => frequent.includes(curve));
}

function computeCuts(summary: ClassifierSummary, own: number, above: number[][]): Cut[] {
  const supports = summary.confusion.map(sum);
  const thresholds = listSliderThresholds(own);
  return above.map((flagged, step) => {
    const confusion = flagged.map((count, position) => [supports[position] - count, count]);
    const [metrics, intervals] = [confusionMetrics(confusion), computeRateIntervals(confusion)];
    return { threshold: thresholds[step], confusion, metrics, intervals };
  });
}

export function buildClassifierView(
  summary: ClassifierSummary,
  { intervals, baseline }: Assessment,
  { threshold, seenRows, training, above = [], trainingCuts }: ClassifierDetails,
): ClassifierView {
  const { label, classes, confusion, metrics } = summary;
  const supports = confusion.map(sum);
  return {
    label,
    classes,
    rows: sum(supports),
    seenRows,
    threshold,
    confusion,
    metrics,
    training,
    intervals,
    baseline,
    perClass: classes.map((name, k) => ({
      name,
      rows: supports[k],
      ...computeClassRates(confusion, k),
    })),
    curves: buildCurves(summary),
    cuts: computeCuts(summary, threshold, above).map((cut, step) => ({
      ...cut,
      training: trainingCuts?.[step].metrics,
    })),
  };
}

function countAboveThresholds(model: Model, { scores }: Scored, summary: RowSummary): number[][] {
  if (scores.length !== 2) return [];
  const thresholds = listSliderThresholds(model.threshold);
  return countsAbove(thresholds, summary.classes.length, scores[1], summary.actual);
}

/** The details of the view, from the scores of the tested rows and of the training rows. */
export function computeDetails(
  model: Model,
  tested: Scored,
  summary: RowSummary,
  trained: Scored | undefined,
): Omit<ClassifierDetails, 'seenRows'> {
  const { threshold } = model;
  const details = { threshold, above: countAboveThresholds(model, tested, summary) };
  if (!trained) return details;
  const own = summariseClassifier(model, trained);
  const trainingCuts = computeCuts(own, threshold, countAboveThresholds(model, trained, own));
  return { ...details, training: own.metrics, trainingCuts };
}
