import { isRecord } from '../../shared/json';
import { silentReporter } from '../../shared/problems';
import type { Output } from '../kit/definition';
import { confusionMetrics, type ConfusionMetrics } from '../learn/metrics/confusion';
import { countsAbove, listSliderThresholds } from '../learn/metrics/curves';
import type { ExecutionContext } from '../pipeline/execute';
import { computeMeanBaseline, countClasses } from '../recipe/assessment/baseline';
import { computeMetric, type MetricName } from '../recipe/assessment/metric';
import { actualClasses, classNames } from '../recipe/model/actual-classes';
import type { Model } from '../recipe/model/model';
import { finiteNumbers } from '../recipe/model/training-set';
import { replayFeatures, replayLabel, scoreVector } from '../recipe/scoring/score';
import type { ScalarData } from '../table/columns';
import type { Field } from '../table/types';
import { describeClassFold, padClasses, type FoldFacts } from './fold-facts';
import type { SharedFit } from './grid';
import { runLink, type FoldParts } from './refit';
import type { Stability } from './tune-view';

const MAX_COMPARED_SLOTS = 500;
const THRESHOLD_METRICS: MetricName[] = ['accuracy', 'precision', 'recall', 'specificity', 'f1'];

export interface Scoring {
  metric: MetricName;
  /** Whether the label has more than two classes in all the rows. */
  isMulticlass: boolean;
  /** Adds the weights, and the scores at the thresholds that the user may apply later. */
  wantsView: boolean;
}

export interface TrialResult {
  /** By `formatScoreKey`. */
  scores: Record<string, number | null>;
  facts: FoldFacts;
  weights?: { kind: Stability['kind']; bySlot: Record<string, unknown> };
}

type Variant = Pick<SharedFit['candidates'][number], 'rounds' | 'threshold'>;
type Label = Field & ScalarData;

/** Tells apart the candidates of one fit that can differ in this metric. */
export function formatScoreKey(metric: MetricName, { rounds, threshold }: Variant): string {
  return `${rounds} ${THRESHOLD_METRICS.includes(metric) ? threshold : ''}`;
}

function readWeights({ result = {} }: Output): TrialResult['weights'] {
  const kind = isRecord(result.coefficients) ? 'coefficients' : 'importances';
  const bySlot = result[kind];
  return isRecord(bySlot) && Object.keys(bySlot).length <= MAX_COMPARED_SLOTS
    ? { kind, bySlot }
    : undefined;
}

function scoreAtSliderThresholds(
  metric: MetricName,
  model: Model,
  probabilities: Float64Array,
  label: Label,
): [threshold: number, score: number | null][] {
  const { names, codes } = actualClasses(model, label);
  const thresholds = listSliderThresholds(model.threshold);
  const [supports, ...above] = countsAbove([-1, ...thresholds], names.length, probabilities, codes);
  return above.map((flagged, step) => {
    const confusion = flagged.map((count, position) => [supports[position] - count, count]);
    return [thresholds[step], confusionMetrics(confusion)[metric as keyof ConfusionMetrics]];
  });
}

function describeFold(metric: MetricName, model: Model, tested: Label, trained: Label): FoldFacts {
  if (model.task !== 'regression')
    return describeClassFold(
      metric,
      classNames(model),
      countClasses(tested),
      countClasses(trained),
    );
  const baseline = computeMeanBaseline(finiteNumbers(tested, 'label'), trained);
  return { baseline: baseline?.metrics[metric] ?? null, untrained: [], untested: [] };
}

/** Fits the model on one fold, and scores all the candidates that share this fit. */
export async function scoreFit(
  { chain, candidates }: SharedFit,
  parts: FoldParts,
  { metric, isMulticlass, wantsView }: Scoring,
  surroundings: ExecutionContext,
): Promise<TrialResult> {
  const output = await runLink(chain[chain.length - 1], parts.training, surroundings);
  const fitted = output.model;
  const scores: TrialResult['scores'] = {};
  if (!fitted || parts.validation.rowCount === 0)
    return { scores, facts: { baseline: null, untrained: [], untested: [] } };
  const context = { ...surroundings, ...silentReporter };
  const features = await replayFeatures(fitted, parts.validation, context);
  const label = await replayLabel(fitted, parts.validation, context);
  const values = padClasses(classNames(fitted), isMulticlass);
  const model = { ...fitted, classes: fitted.classes && { ...fitted.classes, values } };
  const truncate = surroundings.registry.get(model.algorithm).learner?.rounds?.truncate;

  for (const rounds of new Set(candidates.map((candidate) => candidate.rounds))) {
    const state = truncate && rounds !== undefined ? truncate(model.state, rounds) : model.state;
    const predictions = scoreVector({ ...fitted, state }, features, context);
    if (predictions.length < values.length) predictions.push(new Float64Array(features.length));
    if (wantsView && values.length === 2 && THRESHOLD_METRICS.includes(metric)) {
      for (const [threshold, score] of scoreAtSliderThresholds(
        metric,
        model,
        predictions[1],
        label,
      ))
        scores[formatScoreKey(metric, { rounds, threshold })] = score;
    }
    for (const candidate of candidates.filter((each) => each.rounds === rounds)) {
      const own = { ...model, threshold: candidate.threshold ?? model.threshold };
      scores[formatScoreKey(metric, candidate)] ??= computeMetric(metric, own, predictions, label);
    }
  }
  const trained = await replayLabel(fitted, parts.training, context);
  const facts = describeFold(metric, model, label, trained);
  return { scores, facts, weights: wantsView ? readWeights(output) : undefined };
}
