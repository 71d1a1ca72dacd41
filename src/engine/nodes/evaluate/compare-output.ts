import type { Reporter } from '../../../shared/problems';
import type { Output } from '../../kit/definition';
import type { Assessment } from '../../recipe/assessment/assessment';
import {
  formatMetricBrief,
  formatMetricValue,
  METRICS,
  metricsFor,
  type MetricName,
  type Metrics,
} from '../../recipe/assessment/metric';
import {
  areAlmostEqual,
  compareEvaluations,
  type Comparison,
  type Evaluation,
} from '../../recipe/assessment/uncertainty';
import { formatInterval } from '../../recipe/assessment/verdict';
import { buildColumnData } from '../../table/cells';
import type { Table } from '../../table/types';
import type { NamedCurve } from './classifier-view';

export interface EvaluatedModel {
  /** The id of the node that gives the model. */
  name: string;
  /** That node's title, made unique. */
  title: string;
  /** The title of its kind of model. */
  algorithm: string;
  label: string;
  evaluation: Evaluation;
  assessment: Assessment;
  /** Only for two classes. */
  curve?: NamedCurve;
}

interface ComparedModel extends Omit<EvaluatedModel, 'evaluation' | 'assessment'>, Assessment {
  metrics: Metrics;
  /** By how much the best model is better than this one. */
  behindBest: Comparison | null;
}

export interface CompareView {
  metric: MetricName;
  /** The metrics of this task, in the order to show them. */
  columns: { name: MetricName; label: string; higherIsBetter: boolean }[];
  /** The best first. */
  models: ComparedModel[];
  /** False where the models predict different things. */
  isComparable: boolean;
}

/** Goes by the values: a copy under another name is the same label, and its logarithm is not. */
function haveSameLabel(first: Evaluation, second: Evaluation): boolean {
  if (first.task === 'regression')
    return second.task === 'regression' && areAlmostEqual(first.actual, second.actual);
  if (second.task === 'regression') return false;
  const positions = first.classes.map((name) => second.classes.indexOf(name));
  return first.actual.every((own, row) => positions[own] === second.actual[row]);
}

function describeDifferentLabel([first, ...rest]: EvaluatedModel[]): string | undefined {
  const odd = rest.find(({ evaluation }) => !haveSameLabel(first.evaluation, evaluation));
  if (!odd) return undefined;
  const cause =
    odd.label === first.label
      ? `"${first.title}" and "${odd.title}" predict "${odd.label}" in different units or forms`
      : `"${first.title}" predicts "${first.label}" and "${odd.title}" predicts "${odd.label}"`;
  return `${cause}, so their scores do not compare.`;
}

function describeRanking(metric: MetricName, [best, ...rest]: ComparedModel[]): string | null {
  const score = best.metrics[metric] ?? null;
  if (score === null || rest.length === 0) return score === null ? null : best.verdict;
  const figure = formatMetricBrief(metric, score);
  const close = rest.filter(({ behindBest }) => behindBest?.outcome === 'within-noise');
  const [{ title, behindBest: lead }] = close.length > 0 ? close : rest;
  if (!lead || rest.some(({ behindBest }) => !behindBest))
    return `"${best.title}" scores best, with ${figure}, but these rows cannot tell whether that is noise.`;
  const gap = `${formatMetricValue(metric, lead.difference)} (${formatInterval(metric, lead.interval)})`;
  if (close.length === 0)
    return `"${best.title}" is clearly the best, with ${figure}: it leads "${title}" by ${gap}.`;
  if (close.length === 1 && lead.difference === 0)
    return `"${best.title}" and "${title}" tie, with ${figure}.`;
  const lag =
    close.length === 1
      ? `"${title}", ${gap},`
      : new Intl.ListFormat('en-GB').format(close.map((model) => `"${model.title}"`));
  return `"${best.title}" scores best, with ${figure}, but its lead over ${lag} is within noise.`;
}

/** Ties keep the order of the links, and an undefined score comes last. */
function rankModels(metric: MetricName, models: EvaluatedModel[]): EvaluatedModel[] {
  const merit = ({ evaluation }: EvaluatedModel): number => {
    const score = evaluation.metrics[metric] ?? null;
    if (score === null) return -Number.MAX_VALUE;
    return METRICS[metric].higherIsBetter ? score : -score;
  };
  return models.toSorted((a, b) => merit(b) - merit(a));
}

export function buildCompareOutput(
  metric: MetricName,
  evaluated: EvaluatedModel[],
  reporter: Reporter,
): Output {
  const obstacle = describeDifferentLabel(evaluated);
  if (obstacle) reporter.warn('different-label', `${obstacle} Train both on the same label.`);
  const ranked = rankModels(metric, evaluated);
  const models = ranked.map(({ evaluation, assessment, ...about }, rank): ComparedModel => ({
    ...about,
    metrics: evaluation.metrics,
    ...assessment,
    behindBest:
      rank === 0 || obstacle ? null : compareEvaluations(metric, ranked[0].evaluation, evaluation),
  }));
  const ranking = models.map(({ name }) => name);
  const columns = metricsFor(METRICS[metric].task).map((name) => ({ name, ...METRICS[name] }));
  const scoresIn = (name: MetricName): (number | null)[] =>
    models.map(({ metrics }) => metrics[name] ?? null);
  const table: Table = {
    rowCount: models.length,
    columns: [
      { name: 'model', ...buildColumnData('text', ranking) },
      ...columns.map(({ name }) => ({ name, ...buildColumnData('number', scoresIn(name)) })),
    ],
  };
  const [top] = scoresIn(metric);
  const headline =
    top === null ? undefined : `${models[0].title}: ${formatMetricBrief(metric, top)}`;
  return {
    tables: { table },
    result: {
      metric,
      best: top === null || obstacle ? null : ranking[0],
      ranking,
      models: Object.fromEntries(
        models.map(({ name, algorithm, label, curve, ...figures }) => [name, figures]),
      ),
      verdict: obstacle ?? describeRanking(metric, models),
    },
    view: { metric, columns, models, isComparable: !obstacle } satisfies CompareView,
    headline: obstacle ? 'Different labels' : headline,
  };
}
