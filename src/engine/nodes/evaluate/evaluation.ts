import { fail, silentReporter, type Reporter } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import type { InferContext, RunContext } from '../../kit/definition';
import { adviseOnOverlap } from '../../recipe/advice/overlap-advice';
import { checkReplayable } from '../../recipe/matching/check-replayable';
import type { ReplayContext } from '../../recipe/model/contracts';
import type { Model, ModelSchema, Task } from '../../recipe/model/model';
import { replayLabel, scoreTable } from '../../recipe/scoring/score';
import type { ScalarData } from '../../table/columns';
import { countSharedRows, repeatsSourceRows } from '../../table/row-ids';
import type { Field, Schema, Table } from '../../table/types';

const WRONG_TASK_MESSAGES: Record<Task, string> = {
  classification: 'This model predicts classes. Link it to Evaluate classifier instead.',
  regression: 'This model predicts numbers. Link it to Evaluate regressor instead.',
  clustering: 'This model finds clusters and has no label. Link it to Evaluate clusters instead.',
};

/** Fails unless the model does one of these tasks and the table has all that it needs. */
export function checkEvaluable(
  model: ModelSchema,
  tasks: Task[],
  schema: Schema,
  context: InferContext,
): void {
  if (model.task && !tasks.includes(model.task))
    fail('wrong-model', WRONG_TASK_MESSAGES[model.task]);
  if (model.label && tasks.every((task) => task === 'clustering')) {
    fail('wrong-model', 'This model predicts a label. Evaluate clusters needs a k-means model.');
  }
  checkReplayable(model.features, schema, context, model);
  if (model.label) checkReplayable(model.label, schema, context, model);
}

export interface Scored {
  scores: Float64Array[];
  label: Field & ScalarData;
}

export async function scoreWithLabel(
  model: Model,
  table: Table,
  context: ReplayContext,
): Promise<Scored> {
  const label = await replayLabel(model, table, context);
  const scores = await scoreTable(model, table, context);
  const broken = scores[0].reduce((count, score) => count + Number(!Number.isFinite(score)), 0);
  if (broken > 0) {
    fail(
      'infinite-values',
      `The model has no finite prediction for ${pluralize(broken, 'row')}. Filter out extreme values.`,
    );
  }
  return { scores, label };
}

/** Scores the training rows, if a view will show them beside the test scores. */
export async function scoreTraining(
  model: Model,
  context: RunContext,
): Promise<Scored | undefined> {
  if (!context.wantsView || !model.training) return undefined;
  return scoreWithLabel(model, model.training, { ...context, ...silentReporter });
}

/** Reports what these rows share with the training rows, and counts those that are the same. */
export function noteTrainingRows(
  model: Model,
  table: Table,
  reporter: Reporter,
  subject = 'The model',
): number {
  const { training } = model;
  if (!training) return 0;
  const seen = countSharedRows(table, training);
  if (seen === 0) {
    adviseOnOverlap(model, training, table, reporter);
    return 0;
  }
  // Scoring the training rows, or all rows, is done on purpose. These look like a fair test.
  const isPartial = seen < table.rowCount && countSharedRows(training, table) < training.rowCount;
  const looksFair = isPartial || (table.split !== undefined && training.split === undefined);
  if (isPartial && table.split && repeatsSourceRows(training))
    adviseOnOverlap(model, training, table, reporter);
  const rows = pluralize(table.rowCount, 'row');
  const part =
    seen === table.rowCount ? `all ${rows}` : `${seen.toLocaleString('en-US')} of the ${rows}`;
  reporter[looksFair ? 'warn' : 'note'](
    'evaluated-on-training-rows',
    `${subject} was trained on ${part} here, so these scores are too optimistic. ` +
      (looksFair
        ? 'Make sure that no row is among both the training rows and the test rows.'
        : 'Link the test output of a Split to see how it does on new rows.'),
  );
  return seen;
}

export function warnNoRows(reporter: Reporter): void {
  reporter.warn('empty-table', 'There are no rows to evaluate, so every metric is undefined.');
}
