import { confusionMetrics, MIN_PROBABILITY, type Confusion } from '../../learn/metrics/confusion';
import { areaUnderPR, areaUnderROC, weightedArea } from '../../learn/metrics/ranking';
import { regressionMetrics } from '../../learn/metrics/regression';
import { sum } from '../../learn/vectors';
import type { ScalarData } from '../../table/columns';
import { computeLevels } from '../../table/levels';
import type { Field } from '../../table/types';
import { finiteNumbers } from '../model/training-set';
import type { Metrics } from './metric';

/** The model that ignores the features: it gives every row the same answer. */
export interface Baseline {
  /** The rows that it was learned from. */
  source: 'training' | 'evaluated';
  /** Their most frequent class, or their mean. */
  prediction: string | number;
  metrics: Metrics;
}

export type ClassCounts = [name: string, rows: number][];

export function countClasses(label: Field & ScalarData): ClassCounts {
  const { values, counts } = computeLevels(label);
  return values.map((value, position) => [String(value), counts[position]]);
}

/** The confusion matrix of giving all rows one answer. */
export function answerAlways(answer: number, supports: number[], width: number): Confusion {
  return supports.map((rows) => Array.from({ length: width }, (_, k) => (k === answer ? rows : 0)));
}

/** For a model with these classes, on the `evaluated` rows. Null without rows. */
export function computeClassBaseline(
  modelClasses: string[],
  evaluated: ClassCounts,
  training: ClassCounts = [],
): Baseline | null {
  const names = [...new Set([...modelClasses, ...evaluated.map(([name]) => name)])];
  const [supports, trained] = [new Map(evaluated), new Map(training)].map((counts) =>
    names.map((name) => counts.get(name) ?? 0),
  );
  const rows = sum(supports);
  if (rows === 0) return null;
  const width = modelClasses.length;
  // Equal classes, as Resample leaves them, do not tell which is really the most frequent.
  const isLearned = trained.slice(0, width).some((count) => count !== trained[0]);
  const counts = isLearned ? trained : supports;
  const answer = [...modelClasses.keys()].reduce((best, k) =>
    (counts[k] - counts[best] || supports[k] - supports[best]) > 0 ? k : best,
  );
  const rankings = (width === 2 ? [1] : [...modelClasses.keys()]).map((k) => ({
    scores: [0],
    positives: [supports[k]],
    negatives: [rows - supports[k]],
  }));
  const total = sum(counts);
  const losses = supports.map(
    (support, k) => -support * Math.log(Math.max(MIN_PROBABILITY, counts[k] / total)),
  );
  const metrics = {
    ...confusionMetrics(answerAlways(answer, supports, width)),
    areaUnderROC: weightedArea(rankings, areaUnderROC),
    areaUnderPR: weightedArea(rankings, areaUnderPR),
    logLoss: sum(losses) / rows + 0,
  };
  return { source: isLearned ? 'training' : 'evaluated', prediction: names[answer], metrics };
}

/** Null without rows. */
export function computeMeanBaseline(
  actual: Float64Array,
  training?: Field & ScalarData,
): Baseline | null {
  if (actual.length === 0) return null;
  const values = training ? finiteNumbers(training, 'label') : actual;
  const prediction = sum(values) / values.length;
  const metrics = regressionMetrics(actual, new Float64Array(actual.length).fill(prediction));
  return { source: training ? 'training' : 'evaluated', prediction, metrics };
}
