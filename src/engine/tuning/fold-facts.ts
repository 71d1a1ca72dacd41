import type { Reporter } from '../../shared/problems';
import { formatNames, pluralize } from '../../shared/wording';
import { computeClassBaseline, type ClassCounts } from '../recipe/assessment/baseline';
import type { MetricName } from '../recipe/assessment/metric';

/** What the labels of a fold say, whatever the model. */
export interface FoldFacts {
  /** The score of the baseline that is learned from its training rows. */
  baseline: number | null;
  /** Classes that only its validation rows have, and that only its training rows have. */
  untrained: string[];
  untested: string[];
}

/** No cell holds this text. */
const NO_CLASS = '\0';

/**
 * Metrics of two classes are those of the positive one. A fold that is left with two of many
 * classes must still average over them, so it gets a third that has no rows.
 */
export function padClasses(names: string[], isMulticlass: boolean): string[] {
  return isMulticlass && names.length === 2 ? [...names, NO_CLASS] : names;
}

export function describeClassFold(
  metric: MetricName,
  modelClasses: string[],
  tested: ClassCounts,
  trained: ClassCounts,
): FoldFacts {
  const listOnlyIn = (own: ClassCounts, other: ClassCounts): string[] =>
    own.map(([name]) => name).filter((name) => !other.some(([each]) => each === name));
  return {
    baseline: computeClassBaseline(modelClasses, tested, trained)?.metrics[metric] ?? null,
    untrained: listOnlyIn(tested, trained),
    untested: tested.length > 0 ? listOnlyIn(trained, tested) : [],
  };
}

export function explainMissingClasses(folds: FoldFacts[], reporter: Reporter): void {
  const describe = (key: 'untrained' | 'untested'): [string, string] | undefined => {
    const names = [...new Set(folds.flatMap((fold) => fold[key]))].sort();
    const count = folds.filter((fold) => fold[key].length > 0).length;
    const where = `${count} of the ${pluralize(folds.length, 'fold')}`;
    return count > 0 ? [formatNames(names), where] : undefined;
  };
  const [untrained, untested] = [describe('untrained'), describe('untested')];
  if (untrained) {
    reporter.warn(
      'class-missing-in-fold',
      `In ${untrained[1]} there is no training row of ${untrained[0]}, so the model cannot predict that, and ` +
        'those rows count as wrong. Merge rare classes, or use regression if the label is a quantity.',
    );
  }
  if (untested) {
    reporter.note(
      'class-missing-in-fold',
      `In ${untested[1]} there is no row of ${untested[0]} to score, so their scores leave that out. ` +
        'Use fewer folds, or merge rare classes.',
    );
  }
}
