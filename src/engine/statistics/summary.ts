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
import { countDistinct, quantile, sortPresentValues } from './order';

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

function meanAndDeviation(values: Float64Array): Pick<Summary, 'mean' | 'std'> {
  const { mean, std } = computeMoments(values);
  const hasDeviation = values.length > 1 && Number.isFinite(mean);
  return { mean: finiteOrNull(mean), std: hasDeviation ? finiteOrNull(std) : null };
}

function numericSummary(data: NumericData): Summary {
  const values = getNumbers(data);
  const sorted = sortPresentValues(values);
  const count = sorted.length;
  const missing = values.length - count;
  if (count === 0) return { count, missing, distinct: 0, ...NO_STATISTICS };
  const exact = getExactValues(data)
    ?.filter((_, row) => !Number.isNaN(values[row]))
    .sort();
  const type = data.type === 'boolean' ? 'integer' : data.type;
  const ranked = (rank: number): Scalar => scalarAt({ type, values: sorted, exact }, rank);
  const isTime = type === 'date' || type === 'timestamp';
  return {
    count,
    missing,
    distinct: countDistinct(exact ?? sorted),
    ...(isTime ? { mean: null, std: null } : meanAndDeviation(sorted)),
    min: ranked(0),
    median: isTime ? ranked((count - 1) >> 1) : finiteOrNull(quantile(sorted, 0.5)),
    max: ranked(count - 1),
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
