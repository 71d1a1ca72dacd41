import { drawUniformPerRow, rankWithinGroups } from '../../learn/draws';
import {
  drawPerUnit,
  findMidpoints,
  findTimeUnits,
  findUnits,
  findUnitStrata,
  sortUnits,
  type Units,
} from '../../learn/units';
import { MAX_INTEGER_CLASSES } from '../../recipe/model/training-set';
import { isNumeric, type ScalarData } from '../../table/columns';
import { computeLevels, recode } from '../../table/levels';
import type { Table } from '../../table/types';

export type IsTraining = (row: number) => boolean;

// The Python helpers state these too.
const MAX_BINS = 10;
const ROWS_PER_STRATUM = 10;

export function splitAtRandom(table: Table, ratio: number, seed: number): IsTraining {
  const draws = drawUniformPerRow(table, seed);
  // PySpark divides each weight by their sum, which in doubles need not be 1.
  const bound = ratio / (ratio + (1 - ratio));
  return (row) => draws[row] < bound;
}

/** Cuts between two units, as near to the ratio as it can. Each side gets one, if there are two. */
function cutUnits(units: Units, order: Uint32Array, ratio: number): IsTraining {
  const total = units.codes.length;
  const target = Math.round(total * ratio);
  const isTraining = findMidpoints(units, order).map((midpoint) => Number(midpoint <= target));
  if (target < total) isTraining[order[order.length - 1]] = 0;
  if (target > 0) isTraining[order[0]] = 1;
  return (row) => isTraining[units.codes[row]] === 1;
}

export function splitInOrder(times: Int32Array, ratio: number, groups?: Int32Array): IsTraining {
  const { units, order } = findTimeUnits(times, groups);
  return cutUnits(units, order, ratio);
}

/** Each row's value, or for a quantity, whose values seldom repeat, its quantile. Missing is -1. */
export function findStrata(data: ScalarData): Int32Array {
  const { codes, counts, missing } = computeLevels(data);
  const present = codes.length - missing;
  const isQuantity =
    isNumeric(data) && counts.length > Math.max(MAX_INTEGER_CLASSES, present / ROWS_PER_STRATUM);
  if (!isQuantity) return codes;
  const binCount = Math.max(2, Math.min(MAX_BINS, Math.floor(present / ROWS_PER_STRATUM)));
  let before = 0;
  const bins = counts.map((count) => {
    const bin = Math.floor((before * binCount) / present);
    before += count;
    return bin;
  });
  return recode(codes, bins, -1);
}

/**
 * Spreads each stratum's units from 0 to 1 in random order, and cuts all strata at one point. A
 * random offset for each stratum gives the rows of a small one the same chance as any other.
 */
function splitUnits(
  units: Units,
  draws: Float64Array,
  ratio: number,
  strata?: Int32Array,
): IsTraining {
  const unitDraws = drawPerUnit(units, draws);
  if (!strata) return cutUnits(units, sortUnits(unitDraws), ratio);
  const { sizes } = units;
  const keys = Int32Array.from(findUnitStrata(units, strata), (stratum) => stratum + 1);
  const byStratum = findUnits(sizes.length, keys);
  const offsets = drawPerUnit(byStratum, unitDraws);
  const filled = new Float64Array(offsets.length);
  const positions = new Float64Array(sizes.length);
  for (const unit of sortUnits(unitDraws)) {
    const stratum = byStratum.codes[unit];
    positions[unit] = filled[stratum] + offsets[stratum] * sizes[unit];
    filled[stratum] += sizes[unit];
  }
  const shares = positions.map((position, unit) => position / filled[byStratum.codes[unit]]);
  return cutUnits(units, sortUnits(shares), ratio);
}

export function splitGroups(
  table: Table,
  groups: Int32Array,
  ratio: number,
  seed: number,
  strata?: Int32Array,
): IsTraining {
  const units = findUnits(table.rowCount, groups);
  return splitUnits(units, drawUniformPerRow(table, seed), ratio, strata);
}

/** Whether a count of training rows is nearer to the ratio than a plain split usually comes. */
function keepsRatio(count: number, total: number, ratio: number): boolean {
  const target = Math.round(total * ratio);
  if (count === 0 || count === total) return count === target;
  return Math.abs(count - target) <= Math.max(1, Math.sqrt(Math.min(target, total - target)) / 2);
}

/** Rounds each stratum's share by itself, unless many small strata would add up their errors. */
export function splitStratified(
  table: Table,
  strata: Int32Array,
  ratio: number,
  seed: number,
): IsTraining {
  const { rowCount } = table;
  const draws = drawUniformPerRow(table, seed);
  const { codes, sizes } = findUnits(
    rowCount,
    strata.map((stratum) => stratum + 1),
  );
  const quotas = sizes.map((size) => Math.round(size * ratio));
  const count = quotas.reduce((sum, quota) => sum + quota, 0);
  if (!keepsRatio(count, rowCount, ratio))
    return splitUnits(findUnits(rowCount), draws, ratio, strata);
  const ranks = rankWithinGroups(draws, strata);
  return (row) => ranks[row] < quotas[codes[row]];
}
