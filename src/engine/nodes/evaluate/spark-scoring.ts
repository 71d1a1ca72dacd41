import { assign, call, code, construct, literal, type Value } from '../../codegen/python';
import { buildPrint } from '../../kit/spark-steps';
import type {
  NodeContext,
  ReportContext,
  SparkModel,
  SparkTable,
} from '../../kit/spark-translation';
import type { Ranking } from '../../learn/metrics/ranking';
import type { ClassifierMetrics } from '../../recipe/assessment/metric';
import type { ClassifierSummary } from './classifier-summary';
import { fetchDrift } from './spark-drift';

export const getLabelName = ({ label }: SparkModel): string => label?.name ?? '';

/** The table with the model's predictions, and with the label where steps have to make it. */
export function buildLabelledScores(
  context: NodeContext,
  model: SparkModel,
  table: SparkTable,
): Value {
  const recipe = context.recipe(model, table);
  return recipe.labelled(call('score_rows', recipe.pipeline, table.variable));
}

/** Assigns the node's `scores`, and its table with the prediction columns. */
export function buildScoringStatements(context: NodeContext): string[] {
  const [model, table] = [context.inputs.model(), context.inputs.table()];
  const [recipe, scores] = [context.variable('recipe'), context.variable('scores')];
  const label = /^(prediction$|probability_)/.test(getLabelName(model))
    ? getLabelName(model)
    : undefined;
  return [
    assign(recipe.text, context.recipe(model, table).pipeline),
    `${scores.text} = ${literal(call('score_rows', recipe, table.variable))}.cache()`,
    assign(context.variable().text, construct('with_predictions', { label }, scores)),
  ];
}

/** The node's `scores` with the label. */
export function getOwnScores(context: NodeContext): Value {
  const recipe = context.recipe(context.inputs.model(), context.inputs.table());
  return recipe.labelled(context.variable('scores'));
}

/** Scores the table, and prints what that helper measures. */
export function buildEvaluationStatements(helper: string, context: NodeContext): string[] {
  const metrics = context.variable('metrics');
  return [
    ...buildScoringStatements(context),
    assign(metrics.text, call(helper, getOwnScores(context), getLabelName(context.inputs.model()))),
    buildPrint(metrics),
  ];
}

/** Fails on rows that cannot be scored, and reports those that are unlike the training rows. */
export async function auditRows(context: ReportContext, alwaysWarns: boolean): Promise<void> {
  const [model, table] = [context.inputs.model(), context.inputs.table()];
  const recipe = context.recipe(model, table);
  await context.audit(recipe, table);
  const drift = await fetchDrift(model, table, recipe.supplied, context);
  const isSameSource = recipe.supplied.every(({ by }) => by === 'identity');
  drift.report(isSameSource && !alwaysWarns ? context.note : context.warn);
}

export function auditScoring(_: unknown, context: ReportContext): Promise<void> {
  return auditRows(context, false);
}

/** The same helper's figures on the training rows, for a view to show beside the test's. */
export async function fetchTrainingMetrics<T>(
  helper: string,
  context: ReportContext,
): Promise<T | undefined> {
  const model = context.inputs.model();
  if (!context.wantsView || !model.training) return undefined;
  const scores = buildLabelledScores(context, model, model.training);
  // Steps within Tune's folds may drop rows that the model could not score.
  return context.ask<T>(call(helper, scores, getLabelName(model))).catch(() => undefined);
}

/** A class, a probability rounded up, an actual class, and how many rows have all three. */
export type ScoreBin = [position: number, score: number, actual: string, rows: number];

function buildRanking(bins: ScoreBin[], position: number, name: string): Ranking {
  const ranking = { scores: [] as number[], positives: [] as number[], negatives: [] as number[] };
  for (const [own, score, actual, rows] of bins) {
    if (own !== position) continue;
    if (ranking.scores.at(-1) !== score) {
      ranking.scores.push(score);
      ranking.positives.push(0);
      ranking.negatives.push(0);
    }
    (actual === name ? ranking.positives : ranking.negatives)[ranking.scores.length - 1] += rows;
  }
  return ranking;
}

/** The metrics are exact. The rankings serve only the curves, and are fetched only for a view. */
export async function fetchClassifierSummary(
  scores: Value,
  label: string,
  metrics: ClassifierMetrics,
  context: ReportContext,
): Promise<ClassifierSummary & { bins: ScoreBin[] }> {
  const [classes, confusion] = await context.ask<[string[], number[][]]>(
    call('count_confusion', scores, label),
  );
  const bins = context.wantsView
    ? await context.ask<ScoreBin[]>(call('score_bins', scores, label))
    : [];
  const positions = confusion[0].length === 2 ? [1] : [...confusion[0].keys()];
  const rankings = positions.map((position) => buildRanking(bins, position, classes[position]));
  return { label, classes, confusion, rankings, metrics, bins };
}

/** The label and the prediction of some rows. */
export async function samplePredictions(
  context: ReportContext,
  rows: number,
): Promise<Float64Array[]> {
  const label = code(
    `get_column(${literal(getLabelName(context.inputs.model()))}).cast("double").alias("_label")`,
  );
  const pairs = code(`${literal(getOwnScores(context))}.select(${label.text}, "_prediction")`);
  const { columns } = await context.sample({ columns: [], variable: pairs }, rows);
  return columns.map((column) => ('values' in column ? column.values : new Float64Array(0)));
}
