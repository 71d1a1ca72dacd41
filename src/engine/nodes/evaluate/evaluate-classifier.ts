import { Target } from 'lucide';
import type { Reporter } from '../../../shared/problems';
import { defineNode, MODEL, TABLE, type Output } from '../../kit/definition';
import { countsAbove, listSliderThresholds } from '../../learn/metrics/curves';
import type { Assessment } from '../../recipe/assessment/assessment';
import {
  formatMetricBrief,
  leadingMetric,
  type ClassifierMetrics,
  type Metrics,
} from '../../recipe/assessment/metric';
import { warnIfNoBetter } from '../../recipe/assessment/verdict';
import type { Model } from '../../recipe/model/model';
import { schemaWithPredictions, withScores } from '../../recipe/scoring/predictions';
import { assess } from './assess';
import {
  adviseOnClassifier,
  buildClassifierResult,
  summariseClassifier,
  type ClassifierSummary,
} from './classifier-summary';
import { buildClassifierView, computeDetails } from './classifier-view';
import { checkEvaluable, noteTrainingRows, scoreTraining, scoreWithLabel } from './evaluation';
import { fetchOwnAssessment } from './spark-assess';
import {
  auditScoring,
  buildEvaluationStatements,
  fetchClassifierSummary,
  fetchTrainingMetrics,
  getLabelName,
  getOwnScores,
} from './spark-scoring';

function buildOutput(
  model: Model,
  summary: ClassifierSummary,
  assessment: Assessment,
  reporter: Reporter,
): Output {
  adviseOnClassifier(summary, reporter);
  warnIfNoBetter(assessment, reporter);
  const leading = summary.metrics.areaUnderROC === null ? 'accuracy' : leadingMetric(model);
  return {
    result: buildClassifierResult(summary, model.classes?.values ?? [], assessment),
    headline: formatMetricBrief(leading, (summary.metrics as Metrics)[leading]),
  };
}

export const evaluateClassifier = defineNode({
  type: 'evaluate-classifier',
  category: 'evaluate',
  title: 'Evaluate classifier',
  help: 'Compares predicted classes with the true ones: confusion matrix, metrics and curves. Every row counts the same, whatever its weight in training.',
  icon: Target,
  keywords: ['roc', 'auc', 'confusion', 'score', 'accuracy', 'precision', 'recall'],
  inputs: [MODEL, TABLE],
  outputs: [TABLE],
  learns: false,
  inFolds: false,
  params: {},

  summary: () => 'Confusion matrix and curves',

  infer(_, context) {
    const model = context.inputs.model();
    const schema = context.inputs.table();
    checkEvaluable(model, ['classification'], schema, context);
    return { tables: { table: schemaWithPredictions(model, schema, context) } };
  },

  async run(_, context) {
    const model = context.inputs.model();
    const table = context.inputs.table();
    const scored = await scoreWithLabel(model, table, context);
    const { scores } = scored;
    const summary = summariseClassifier(model, scored);
    const assessment = await assess(model, summary, context);
    const figures = buildOutput(model, summary, assessment, context);
    const seenRows = noteTrainingRows(model, table, context);
    const output = { tables: { table: withScores(model, table, scores) }, ...figures };
    if (!context.wantsView) return output;

    const details = computeDetails(model, scored, summary, await scoreTraining(model, context));
    return { ...output, view: buildClassifierView(summary, assessment, { ...details, seenRows }) };
  },

  spark: {
    statements: (_, context) => buildEvaluationStatements('classifier_metrics', context),
    check: auditScoring,
    async report(_, context) {
      const model = context.trained(context.inputs.model());
      const metrics = await context.ask<ClassifierMetrics>(context.variable('metrics'));
      const summary = await fetchClassifierSummary(
        getOwnScores(context),
        getLabelName(context.inputs.model()),
        metrics,
        context,
      );
      const assessment = await fetchOwnAssessment(summary, context);
      const output = buildOutput(model, summary, assessment, context);
      if (!context.wantsView) return output;

      const { threshold } = model;
      const { classes, bins, rankings } = summary;
      const training = await fetchTrainingMetrics<ClassifierMetrics>('classifier_metrics', context);
      const [scores, actual, counts] = [
        bins.map((bin) => bin[1]),
        bins.map((bin) => classes.indexOf(bin[2])),
        bins.map((bin) => bin[3]),
      ];
      const isBinary = rankings.length === 1;
      const above = isBinary
        ? countsAbove(listSliderThresholds(threshold), classes.length, scores, actual, counts)
        : undefined;
      const view = buildClassifierView(summary, assessment, {
        threshold,
        seenRows: 0,
        training,
        above,
      });
      // The curves come from rounded probabilities, and the figure beside them must be the exact one.
      const curves = isBinary
        ? view.curves.map((curve) => ({ ...curve, areaUnderROC: metrics.areaUnderROC }))
        : view.curves;
      return { ...output, view: { ...view, curves } };
    },
  },
});
