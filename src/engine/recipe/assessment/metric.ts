import { fail } from '../../../shared/problems';
import { buildConfusionMatrix, confusionMetrics, logLoss } from '../../learn/metrics/confusion';
import {
  areaUnderPR,
  areaUnderROC,
  rankScores,
  weightedArea,
  type Ranking,
} from '../../learn/metrics/ranking';
import { regressionMetrics, type RegressionMetrics } from '../../learn/metrics/regression';
import type { ScalarData } from '../../table/columns';
import type { Field } from '../../table/types';
import { actualClasses } from '../model/actual-classes';
import type { Model, Task } from '../model/model';
import { finiteNumbers } from '../model/training-set';
import { predictClasses } from '../scoring/score';

export interface Metric {
  label: string;
  task: Task;
  higherIsBetter: boolean;
}

export const METRICS = {
  areaUnderROC: { label: 'AUC', task: 'classification', higherIsBetter: true },
  areaUnderPR: { label: 'PR AUC', task: 'classification', higherIsBetter: true },
  accuracy: { label: 'Accuracy', task: 'classification', higherIsBetter: true },
  precision: { label: 'Precision', task: 'classification', higherIsBetter: true },
  recall: { label: 'Recall', task: 'classification', higherIsBetter: true },
  specificity: { label: 'Specificity', task: 'classification', higherIsBetter: true },
  f1: { label: 'F1', task: 'classification', higherIsBetter: true },
  logLoss: { label: 'Log loss', task: 'classification', higherIsBetter: false },
  r2: { label: 'R²', task: 'regression', higherIsBetter: true },
  rmse: { label: 'RMSE', task: 'regression', higherIsBetter: false },
  mae: { label: 'MAE', task: 'regression', higherIsBetter: false },
  mse: { label: 'MSE', task: 'regression', higherIsBetter: false },
  var: { label: 'Explained variance', task: 'regression', higherIsBetter: true },
} as const satisfies Record<string, Metric>;

export type MetricName = keyof typeof METRICS;
export type ClassifierMetrics = Record<Exclude<MetricName, keyof RegressionMetrics>, number | null>;
export type Metrics = Partial<Record<MetricName, number | null>>;

/** For `param.choice`. */
export const METRIC_OPTIONS = Object.fromEntries(
  Object.entries(METRICS).map(([name, { label }]) => [name, label]),
) as Record<MetricName, string>;

export function metricsFor(task: Task): MetricName[] {
  return (Object.keys(METRICS) as MetricName[]).filter((name) => METRICS[name].task === task);
}

export function checkMetricFits(name: MetricName | undefined, task: Task | undefined): void {
  if (!name || !task || METRICS[name].task === task) return;
  const message = `${METRICS[name].label} measures ${METRICS[name].task}, and this is ${task}.`;
  fail(
    'bad-parameter',
    `${message} Choose one of ${metricsFor(task)
      .map((each) => METRICS[each].label)
      .join(', ')}.`,
    {
      param: 'metric',
    },
  );
}

/** The main metric of a model. */
export function leadingMetric({ task, classes }: Pick<Model, 'task' | 'classes'>): MetricName {
  if (task === 'regression') return 'r2';
  return classes?.values.length === 2 ? 'areaUnderROC' : 'accuracy';
}

export function formatMetricValue(name: MetricName, value: number): string {
  const isPlain = Math.abs(value) < 10 && (name === 'r2' || METRICS[name].task !== 'regression');
  return isPlain ? value.toFixed(3).replace(/^-(?=0\.000)/, '') : `${Number(value.toPrecision(4))}`;
}

/** "AUC 0.853" */
export function formatMetricBrief(name: MetricName, value: number | null | undefined): string {
  const text = typeof value === 'number' ? formatMetricValue(name, value) : 'undefined';
  return `${METRICS[name].label} ${text}`;
}

/** Of two classes only the positive one; else each class against the rest. */
export function rankByClass(probabilities: Float64Array[], actual: Int32Array): Ranking[] {
  if (probabilities.length === 2) return [rankScores(probabilities[1], actual, 1)];
  return probabilities.map((scores, position) => rankScores(scores, actual, position));
}

/** Computes this one metric and nothing else; null where it is undefined. */
export function computeMetric(
  name: MetricName,
  model: Model,
  scores: Float64Array[],
  label: Field & ScalarData,
): number | null {
  checkMetricFits(name, model.task);
  if (model.task === 'regression') {
    const metrics = regressionMetrics(finiteNumbers(label, 'label'), scores[0]);
    return metrics[name as keyof RegressionMetrics];
  }
  const { names, codes } = actualClasses(model, label);
  if (name === 'logLoss') return logLoss(scores, codes);
  if (name === 'areaUnderROC') return weightedArea(rankByClass(scores, codes), areaUnderROC);
  if (name === 'areaUnderPR') return weightedArea(rankByClass(scores, codes), areaUnderPR);
  const predicted = predictClasses(scores, model.threshold);
  const metrics = confusionMetrics(
    buildConfusionMatrix(codes, predicted, names.length, scores.length),
  );
  return metrics[name as keyof typeof metrics];
}
