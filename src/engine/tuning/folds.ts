import { fail, silentReporter } from '../../shared/problems';
import { pluralize } from '../../shared/wording';
import type { RunContext } from '../kit/definition';
import { drawUniformPerRow, shuffleWithinGroups } from '../learn/draws';
import type { Model, ModelSchema } from '../recipe/model';
import { Replay } from '../recipe/replay';
import { allocateShared } from '../table/buffers';
import { countMissing, type ScalarData } from '../table/columns';
import { computeLevels } from '../table/levels';
import type { Lineage } from '../table/lineage';
import type { Table } from '../table/types';

/** A row without a label is never scored, even if a step would fill one in for training. */
const NO_FOLD = -1;

export function requireModelLabel({ label }: ModelSchema): Lineage {
  return (
    label ?? fail('wrong-model', 'This model has no label to score against, so it cannot be tuned.')
  );
}

/** The fold that validates each row. Rows are assigned class by class, in random order. */
export async function assignFolds(
  top: Table,
  model: Model,
  count: number,
  seed: number,
  context: RunContext,
): Promise<Int32Array> {
  const label = (await new Replay(top, { ...context, ...silentReporter }, 'label').column(
    requireModelLabel(model),
  )) as ScalarData;
  const unlabelled = new Uint8Array(top.rowCount);
  const labelled = top.rowCount - countMissing(label, unlabelled);
  if (labelled < count)
    fail('bad-parameter', `${pluralize(labelled, 'row')} cannot be divided into ${count} folds.`, {
      param: 'numFolds',
    });

  const classes = model.task === 'classification' ? computeLevels(label).codes : undefined;
  const folds = allocateShared(Int32Array, top.rowCount).fill(NO_FOLD);
  let assigned = 0;
  // With the split's own seed the draws would repeat the ones that chose these rows.
  for (const row of shuffleWithinGroups(drawUniformPerRow(top, seed + 1), classes)) {
    if (!unlabelled[row]) folds[row] = assigned++ % count;
  }
  return folds;
}
