import {
  confusionMetrics,
  ratesOf,
  type Confusion,
  type ConfusionMetrics,
  type Rates,
} from '../../learn/metrics/confusion';
import { curveOf, type Curve } from '../../learn/metrics/curves';
import { areaUnderROC, sumOf } from '../../learn/metrics/ranking';
import { majorityBaseline, type ClassifierSummary } from './classifier-summary';
import type { ClassifierMetrics } from './metric';

/** What a two-class model would do at one threshold. */
export interface Cut {
  threshold: number;
  confusion: Confusion;
  metrics: ConfusionMetrics;
}

export interface NamedCurve extends Curve {
  name: string;
  areaUnderROC: number | null;
}

export interface ClassifierView {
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
  baseline: { class: string; accuracy: number } | null;
  perClass: (Rates & { name: string; rows: number })[];
  curves: NamedCurve[];
  /** One for each of `sliderThresholds`; none above two classes. */
  cuts: Cut[];
}

export interface ClassifierDetails {
  threshold: number;
  seenRows: number;
  training?: ClassifierMetrics;
  /** Of two classes: `countsAbove` at the `sliderThresholds`. */
  above?: number[][];
}

const SLIDER_STEPS = 100;
const MOST_CURVES = 8;

/** Every hundredth, and the model's own threshold. */
export function sliderThresholds(own: number): number[] {
  const steps = Array.from({ length: SLIDER_STEPS + 1 }, (_, step) => step / SLIDER_STEPS);
  return [...new Set([...steps, own])].sort((a, b) => a - b);
}

/** Of the most frequent classes, where there are too many to tell apart. */
export function namedCurves({ classes, rankings }: ClassifierSummary): NamedCurve[] {
  const isBinary = rankings.length === 1;
  const curves = rankings
    .map((ranking, position) => ({
      name: classes[isBinary ? 1 : position],
      areaUnderROC: areaUnderROC(ranking),
      ...curveOf(ranking, isBinary ? 150 : 60),
    }))
    .filter((curve) => curve.areaUnderROC !== null);
  const frequent = curves.toSorted((a, b) => b.positives - a.positives).slice(0, MOST_CURVES);
  return curves.filter((curve) => frequent.includes(curve));
}

export function classifierView(
  summary: ClassifierSummary,
  { threshold, seenRows, training, above = [] }: ClassifierDetails,
): ClassifierView {
  const { label, classes, confusion, metrics } = summary;
  const supports = confusion.map(sumOf);
  const thresholds = sliderThresholds(threshold);
  const cuts = above.map((flagged, step) => {
    const counts = flagged.map((count, position) => [supports[position] - count, count]);
    return { threshold: thresholds[step], confusion: counts, metrics: confusionMetrics(counts) };
  });
  return {
    label,
    classes,
    rows: sumOf(supports),
    seenRows,
    threshold,
    confusion,
    metrics,
    training,
    baseline: majorityBaseline(summary),
    perClass: classes.map((name, k) => ({ name, rows: supports[k], ...ratesOf(confusion, k) })),
    curves: namedCurves(summary),
    cuts,
  };
}
