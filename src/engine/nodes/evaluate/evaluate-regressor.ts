import { regressionMetrics } from '../../learn/metrics/regression';
import { finiteNumbers } from '../../recipe/training-set';
import { defineNode, MODEL, TABLE } from '../definition';
import { checkEvaluable, noteTrainingRows, scoreTraining, scoreWithLabel } from './evaluation';
import { metricInBrief } from './metric';
import { schemaWithPredictions, withScores } from './predictions';
import { adviseOnRegressor, regressorView } from './regressor-view';

export const evaluateRegressor = defineNode({
  type: 'evaluate-regressor',
  category: 'evaluate',
  title: 'Evaluate regressor',
  help: 'Compares predicted numbers with the true ones: errors, R² and residuals. Every row counts the same, whatever its weight in training.',
  inputs: [MODEL, TABLE],
  outputs: [TABLE],
  params: {},

  summary: () => 'errors and residuals',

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
    const actual = finiteNumbers(label, 'label');
    const metrics = regressionMetrics(actual, scores[0]);
    const figures = { label: label.name, rows: table.rowCount, metrics };
    adviseOnRegressor(figures, context);
    const seenRows = noteTrainingRows(model, table, context);
    const leading = metrics.r2 === null ? 'rmse' : 'r2';
    const output = {
      tables: { table: withScores(model, table, scores) },
      result: { metrics },
      headline: metricInBrief(leading, metrics[leading]),
    };
    if (!context.wantsView) return output;

    const trained = await scoreTraining(model, context);
    const training =
      trained && regressionMetrics(finiteNumbers(trained.label, 'label'), trained.scores[0]);
    return {
      ...output,
      view: regressorView({ ...figures, training, seenRows }, actual, scores[0]),
    };
  },
});
