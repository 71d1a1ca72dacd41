import { defineNode, MODEL, TABLE } from '../definition';
import { adviseOnClassifier, classifierResult, summariseClassifier } from './classifier-summary';
import { classifierView, detailsOf } from './classifier-view';
import { checkEvaluable, noteTrainingRows, scoreTraining, scoreWithLabel } from './evaluation';
import { leadingMetric, metricInBrief, type Metrics } from './metric';
import { schemaWithPredictions, withScores } from './predictions';

export const evaluateClassifier = defineNode({
  type: 'evaluate-classifier',
  category: 'evaluate',
  title: 'Evaluate classifier',
  help: 'Compares predicted classes with the true ones: confusion matrix, metrics and curves. Every row counts the same, whatever its weight in training.',
  inputs: [MODEL, TABLE],
  outputs: [TABLE],
  params: {},

  summary: () => 'confusion matrix and curves',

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
    adviseOnClassifier(summary, context);
    const seenRows = noteTrainingRows(model, table, context);
    const leading = summary.metrics.areaUnderROC === null ? 'accuracy' : leadingMetric(model);
    const output = {
      tables: { table: withScores(model, table, scores) },
      result: classifierResult(summary, model.classes?.values ?? []),
      headline: metricInBrief(leading, (summary.metrics as Metrics)[leading]),
    };
    if (!context.wantsView) return output;

    const details = detailsOf(model, scored, summary, await scoreTraining(model, context));
    return { ...output, view: classifierView(summary, { ...details, seenRows }) };
  },
});
