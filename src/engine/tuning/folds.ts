import { fail, silentReporter } from '../../shared/problems';
import { counted } from '../../shared/wording';
import type { RunContext } from '../kit/definition';
import { drawsOf, shuffledWithinGroups } from '../learn/draws';
import type { Model, ModelSchema } from '../recipe/model';
import { Replay } from '../recipe/replay';
import { shared } from '../table/buffers';
import { countMissing, type ScalarData } from '../table/columns';
import { levelsOf } from '../table/levels';
import type { Lineage } from '../table/lineage';
import type { Table } from '../table/types';

/** A row without a label is never scored, even if a step would fill one in for training. */
const NO_FOLD = -1;

export function labelOf({ label }: ModelSchema): Lineage {
  return (
    label ?? fail('wrong-model', 'This model has no label to score against, so it cannot be tuned.')
  );
}

/** The fold that validates each row. Rows are assigned class by class, in random order. */
export async function foldsOf(
  top: Table,
  model: Model,
  count: number,
  seed: number,
  context: RunContext,
): Promise<Int32Array> {
  const label = (await new Replay(top, { ...context, ...silentReporter }, 'label').column(
    labelOf(model),
  )) as ScalarData;
  const unlabelled = new Uint8Array(top.rowCount);
  const labelled = top.rowCount - countMissing(label, unlabelled);
  if (labelled < count)
    fail('bad-parameter', `${counted(labelled, 'row')} cannot be divided into ${count} folds.`, {
      param: 'numFolds',
    });

  const classes = model.task === 'classification' ? levelsOf(label).codes : undefined;
  const folds = shared(Int32Array, top.rowCount).fill(NO_FOLD);
  let assigned = 0;
  // With the split's own seed the draws would repeat the ones that chose these rows.
  for (const row of shuffledWithinGroups(drawsOf(top, seed + 1), classes)) {
    if (!unlabelled[row]) folds[row] = assigned++ % count;
  }
  return folds;
}
