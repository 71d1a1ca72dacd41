import { fail, type Reporter } from '../../../shared/problems';
import type { ChainLink, InferContext, Output } from '../../kit/definition';
import { listParamSpecs } from '../../kit/params';
import { assessFolds, winsEveryFold } from '../../recipe/assessment/assessment';
import { formatMetricBrief, METRICS, type MetricName } from '../../recipe/assessment/metric';
import { warnIfNoBetter } from '../../recipe/assessment/verdict';
import { explainMissingClasses, type FoldFacts } from '../../tuning/fold-facts';
import { candidateCount, formatGridKey } from '../../tuning/grid';
import type { Candidate, GridEntry, TuneProgress, TuneView } from '../../tuning/tune-view';

export function findBestCandidate(
  candidates: Candidate[],
  metric: MetricName,
  reporter: Reporter,
): number {
  const { label, higherIsBetter } = METRICS[metric];
  const remedy = 'A fold may hold a single class or value: use fewer folds or another metric.';
  const merits = candidates.map(({ mean }) =>
    mean === null ? -Infinity : higherIsBetter ? mean : -mean,
  );
  if (merits.every((merit) => merit === -Infinity))
    fail('one-class', `${label} is undefined in every fold. ${remedy}`);
  if (candidates.some(({ folds }) => folds.includes(null))) {
    reporter.warn(
      'one-class',
      `${label} is undefined in some folds, which the means leave out. ${remedy}`,
    );
  }
  // Sums in another order differ in the last digit, and that is a tie.
  const most = Math.max(...merits);
  return merits.findIndex((merit) => merit >= most - Math.abs(most) * 1e-12);
}

export function describeSearch(
  entries: GridEntry[],
  chain: ChainLink[],
  metric: MetricName,
  { registry }: InferContext,
): Omit<TuneProgress, 'candidates'> {
  const { label: metricLabel, higherIsBetter } = METRICS[metric];
  const axes = entries.map((entry) => {
    const { node, param } = entry;
    const type = chain.find(({ id }) => id === node)?.type ?? '';
    const spec = listParamSpecs(registry.get(type).params).find(({ name }) => name === param);
    return { node, param, key: formatGridKey(entry), label: spec?.label ?? param };
  });
  return { metric, metricLabel, higherIsBetter, axes, total: candidateCount(entries) };
}

/** The fixes of the winner's problems are dropped: they are meant for the model's own node. */
export function createWinnerReporter(reporter: Reporter): Reporter {
  return {
    warn: (code, message) => reporter.warn(code, `Best candidate: ${message}`),
    note: (code, message) => reporter.note(code, `Best candidate: ${message}`),
  };
}

/** `winner` is the output of the best candidate's model, and `folds` are that candidate's. */
export function buildSearchOutput(
  search: Omit<TuneView, 'winner'>,
  folds: FoldFacts[],
  winner: Output,
  reporter: Reporter,
): Output {
  const { candidates, best } = search;
  const metric = search.metric as MetricName;
  const { params, mean, folds: scores } = candidates[best];
  const baselines = folds.map(({ baseline }) => baseline);
  const assessment = assessFolds(metric, scores, baselines);
  explainMissingClasses(folds, reporter);
  // Two or three folds give a wide interval to even the best model.
  if (!winsEveryFold(metric, scores, assessment)) warnIfNoBetter(assessment, reporter);
  const { model, result, view } = winner;
  return {
    model,
    result: {
      best: params,
      score: mean,
      metric,
      candidates: candidates.map(({ position, ...candidate }) => candidate),
      ...assessment,
      model: result,
    },
    view: { ...search, winner: model && { type: model.algorithm, view } } satisfies TuneView,
    headline: formatMetricBrief(metric, mean),
  };
}
