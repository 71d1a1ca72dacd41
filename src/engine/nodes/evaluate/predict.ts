import { Sparkles } from 'lucide';
import { defineNode, MODEL, TABLE } from '../../kit/definition';
import { checkReplayable } from '../../recipe/matching/check-replayable';
import { findHeaderMismatch, withTrainingHeader } from '../../recipe/replay/reread-header';
import { schemaWithPredictions, withPredictions } from '../../recipe/scoring/predictions';
import { auditRows, buildScoringStatements } from './spark-scoring';

export const predict = defineNode({
  type: 'predict',
  category: 'evaluate',
  title: 'Predict',
  help: 'Adds the model’s prediction to each row, and a classifier’s probabilities. The rows may be raw: the model repeats its own preparation.',
  icon: Sparkles,
  keywords: ['score', 'apply', 'inference'],
  inputs: [MODEL, TABLE],
  outputs: [TABLE],
  learns: false,
  inFolds: false,
  params: {},

  summary: () => 'Adds a prediction to each row',

  infer(_, context) {
    const model = context.inputs.model();
    const schema = context.inputs.table();
    // The run reads such a file again, and finds its columns then.
    if (findHeaderMismatch(model, schema))
      return { tables: { table: { columns: [], open: true } } };
    checkReplayable(model.features, schema, context, model);
    return { tables: { table: schemaWithPredictions(model, schema, context) } };
  },

  async run(_, context) {
    const model = context.inputs.model();
    const rows = await withTrainingHeader(model, context.inputs.table(), context);
    const table = await withPredictions(model, rows, context);
    return { tables: { table } };
  },

  spark: {
    statements: (_, context) => buildScoringStatements(context),
    check: (_, context) => auditRows(context, true),
  },
});
