import { scalarAt } from '../table/cells';
import { countMissing, exactOf, isNumeric, lengthOf, numbersOf } from '../table/columns';
import type { ColumnData, NumericData, Scalar } from '../table/types';
import { frequenciesOf } from './frequencies';
import { countDistinct, quantile, sortedValues } from './order';

/** Null where the type has no such figure, or there are too few values for it. */
export interface Summary {
  /** Of the values that are not missing. */
  count: number;
  missing: number;
  distinct: number | null;
  mean: number | null;
  /** Of a sample: divided by n − 1. */
  std: number | null;
  min: Scalar;
  median: Scalar;
  max: Scalar;
}

const NO_FIGURES = { mean: null, std: null, min: null, median: null, max: null };

const finite = (value: number): number | null => (Number.isFinite(value) ? value : null);

/** The second pass also corrects the mean for what the first one rounded away. */
function momentsOf(values: Float64Array): Pick<Summary, 'mean' | 'std'> {
  const { length } = values;
  let sum = 0;
  for (let i = 0; i < length; i++) sum += values[i];
  const guess = sum / length;
  let drift = 0;
  let squares = 0;
  for (let i = 0; i < length; i++) {
    drift += values[i] - guess;
    squares += (values[i] - guess) ** 2;
  }
  const variance = Math.max(0, squares - drift ** 2 / length) / (length - 1);
  const isSumExact = Number.isSafeInteger(sum);
  return {
    mean: finite(isSumExact ? guess : guess + drift / length),
    std: finite(Math.sqrt(variance)),
  };
}

function numericSummary(data: NumericData): Summary {
  const values = numbersOf(data);
  const sorted = sortedValues(values);
  const count = sorted.length;
  const missing = values.length - count;
  if (count === 0) return { count, missing, distinct: 0, ...NO_FIGURES };
  const exact = exactOf(data)
    ?.filter((_, row) => !Number.isNaN(values[row]))
    .sort();
  const type = data.type === 'boolean' ? 'integer' : data.type;
  const ranked = (rank: number): Scalar => scalarAt({ type, values: sorted, exact }, rank);
  const isTime = type === 'date' || type === 'timestamp';
  return {
    count,
    missing,
    distinct: countDistinct(exact ?? sorted),
    ...(isTime ? { mean: null, std: null } : momentsOf(sorted)),
    min: ranked(0),
    median: isTime ? ranked((count - 1) >> 1) : finite(quantile(sorted, 0.5)),
    max: ranked(count - 1),
  };
}

export function summaryOf(data: ColumnData): Summary {
  if (isNumeric(data)) return numericSummary(data);
  const { distinct, missing } =
    data.type === 'vector'
      ? { distinct: null, missing: countMissing(data) }
      : frequenciesOf(data, 1);
  return { count: lengthOf(data) - missing, missing, distinct, ...NO_FIGURES };
}
