import type { Levels } from '../table/levels';
import type { NumericData } from '../table/types';
import { computeVariance, type Target } from './target-statistics';
import { getLevels } from './text-values';

const MIN_VALUES = 10;
const MIN_ROWS_PER_VALUE = 4;
const STANDARD_ERRORS = 5;
/** The least share of the label's variance that the jumps must stand for. */
const MIN_EFFECT = 0.01;
/** The least share of the differences between values that remains between neighbours. */
const MIN_ROUGHNESS = 0.5;
/** In standard deviations. One extreme label must not pass for a jump. */
const MAX_RESIDUAL = 3;

function jumps({ codes, counts }: Levels, target: Target): boolean {
  const limit = MAX_RESIDUAL * Math.sqrt(computeVariance(target));
  const groups = counts.map(() => ({ rows: 0, sum: 0, squares: 0 }));
  codes.forEach((code, row) => {
    const residual = Math.max(-limit, Math.min(limit, target.residuals[row]));
    if (code < 0 || Number.isNaN(residual)) return;
    groups[code].rows++;
    groups[code].sum += residual;
    groups[code].squares += residual ** 2;
  });
  const common = groups.filter(({ rows }) => rows >= MIN_ROWS_PER_VALUE);
  const size = common.length;
  if (size < MIN_VALUES) return false;
  let [rows, total, between, adjacent] = [0, 0, 0, 0];
  common.forEach((group, i) => {
    rows += group.rows;
    total += group.squares;
    between += group.sum ** 2 / group.rows;
    const last = common[i - 1] ?? group;
    adjacent +=
      (group.sum / group.rows - last.sum / last.rows) ** 2 / (1 / group.rows + 1 / last.rows);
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
  const levels = getLevels(column);
  return targets.some((target) => jumps(levels, target));
}
