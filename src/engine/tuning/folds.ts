import { fail, silentReporter, type Reporter } from '../../shared/problems';
import { pluralize } from '../../shared/wording';
import type { RunContext } from '../kit/definition';
import { cutFolds, type Fold } from '../learn/folds';
import type { Model, ModelSchema } from '../recipe/model/model';
import { Replay } from '../recipe/replay/replay';
import { countMissing, type ScalarData } from '../table/columns';
import { computeLevels } from '../table/levels';
import type { Lineage } from '../table/lineage';
import type { SplitRule } from '../table/split-keys';
import type { Table } from '../table/types';

export interface FoldParams {
  numFolds: number;
  seed: number;
}

/** Compiling adds the rule of the Split above to the parameters. */
export function getSplitRule(params: object): SplitRule {
  return (params as { splitRule?: SplitRule }).splitRule ?? {};
}

export function requireModelLabel({ label }: ModelSchema): Lineage {
  return (
    label ?? fail('wrong-model', 'This model has no label to score against, so it cannot be tuned.')
  );
}

/** Reports on a table that has too few groups or times for the folds that were asked for. */
export function checkFoldCount(
  count: number,
  wanted: number,
  { groupBy, orderBy }: SplitRule,
  reporter: Reporter,
): void {
  if (count === wanted) return;
  const reason = `Rows with the same "${orderBy ?? groupBy}" stay together, as in the Split above`;
  if (count === 0)
    fail('bad-parameter', `${reason}, and the training rows have only one value of it.`);
  reporter.note('fewer-folds', `${reason}, which allows only ${pluralize(count, 'fold')}.`, {
    param: 'numFolds',
  });
}

/** A row without a label is never scored, even if a step would fill one in for training. */
export async function cutTuningFolds(
  top: Table,
  model: Model,
  params: FoldParams,
  context: RunContext,
): Promise<Fold[]> {
  const { numFolds, seed } = params;
  const splitRule = getSplitRule(params);
  const label = (await new Replay(top, { ...context, ...silentReporter }, 'label').column(
    requireModelLabel(model),
  )) as ScalarData;
  const skipped = new Uint8Array(top.rowCount);
  const labelled = top.rowCount - countMissing(label, skipped);
  if (labelled < numFolds)
    fail(
      'bad-parameter',
      `${pluralize(labelled, 'row')} cannot be divided into ${numFolds} folds.`,
      {
        param: 'numFolds',
      },
    );

  const rule = { groupBy: top.split?.group?.name, orderBy: top.split?.time?.name };
  for (const key of ['groupBy', 'orderBy'] as const) {
    if (splitRule[key] === undefined || rule[key] !== undefined) continue;
    context.warn(
      'folds-ignore-split',
      `The folds cannot follow "${splitRule[key]}" as the Split above does, so the scores may be too optimistic. ` +
        'Keep that column in the query between them.',
    );
  }
  const classes = model.task === 'classification' ? computeLevels(label).codes : undefined;
  // With the split's own seed the draws would repeat the ones that chose these rows.
  const folds = cutFolds(top, numFolds, seed + 1, { classes, skipped });
  checkFoldCount(folds.length, numFolds, rule, context);
  return folds;
}
