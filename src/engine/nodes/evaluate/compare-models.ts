import { Trophy } from 'lucide';
import { fail, type Reporter } from '../../../shared/problems';
import { assign, call, code, literal } from '../../codegen/python';
import { defineNode, TABLE, type InferContext, type RunContext } from '../../kit/definition';
import { param } from '../../kit/params';
import type { ReportContext, SparkModel } from '../../kit/spark-translation';
import type { RegressionMetrics } from '../../learn/metrics/regression';
import {
  checkMetricFits,
  leadingMetric,
  METRIC_OPTIONS,
  METRICS,
  metricsFor,
  type ClassifierMetrics,
  type Metrics,
} from '../../recipe/assessment/metric';
import { warnIfNoBetter } from '../../recipe/assessment/verdict';
import { classNames } from '../../recipe/model/actual-classes';
import type { Model, ModelSchema, Task } from '../../recipe/model/model';
import type { Linked } from '../../table/types';
import { assess, evaluateNumbers } from './assess';
import { adviseOnClassifier, summariseClassifier } from './classifier-summary';
import { buildCurves } from './classifier-view';
import { buildCompareOutput, type EvaluatedModel } from './compare-output';
import { checkEvaluable, noteTrainingRows, scoreWithLabel } from './evaluation';
import { adviseOnRegressor } from './regressor-view';
import {
  buildSampledEvaluation,
  fetchAssessment,
  fetchPredictionSamples,
  type PredictionSample,
} from './spark-assess';
import { buildLabelledScores, fetchClassifierSummary, getLabelName } from './spark-scoring';

type Titled<T> = Linked<T> & { title: string };

/** Nodes of one kind share a title until they are renamed; their ids then tell them apart. */
function withUniqueTitles<T>(models: Linked<T>[]): Titled<T>[] {
  return models.map((model) => {
    const { from, title = from } = model;
    const isShared = models.some((other) => other.from !== from && other.title === title);
    return { ...model, title: isShared ? `${title} (${from})` : title };
  });
}

function findCommonTask(models: Titled<ModelSchema>[]): Task | undefined {
  const settled = models.find(({ value }) => value.task);
  for (const { title, value } of models) {
    if (settled && value.task && value.task !== settled.value.task) {
      fail(
        'wrong-model',
        `"${settled.title}" does ${settled.value.task} and "${title}" does ${value.task}. ` +
          'Give both the same task.',
      );
    }
  }
  return settled?.value.task;
}

function warnOfOtherPositives(models: Titled<Model>[], reporter: Reporter): void {
  const binary = models.filter(({ value }) => classNames(value).length === 2);
  const positive = ({ value }: Linked<Model>): string => classNames(value)[1];
  const odd = binary.find((model) => positive(model) === classNames(binary[0].value)[0]);
  if (!odd) return;
  reporter.warn(
    'different-positive-class',
    `The positive class is "${positive(binary[0])}" for "${binary[0].title}" and ` +
      `"${positive(odd)}" for "${odd.title}", so their precision and recall do not compare. ` +
      'Set the same positive class on both.',
  );
}

/** Several models share the node, so a problem must name its model. */
function prefixReporter(name: string, reporter: Reporter): Reporter {
  return {
    warn: (code, message) => reporter.warn(code, `For "${name}": ${message}`),
    note: (code, message) => reporter.note(code, `For "${name}": ${message}`),
  };
}

function describeModel(
  { from, title, value }: Titled<ModelSchema>,
  { registry }: InferContext,
): Pick<EvaluatedModel, 'name' | 'title' | 'algorithm' | 'label'> {
  const algorithm = registry.get(value.algorithm).title;
  return { name: from, title, algorithm, label: value.label?.name ?? '' };
}

async function evaluateModel(model: Titled<Model>, context: RunContext): Promise<EvaluatedModel> {
  const { title, value } = model;
  const table = context.inputs.table();
  const scored = await scoreWithLabel(value, table, context);
  const reporter = prefixReporter(title, context);
  noteTrainingRows(value, table, context, `"${title}"`);
  const evaluation =
    value.task === 'regression' ? evaluateNumbers(scored) : summariseClassifier(value, scored);
  if (evaluation.task === 'classification') adviseOnClassifier(evaluation, reporter);
  else adviseOnRegressor({ ...evaluation, label: scored.label.name }, reporter);
  const assessment = await assess(value, evaluation, context);
  warnIfNoBetter(assessment, reporter);
  const hasCurve = context.wantsView && 'rankings' in evaluation && scored.scores.length === 2;
  const curve = hasCurve ? buildCurves(evaluation)[0] : undefined;
  return { ...describeModel(model, context), evaluation, assessment, curve };
}

async function fetchEvaluatedModel(
  model: Titled<SparkModel>,
  metrics: Metrics,
  sample: PredictionSample,
  context: ReportContext,
): Promise<EvaluatedModel> {
  const { classes, threshold } = context.trained(model.value);
  const scores = code(`${context.variable('scores').text}[${literal(model.from)}]`);
  const reporter = prefixReporter(model.title, context);
  const label = getLabelName(model.value);
  const rows = await context.rowCount(context.inputs.table());
  const summary =
    classes && (await fetchClassifierSummary(scores, label, metrics as ClassifierMetrics, context));
  if (summary) adviseOnClassifier(summary, reporter);
  else adviseOnRegressor({ label, rows, metrics: metrics as RegressionMetrics }, reporter);
  const evaluation = buildSampledEvaluation(summary ?? { metrics }, sample, threshold, rows);
  const assessment = await fetchAssessment(model.value, scores, evaluation, context);
  warnIfNoBetter(assessment, reporter);
  const [rounded] = summary?.rankings.length === 1 ? buildCurves(summary) : [];
  const curve = rounded && { ...rounded, areaUnderROC: metrics.areaUnderROC ?? null };
  return { ...describeModel(model, context), evaluation, assessment, curve };
}

export const compareModels = defineNode({
  type: 'compare-models',
  category: 'evaluate',
  title: 'Compare models',
  help: 'Scores several models on the same rows, ranks them, and says whether the differences are more than noise.',
  icon: Trophy,
  keywords: ['leaderboard', 'benchmark', 'rank'],
  inputs: [{ name: 'models', kind: 'model', many: true }, TABLE],
  outputs: [TABLE],
  learns: false,
  inFolds: false,
  params: {
    metric: param
      .choice({
        label: 'Rank by',
        help: 'Default: AUC for two classes, accuracy for more, R² for regression.',
        options: METRIC_OPTIONS,
      })
      .optional(),
  },

  summary: ({ metric }) => (metric ? `Ranks by ${METRICS[metric].label}` : 'Ranks the models'),

  infer({ metric }, context) {
    const models = context.inputs.models('models');
    for (const { value } of models) {
      checkEvaluable(value, ['classification', 'regression'], context.inputs.table(), context);
    }
    const task = findCommonTask(withUniqueTitles(models));
    checkMetricFits(metric, task);
    const scores = (task ? metricsFor(task) : []).map((name) => ({
      name,
      type: 'number' as const,
    }));
    const columns = [{ name: 'model', type: 'text' as const }, ...scores];
    return { tables: { table: task ? { columns } : { columns, open: true } } };
  },

  async run({ metric }, context) {
    const models = withUniqueTitles(context.inputs.models('models'));
    warnOfOtherPositives(models, context);
    const compared: EvaluatedModel[] = [];
    for (const model of models) {
      context.checkCancelled();
      compared.push(await evaluateModel(model, context));
      context.progress(compared.length / models.length);
    }
    return buildCompareOutput(metric ?? leadingMetric(models[0].value), compared, context);
  },

  spark: {
    statements({ metric = null }, context) {
      const models = context.inputs.models('models');
      const scores = context.variable('scores');
      const scored = models.map(
        ({ from, value }) =>
          [from, buildLabelledScores(context, value, context.inputs.table())] as const,
      );
      const labels = new Map(models.map(({ from, value }) => [from, getLabelName(value)]));
      const label = new Set(labels.values()).size > 1 ? labels : getLabelName(models[0].value);
      return [
        assign(scores.text, new Map(scored)),
        assign(context.variable().text, call('rank_models', scores, label, metric)),
        `${context.variable().text}.show()`,
      ];
    },
    async check(_, context) {
      const table = context.inputs.table();
      const models = withUniqueTitles(context.inputs.models('models'));
      findCommonTask(models.map((model) => ({ ...model, value: context.trained(model.value) })));
      for (const { title, value } of models)
        await context.audit(context.recipe(value, table), table, prefixReporter(title, context));
    },
    async report({ metric }, context) {
      const models = withUniqueTitles(context.inputs.models('models'));
      const trained = models.map((model) => ({ ...model, value: context.trained(model.value) }));
      warnOfOtherPositives(trained, context);
      const ranked = await context.ask<Record<string, Metrics>>(
        call('rows_by_name', context.variable()),
      );
      const samples = await fetchPredictionSamples(
        models.map(({ value }) => value),
        context,
      );
      const compared: EvaluatedModel[] = [];
      for (const [i, model] of models.entries())
        compared.push(await fetchEvaluatedModel(model, ranked[model.from], samples[i], context));
      return buildCompareOutput(metric ?? leadingMetric(trained[0].value), compared, context);
    },
  },
});
