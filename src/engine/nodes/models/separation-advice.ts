import type { Reporter } from '../../../shared/problems';
import { formatNames } from '../../../shared/wording';
import type { LinearFit } from '../../learn/linear/problem';
import { findPureLevels } from '../../learn/linear/separation';
import type { TrainingSet } from '../../recipe/model/training-set';

const CONSEQUENCE =
  'The predictions are still valid, and a small penalty would stabilise the coefficients.';
const details = {
  fix: { kind: 'set-param', label: 'Add a small penalty', param: 'regParam', value: 0.001 },
} as const;

/** One row on the wrong side would alone cost ln 2. */
function separatesAllRows({ losses }: LinearFit, rows: number): boolean {
  return losses[losses.length - 1] < Math.min(Math.LN2 / rows, losses[0] / 1000);
}

/**
 * Notes where an unpenalised logistic fit has no finite optimum, and returns the slots concerned;
 * the position after the last slot is the intercept.
 */
export function noteSeparation(fit: LinearFit, data: TrainingSet, reporter: Reporter): Set<number> {
  const { slots, sources } = data.features;
  if (separatesAllRows(fit, data.design.rows)) {
    const message =
      'The features separate the classes perfectly, so the coefficients have no best value.';
    reporter.note('separation', `${message} ${CONSEQUENCE}`, details);
    return new Set([...slots.keys(), slots.length]);
  }
  const levels = findPureLevels(data);
  if (levels.length === 0) return new Set();
  const names = levels.map(({ columnSlots, code }) => {
    const source = sources[slots[columnSlots[0]].source];
    return `${source.name}=${source.type === 'index' ? source.levels[code] : code}`;
  });
  const subject = `${formatNames(names)} ${names.length === 1 ? 'holds' : 'each hold'}`;
  const message = `${subject} one class only, so some coefficients have no best value.`;
  reporter.note('separation', `${message} ${CONSEQUENCE}`, details);
  return new Set(
    levels.flatMap(({ slot, columnSlots }) => (slot < 0 ? [...columnSlots, slots.length] : slot)),
  );
}
