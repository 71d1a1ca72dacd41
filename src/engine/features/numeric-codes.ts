import type { NumericData } from '../table/types';
import type { Target } from './target-statistics';
import { getLevels } from './text-values';

const MIN_VALUES = 10;
const MIN_ROWS_PER_VALUE = 4;
const STANDARD_ERRORS = 5;
/** The least share of the label's variance that the jumps must stand for. */
const MIN_EFFECT = 0.01;
/** The least share of the differences between values that remains between neighbours. */
const MIN_ROUGHNESS = 0.3;

function jumps(codes: Int32Array, size: number, { residuals }: Target): boolean {
  const [counts, sums] = [new Float64Array(size), new Float64Array(size)];
  let total = 0;
  codes.forEach((code, row) => {
    if (code < 0 || Number.isNaN(residuals[row])) return;
    counts[code]++;
    sums[code] += residuals[row];
    total += residuals[row] ** 2;
  });
  let [rows, between, adjacent] = [0, 0, 0];
  counts.forEach((count, code) => {
    rows += count;
    between += sums[code] ** 2 / count || 0;
    const step = sums[code] / count - sums[code - 1] / counts[code - 1];
    adjacent += step ** 2 / (1 / count + 1 / counts[code - 1]) || 0;
  });
  const noise = ((total - between) / (rows - size)) * (size - 1);
  const excess = adjacent - noise;
  return (
    excess > noise * STANDARD_ERRORS * Math.sqrt(3 / size) &&
    excess > MIN_EFFECT * total &&
    excess > MIN_ROUGHNESS * (between - noise)
  );
}

/** Whether the label jumps between neighbouring values, as it does between shops 17 and 18. */
export function behavesLikeCode(column: NumericData, targets: Target[]): boolean {
  const { codes, values } = getLevels(column);
  if (values.length < MIN_VALUES || values.length * MIN_ROWS_PER_VALUE > codes.length) return false;
  return targets.some((target) => jumps(codes, values.length, target));
}
