import type { Reporter } from '../../../shared/problems';
import { didYouMean, formatNames, pluralize } from '../../../shared/wording';
import {
  buildConfusionMatrix,
  confusionMetrics,
  logLoss,
  type Confusion,
} from '../../learn/metrics/confusion';
import { areaUnderPR, areaUnderROC, weightedArea, type Ranking } from '../../learn/metrics/ranking';
import { sum } from '../../learn/vectors';
import type { Assessment } from '../../recipe/assessment/assessment';
import {
  METRICS,
  rankByClass,
  type ClassifierMetrics,
  type MetricName,
} from '../../recipe/assessment/metric';
import type { ClassifierEvaluation } from '../../recipe/assessment/uncertainty';
import { actualClasses } from '../../recipe/model/actual-classes';
import type { Model } from '../../recipe/model/model';
import { predictClasses } from '../../recipe/scoring/score';
import type { Scalar } from '../../table/types';
import { warnNoRows, type Scored } from './evaluation';

/** How a classifier did on some rows, in counts that any engine can supply. */
export interface ClassifierSummary {
  label: string;
  /** The model's classes (if two, the positive one is second), then any that it never saw. */
  classes: string[];
  confusion: Confusion;
  /** With two classes, only the positive one. Otherwise each class against the rest. */
  rankings: Ranking[];
  metrics: ClassifierMetrics;
}

export type RowSummary = ClassifierSummary & ClassifierEvaluation;

export function summariseClassifier(model: Model, { scores, label }: Scored): RowSummary {
  const { names, codes } = actualClasses(model, label);
  const predicted = predictClasses(scores, model.threshold);
  const confusion = buildConfusionMatrix(codes, predicted, names.length, scores.length);
  const rankings = rankByClass(scores, codes);
  const metrics = {
    ...confusionMetrics(confusion),
    areaUnderROC: weightedArea(rankings, areaUnderROC),
    areaUnderPR: weightedArea(rankings, areaUnderPR),
    logLoss: logLoss(scores, codes),
  };
  return {
    task: 'classification',
    label: label.name,
    classes: names,
    rows: codes.length,
    actual: codes,
    probabilities: scores,
    ...{ confusion, rankings, metrics, predicted },
  };
}

/** The accuracy of always answering the most frequent class of these rows. */
function findMajority({
  classes,
  confusion,
}: ClassifierSummary): { class: string; accuracy: number } | null {
  const supports = confusion.map(sum);
  const most = Math.max(...supports);
  if (most === 0) return null;
  return { class: classes[supports.indexOf(most)], accuracy: most / sum(supports) };
}

function warnOfUnseenClasses(summary: ClassifierSummary, reporter: Reporter): void {
  const { label, classes, confusion } = summary;
  const known = confusion[0].length;
  if (classes.length === known) return;
  const rows = pluralize(sum(confusion.slice(known).map(sum)), 'row');
  const hint = classes[known].length > 3 ? didYouMean(classes[known], classes.slice(0, known)) : '';
  reporter.warn(
    'unseen-category',
    `The label "${label}" has ${formatNames(classes.slice(known))} in ${rows}. The model never saw ` +
      `that in training, so those rows count as wrong.${hint}`,
  );
}

/** Reports classes that the model never saw, and why any metric is null. */
export function adviseOnClassifier(summary: ClassifierSummary, reporter: Reporter): void {
  const { label, classes, confusion, metrics } = summary;
  const present = classes.filter((_, position) => sum(confusion[position]) > 0);
  if (present.length === 0) return warnNoRows(reporter);
  warnOfUnseenClasses(summary, reporter);
  const lacking = Object.entries(metrics)
    .filter(([, value]) => value === null)
    .map(([name]) => METRICS[name as MetricName].label);
  if (lacking.length === 0) return;
  const effect = `so these are undefined: ${lacking.join(', ')}.`;
  if (present.length === 1) {
    reporter.warn(
      'one-class',
      `Every row here has "${present[0]}" in "${label}", ${effect} Evaluate on rows of all ` +
        'classes; a split can keep their balance.',
    );
  } else if (metrics.areaUnderROC === null) {
    const wanted = confusion[0].length === 2 ? `"${classes[1]}"` : 'any class of the model';
    reporter.warn('undefined-metric', `No row here has ${wanted} in "${label}", ${effect}`);
  } else {
    reporter.warn(
      'undefined-metric',
      `The model predicts "${classes[1]}" for no row, so precision is undefined. Lower its ` +
        'threshold, or add class weights.',
    );
  }
}

/** The report's `result`. `values` are the model's classes in the label's own type. */
export function buildClassifierResult(
  summary: ClassifierSummary,
  values: Scalar[],
  assessment: Assessment,
): Record<string, unknown> {
  const { classes, confusion, metrics } = summary;
  const byPrediction = (row: number[]): Record<string, number> =>
    Object.fromEntries(row.map((count, position) => [classes[position], count]));
  return {
    positive: values.length === 2 ? values[1] : null,
    confusion: Object.fromEntries(confusion.map((row, k) => [classes[k], byPrediction(row)])),
    metrics,
    ...assessment,
    baseline: assessment.baseline && { ...findMajority(summary), ...assessment.baseline },
  };
}
