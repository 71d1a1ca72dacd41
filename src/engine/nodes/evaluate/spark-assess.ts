import { call, code, literal, type Value } from '../../codegen/python';
import type { ReportContext, SparkModel } from '../../kit/spark-translation';
import { assessModel, type Assessment } from '../../recipe/assessment/assessment';
import {
  computeClassBaseline,
  type Baseline,
  type ClassCounts,
} from '../../recipe/assessment/baseline';
import { rankByClass, type Metrics } from '../../recipe/assessment/metric';
import type { Evaluation } from '../../recipe/assessment/uncertainty';
import { classNames } from '../../recipe/model/actual-classes';
import { predictClasses } from '../../recipe/scoring/score';
import { countActualClasses } from './assess';
import type { ClassifierSummary } from './classifier-summary';
import { buildLabelledScores, getLabelName, getOwnScores } from './spark-scoring';

/** Standard errors come from at most about this many scores of each model. */
const MAX_SAMPLED_SCORES = 200_000;

/** The label of each row, and one list for each class or one of predicted numbers. */
export interface PredictionSample {
  actual: (string | number)[];
  scores: number[][];
}

/** Each model's scores for the same rows of the node's table, in the same order. */
export async function fetchPredictionSamples(
  models: SparkModel[],
  context: ReportContext,
): Promise<PredictionSample[]> {
  const table = context.inputs.table();
  const width = Math.max(2, ...models.map((model) => classNames(context.trained(model)).length));
  const share = Math.min(1, MAX_SAMPLED_SCORES / width / (await context.rowCount(table)));
  const scorers = models.map((model) => {
    const scores = buildLabelledScores(context, model, { ...table, variable: code('_rows') });
    return code(`lambda _rows: ${literal(scores)}`);
  });
  const labels = models.map(getLabelName);
  return context.ask(call('sample_predictions', table.variable, share, scorers, labels));
}

/** `figures` are those of all the rows. */
export function buildSampledEvaluation(
  figures: ClassifierSummary | { metrics: Metrics },
  sample: PredictionSample,
  threshold: number,
  rows: number,
): Evaluation {
  const scores = sample.scores.map((values) => Float64Array.from(values));
  const { metrics } = figures;
  if (!('classes' in figures)) {
    const actual = Float64Array.from(sample.actual, Number);
    return { task: 'regression', metrics, rows, actual, predicted: scores[0] };
  }
  const { classes, confusion } = figures;
  const actual = Int32Array.from(sample.actual, (name) => classes.indexOf(String(name)));
  return {
    task: 'classification',
    ...{ metrics, rows, classes, confusion, actual },
    predicted: predictClasses(scores, threshold),
    probabilities: scores,
    rankings: rankByClass(scores, actual),
  };
}

/** `scores` are the model's on all the rows, with the label. */
export async function fetchAssessment(
  model: SparkModel,
  scores: Value,
  evaluation: Evaluation,
  context: ReportContext,
): Promise<Assessment> {
  if (evaluation.rows === 0) return assessModel(evaluation, null);
  const label = getLabelName(model);
  const training = (model.prepared ?? model.training)?.variable;
  if (evaluation.task === 'regression') {
    const found = await context.ask<Omit<Baseline, 'source'>>(
      call('score_mean_baseline', scores, training ?? scores, label),
    );
    return assessModel(evaluation, { source: training ? 'training' : 'evaluated', ...found });
  }
  const baseline = computeClassBaseline(
    classNames(context.trained(model)),
    countActualClasses(evaluation.classes, evaluation.confusion),
    training ? await context.ask<ClassCounts>(call('count_classes', training, label)) : undefined,
  );
  return assessModel(evaluation, baseline);
}

/** For an evaluator, whose metrics are `figures`. */
export async function fetchOwnAssessment(
  figures: ClassifierSummary | { metrics: Metrics },
  context: ReportContext,
): Promise<Assessment> {
  const model = context.inputs.model();
  const [sample] = await fetchPredictionSamples([model], context);
  const rows = await context.rowCount(context.inputs.table());
  const evaluation = buildSampledEvaluation(
    figures,
    sample,
    context.trained(model).threshold,
    rows,
  );
  return fetchAssessment(model, getOwnScores(context), evaluation, context);
}
