import { ChartScatter } from 'lucide';
import type { Reporter } from '../../../shared/problems';
import { defineNode, MODEL, TABLE, type Output } from '../../kit/definition';
import type { RegressionMetrics } from '../../learn/metrics/regression';
import type { Assessment } from '../../recipe/assessment/assessment';
import { formatMetricBrief } from '../../recipe/assessment/metric';
import { warnIfNoBetter } from '../../recipe/assessment/verdict';
import { schemaWithPredictions, withScores } from '../../recipe/scoring/predictions';
import { assess, evaluateNumbers } from './assess';
import { noteCoverage } from './coverage';
import { checkEvaluable, noteTrainingRows, scoreTraining, scoreWithLabel } from './evaluation';
import { adviseOnRegressor, buildRegressorView } from './regressor-view';
import { fetchOwnAssessment } from './spark-assess';
import {
  auditScoring,
  buildEvaluationStatements,
  fetchTrainingMetrics,
  getLabelName,
  samplePredictions,
} from './spark-scoring';

const CHARTED_ROWS_ON_SPARK = 20_000;

function buildOutput(
  metrics: RegressionMetrics,
  assessment: Assessment,
  reporter: Reporter,
): Output {
  warnIfNoBetter(assessment, reporter);
  const leading = metrics.r2 === null ? 'rmse' : 'r2';
  const headline = formatMetricBrief(leading, metrics[leading]);
  return { result: { metrics, ...assessment }, headline };
}

export const evaluateRegressor = defineNode({
  type: 'evaluate-regressor',
  category: 'evaluate',
  title: 'Evaluate regressor',
  help: 'Compares predicted numbers with the true ones: errors, R² and residuals. Every row counts the same, whatever its weight in training.',
  icon: ChartScatter,
  keywords: ['rmse', 'mae', 'r2', 'residuals', 'score'],
  inputs: [MODEL, TABLE],
  outputs: [TABLE],
  learns: false,
  inFolds: false,
  params: {},

  summary: () => 'Errors and residuals',

  infer(_, context) {
    const model = context.inputs.model();
    const schema = context.inputs.table();
    checkEvaluable(model, ['regression'], schema, context);
    const table = schemaWithPredictions({ ...model, task: 'regression' }, schema, context);
    return { tables: { table } };
  },

  async run(_, context) {
    const model = context.inputs.model();
    const table = context.inputs.table();
    const { scores, label } = await scoreWithLabel(model, table, context);
    const evaluation = evaluateNumbers({ scores, label });
    const { actual, metrics } = evaluation;
    const assessment = await assess(model, evaluation, context);
    const figures = { label: label.name, rows: table.rowCount, metrics, ...assessment };
    adviseOnRegressor(figures, context);
    noteCoverage(model, scores[0], actual, context);
    const seenRows = noteTrainingRows(model, table, context);
    const output = {
      tables: { table: withScores(model, table, scores) },
      ...buildOutput(metrics, assessment, context),
    };
    if (!context.wantsView) return output;

    const trained = await scoreTraining(model, context);
    const training = trained && evaluateNumbers(trained).metrics;
    return {
      ...output,
      view: buildRegressorView({ ...figures, training, seenRows }, actual, scores[0]),
    };
  },

  spark: {
    statements: (_, context) => buildEvaluationStatements('regressor_metrics', context),
    check: auditScoring,
    async report(_, context) {
      const metrics = await context.ask<RegressionMetrics>(context.variable('metrics'));
      const rows = await context.rowCount(context.inputs.table());
      const assessment = await fetchOwnAssessment({ metrics }, context);
      const figures = { label: getLabelName(context.inputs.model()), rows, metrics, ...assessment };
      adviseOnRegressor(figures, context);
      const output = buildOutput(metrics, assessment, context);
      if (!context.wantsView) return output;
      const training = await fetchTrainingMetrics<RegressionMetrics>('regressor_metrics', context);
      const [actual, predicted] = await samplePredictions(context, CHARTED_ROWS_ON_SPARK);
      return {
        ...output,
        view: buildRegressorView({ ...figures, training }, actual, predicted),
      };
    },
  },
});
