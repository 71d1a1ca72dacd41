import { silentReporter } from '../../../shared/problems';
import { regressionMetrics, type RegressionMetrics } from '../../learn/metrics/regression';
import { sum } from '../../learn/vectors';
import { assessModel, type Assessment } from '../../recipe/assessment/assessment';
import {
  computeClassBaseline,
  computeMeanBaseline,
  countClasses,
  type ClassCounts,
} from '../../recipe/assessment/baseline';
import type { Evaluation, RegressorEvaluation } from '../../recipe/assessment/uncertainty';
import { classNames } from '../../recipe/model/actual-classes';
import type { ReplayContext } from '../../recipe/model/contracts';
import type { Model } from '../../recipe/model/model';
import { finiteNumbers } from '../../recipe/model/training-set';
import { replayLabel } from '../../recipe/scoring/score';
import type { Scored } from './evaluation';

export function evaluateNumbers({
  scores,
  label,
}: Scored): RegressorEvaluation & { metrics: RegressionMetrics } {
  const [actual, predicted] = [finiteNumbers(label, 'label'), scores[0]];
  const metrics = regressionMetrics(actual, predicted);
  return { task: 'regression', metrics, rows: actual.length, actual, predicted };
}

export function countActualClasses(classes: string[], confusion: number[][]): ClassCounts {
  return classes.map((name, position) => [name, sum(confusion[position])]);
}

/** The baseline is learned from the model's training rows, unless it was loaded from a file. */
export async function assess(
  model: Model,
  evaluation: Evaluation,
  context: ReplayContext,
): Promise<Assessment> {
  const label =
    model.training && (await replayLabel(model, model.training, { ...context, ...silentReporter }));
  const baseline =
    evaluation.task === 'regression'
      ? computeMeanBaseline(evaluation.actual, label)
      : computeClassBaseline(
          classNames(model),
          countActualClasses(evaluation.classes, evaluation.confusion),
          label && countClasses(label),
        );
  return assessModel(evaluation, baseline);
}
