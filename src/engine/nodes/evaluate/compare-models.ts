import { Trophy } from 'lucide';
import { fail, type Reporter } from '../../../shared/problems';
import { assign, call, code, literal } from '../../codegen/python';
import { defineNode, TABLE, type Output, type RunContext } from '../../kit/definition';
import { param } from '../../kit/params';
import { regressionMetrics } from '../../learn/metrics/regression';
import { classNames } from '../../recipe/actual-classes';
import {
  checkMetricFits,
  formatMetricBrief,
  leadingMetric,
  METRIC_OPTIONS,
  METRICS,
  metricsFor,
  type ClassifierMetrics,
  type MetricName,
  type Metrics,
} from '../../recipe/metric';
import type { Model, ModelSchema, Task } from '../../recipe/model';
import { finiteNumbers } from '../../recipe/training-set';
import { buildColumnData } from '../../table/cells';
import type { Linked, Table } from '../../table/types';
import { adviseOnClassifier, summariseClassifier } from './classifier-summary';
import { buildCurves, type NamedCurve } from './classifier-view';
import { checkEvaluable, noteTrainingRows, scoreWithLabel } from './evaluation';
import { adviseOnRegressor } from './regressor-view';
import { buildLabelledScores, fetchClassifierSummary, getLabelName } from './spark-scoring';

export interface ComparedModel {
  /** The id of the node that gives the model. */
  name: string;
  /** The title of its kind of model. */
  algorithm: string;
  metrics: Metrics;
  /** Only for two classes. */
  curve?: NamedCurve;
}

export interface CompareView {
  metric: MetricName;
  /** The metrics of this task, in the order to show them. */
  columns: { name: MetricName; label: string; higherIsBetter: boolean }[];
  /** The best first. */
  models: ComparedModel[];
}

function findCommonTask(models: Linked<ModelSchema>[]): Task | undefined {
  const [first] = models;
  const settled = models.find(({ value }) => value.task);
  for (const { from, value } of models) {
    if (value.label?.name !== first.value.label?.name) {
      fail(
        'wrong-model',
        `"${first.from}" predicts "${first.value.label?.name}" and "${from}" predicts ` +
          `"${value.label?.name}". Only models of the same label can be compared.`,
      );
    }
    if (settled && value.task && value.task !== settled.value.task) {
      fail(
        'wrong-model',
        `"${settled.from}" does ${settled.value.task} and "${from}" does ${value.task}. ` +
          'Give both the same task.',
      );
    }
  }
  return settled?.value.task;
}

function warnOfOtherPositives(models: Linked<Model>[], reporter: Reporter): void {
  const binary = models.filter(({ value }) => classNames(value).length === 2);
  const positive = ({ value }: Linked<Model>): string => classNames(value)[1];
  const odd = binary.find((model) => positive(model) !== positive(binary[0]));
  if (!odd) return;
  reporter.warn(
    'different-positive-class',
    `The positive class is "${positive(binary[0])}" for "${binary[0].from}" and ` +
      `"${positive(odd)}" for "${odd.from}", so their precision and recall do not compare. ` +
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

async function evaluateModel(
  { from, value }: Linked<Model>,
  context: RunContext,
): Promise<ComparedModel> {
  const table = context.inputs.table();
  const scored = await scoreWithLabel(value, table, context);
  const reporter = prefixReporter(from, context);
  noteTrainingRows(value, table, reporter);
  const about = { name: from, algorithm: context.registry.get(value.algorithm).title };
  if (value.task === 'regression') {
    const metrics = regressionMetrics(finiteNumbers(scored.label, 'label'), scored.scores[0]);
    adviseOnRegressor({ label: scored.label.name, rows: table.rowCount, metrics }, reporter);
    return { ...about, metrics };
  }
  const summary = summariseClassifier(value, scored);
  adviseOnClassifier(summary, reporter);
  const hasCurve = context.wantsView && scored.scores.length === 2;
  const curve = hasCurve ? buildCurves(summary)[0] : undefined;
  return { ...about, metrics: summary.metrics, curve };
}

/** Ranks the models: ties keep the order of the links, and an undefined score comes last. */
function buildCompareOutput(metric: MetricName, compared: ComparedModel[]): Output {
  const { task, higherIsBetter } = METRICS[metric];
  const merit = ({ metrics }: ComparedModel): number => {
    const score = metrics[metric] ?? null;
    if (score === null) return -Number.MAX_VALUE;
    return higherIsBetter ? score : -score;
  };
  const models = compared.toSorted((a, b) => merit(b) - merit(a));
  const ranking = models.map(({ name }) => name);
  const columns = metricsFor(task).map((name) => ({ name, ...METRICS[name] }));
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
  return {
    tables: { table },
    result: {
      metric,
      best: top === null ? null : ranking[0],
      ranking,
      models: Object.fromEntries(models.map(({ name, metrics }) => [name, { metrics }])),
    },
    view: { metric, columns, models } satisfies CompareView,
    headline: top === null ? undefined : `${ranking[0]}: ${formatMetricBrief(metric, top)}`,
  };
}

export const compareModels = defineNode({
  type: 'compare-models',
  category: 'evaluate',
  title: 'Compare models',
  help: 'Scores several models on the same rows, ranks them and overlays their curves.',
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
    const task = findCommonTask(models);
    checkMetricFits(metric, task);
    const scores = (task ? metricsFor(task) : []).map((name) => ({
      name,
      type: 'number' as const,
    }));
    const columns = [{ name: 'model', type: 'text' as const }, ...scores];
    return { tables: { table: task ? { columns } : { columns, open: true } } };
  },

  async run({ metric }, context) {
    const models = context.inputs.models('models');
    warnOfOtherPositives(models, context);
    const compared: ComparedModel[] = [];
    for (const model of models) {
      context.checkCancelled();
      compared.push(await evaluateModel(model, context));
      context.progress(compared.length / models.length);
    }
    return buildCompareOutput(metric ?? leadingMetric(models[0].value), compared);
  },

  spark: {
    statements({ metric = null }, context) {
      const models = context.inputs.models('models');
      const scores = context.variable('scores');
      const scored = models.map(
        ({ from, value }) =>
          [from, buildLabelledScores(context, value, context.inputs.table())] as const,
      );
      return [
        assign(scores.text, new Map(scored)),
        assign(
          context.variable().text,
          call('rank_models', scores, getLabelName(models[0].value), metric),
        ),
        `${context.variable().text}.show()`,
      ];
    },
    async check(_, context) {
      const table = context.inputs.table();
      const models = context.inputs.models('models');
      findCommonTask(models.map(({ from, value }) => ({ from, value: context.trained(value) })));
      for (const { from, value } of models)
        await context.audit(context.recipe(value, table), table, prefixReporter(from, context));
    },
    async report({ metric }, context) {
      const models = context.inputs
        .models('models')
        .map(({ from, value }) => ({ from, value: context.trained(value) }));
      warnOfOtherPositives(models, context);
      const ranked = await context.ask<Record<string, Metrics>>(
        call('rows_by_name', context.variable()),
      );
      const label = getLabelName(context.inputs.model('models'));
      const compared: ComparedModel[] = [];
      for (const { from, value } of models) {
        const metrics = ranked[from];
        const own: ComparedModel = {
          name: from,
          algorithm: context.registry.get(value.algorithm).title,
          metrics,
        };
        compared.push(own);
        if (!value.classes) continue;
        const scores = code(`${context.variable('scores').text}[${literal(from)}]`);
        const summary = await fetchClassifierSummary(
          scores,
          label,
          metrics as ClassifierMetrics,
          context,
        );
        adviseOnClassifier(summary, prefixReporter(from, context));
        const [curve] = summary.rankings.length === 1 ? buildCurves(summary) : [];
        own.curve = curve && { ...curve, areaUnderROC: metrics.areaUnderROC ?? null };
      }
      return buildCompareOutput(metric ?? leadingMetric(models[0].value), compared);
    },
  },
});
