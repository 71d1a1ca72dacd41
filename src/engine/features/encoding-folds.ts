import { cutFolds } from '../learn/folds';
import { inferTaskFromValues } from '../recipe/model/training-set';
import type { Table } from '../table/types';
import type { EncodingFolds } from './target-statistics';
import { getLevels, type ScalarColumn } from './text-values';

const FOLDS = 5;
/** The Split draws with the seed itself, and cross-validation with the next one. */
const SEED_OFFSET = 2;

/**
 * Folds of the Split's kind: a group is never encoded from its own rows, and after an ordered split
 * a row is encoded from earlier rows only. The earliest rows form one more fold, which nothing informs.
 */
export function assignEncodingFolds(
  table: Table,
  label: ScalarColumn,
  seed: number,
): EncodingFolds {
  const isClass = inferTaskFromValues(label) === 'classification';
  const classes = isClass ? getLevels(label).codes : undefined;
  const folds = cutFolds(table, FOLDS, seed + SEED_OFFSET, { classes });
  const ofRow = new Int32Array(table.rowCount).fill(folds.length);
  folds.forEach(({ validation }, fold) => validation.forEach((row) => (ofRow[row] = fold)));
  const countByFold = (rows: Iterable<number>): Uint32Array => {
    const counts = new Uint32Array(folds.length + 1);
    for (const row of rows) counts[ofRow[row]]++;
    return counts;
  };
  const sizes = countByFold(ofRow.keys());
  const usable = folds.map(({ training }) => countByFold(training));
  return {
    ofRow,
    count: folds.length + 1,
    informs: (source, fold) => usable[fold]?.[source] === sizes[source],
  };
}
