import { fail } from '../../../shared/problems';
import { countMissing } from '../../table/columns';
import { findFirstForm, getLineage } from '../../table/lineage';
import type { Column } from '../../table/types';
import type { MatchContext, Reading } from './reading';

/** Whether Impute is the only step on the way that rewrote a column of this name. */
function isOnlyImputed(name: string, { model, registry }: MatchContext): boolean {
  return (model?.history ?? [])
    .filter(({ from, added }) => from !== undefined && added.some(([each]) => each === name))
    .every(({ step }) => step === 'append' || registry.get(step).step?.filledRows);
}

/**
 * Training rewrote a column in only some of its appended parts, or in different ways. New files that
 * are appended without those steps then hold it in several forms, and no row says in which.
 */
export function checkAppendedParts({ bindings }: Reading, context: MatchContext): void {
  for (const { column, node, by } of bindings.values()) {
    const [given, wanted] = [getLineage(column), node].map(findFirstForm);
    const isMixed = wanted.kind === 'opaque' && wanted.rewrites === 'some';
    if (by !== 'name' || !isMixed || !given.parts || !context.model?.history) continue;
    if (isOnlyImputed(wanted.name, context) && countMissing(column as Column) === 0) continue;
    fail(
      'rewritten-column',
      `Training rewrote "${wanted.name}" in some parts before ${context.registry.get(wanted.step).title}, and that cannot be replayed on new rows. ` +
        'Put each new part through the same steps before you append it, or rewrite the column after appending in training.',
    );
  }
}
