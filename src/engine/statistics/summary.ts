import { scalarAt } from '../table/cells';
import {
  countMissing,
  getColumnLength,
  getExactValues,
  getNumbers,
  isNumeric,
} from '../table/columns';
import type { ColumnData, NumericData, Scalar } from '../table/types';
import { countFrequencies } from './frequencies';
import { computeMoments } from './moments';
import { countDistinct, quantile } from './order';
import { countDistinctValues, dropMissing, findMiddleValues } from './selection';

/** Null where the type has no such statistic, or there are too few values for it. */
export interface Summary {
  /** The number of values that are not missing. */
  count: number;
  missing: number;
  distinct: number | null;
  mean: number | null;
  /** The sample standard deviation, which divides by n − 1. */
  std: number | null;
  min: Scalar;
  median: Scalar;
  max: Scalar;
}

const NO_STATISTICS = { mean: null, std: null, min: null, median: null, max: null };

const finiteOrNull = (value: number): number | null => (Number.isFinite(value) ? value : null);

function numericSummary(data: NumericData): Summary {
  const values = getNumbers(data);
  const present = dropMissing(values);
  const count = present.length;
  const missing = values.length - count;
  if (count === 0) return { count, missing, distinct: 0, ...NO_STATISTICS };
  const { mean, std, min, max } = computeMoments(present);
  const middle = findMiddleValues(present);
  const exact = getExactValues(data)
    ?.filter((_, row) => !Number.isNaN(values[row]))
    .sort();
  const ranked: NumericData = {
    type: data.type === 'boolean' ? 'integer' : data.type,
    values: Float64Array.of(min, middle[0], max),
    exact: exact && BigInt64Array.of(exact[0], exact[(count - 1) >> 1], exact[count - 1]),
  };
  const isTime = data.type === 'date' || data.type === 'timestamp';
  const hasMean = !isTime && Number.isFinite(mean);
  return {
    count,
    missing,
    distinct: exact ? countDistinct(exact) : countDistinctValues(present),
    mean: hasMean ? mean : null,
    std: hasMean && count > 1 ? finiteOrNull(std) : null,
    min: scalarAt(ranked, 0),
    median: isTime ? scalarAt(ranked, 1) : finiteOrNull(quantile(middle, 0.5)),
    max: scalarAt(ranked, 2),
  };
}

export function summarizeColumn(data: ColumnData): Summary {
  if (isNumeric(data)) return numericSummary(data);
  const { distinct, missing } =
    data.type === 'vector'
      ? { distinct: null, missing: countMissing(data) }
      : countFrequencies(data, 1);
  return { count: getColumnLength(data) - missing, missing, distinct, ...NO_STATISTICS };
}
