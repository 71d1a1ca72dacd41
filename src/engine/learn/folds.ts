import { getCodes } from '../table/columns';
import { rowsWhere } from '../table/select-rows';
import type { Selection, Table } from '../table/types';
import { drawUniformPerRow } from './draws';
import {
  drawPerUnit,
  findMidpoints,
  findTimeUnits,
  findUnits,
  findUnitStrata,
  sortUnits,
} from './units';

/** Ascending positions in the table. */
export interface Fold {
  training: Selection;
  validation: Selection;
}

export interface FoldOptions {
  /** Each row's class, as a whole number. Folds that are not ordered keep their balance. */
  classes?: ArrayLike<number>;
  /** 1 for the rows that are never validated. */
  skipped?: Uint8Array;
}

/** Each row's part, or -1, and the number of parts. */
interface Parts {
  byRow: Int32Array;
  count: number;
}

/** Deals the groups to the folds in turn: class by class, large ones first, else at random. */
function dealGroups(table: Table, count: number, seed: number, options: FoldOptions): Parts {
  const group = table.split?.group;
  const units = findUnits(table.rowCount, group && getCodes(group), options.skipped);
  const order = sortUnits(
    ...(options.classes ? [findUnitStrata(units, options.classes)] : []),
    Float64Array.from(units.sizes, (size) => -size),
    drawPerUnit(units, drawUniformPerRow(table, seed)),
  );
  const folds = new Int32Array(order.length);
  order.forEach((unit, rank) => (folds[unit] = rank % count));
  const byRow = units.codes.map((unit) => (unit < 0 ? -1 : folds[unit]));
  return { byRow, count: Math.min(count, order.length) };
}

/** Periods with about equally many rows, which never cut within one time. */
function cutPeriods(table: Table, times: Int32Array, count: number, skipped?: Uint8Array): Parts {
  const group = table.split?.group;
  const { units, order } = findTimeUnits(times, group && getCodes(group), skipped);
  const total = units.sizes.reduce((sum, size) => sum + size, 0);
  const midpoints = findMidpoints(units, order);
  const periods = new Int32Array(order.length);
  let [last, used] = [-1, 0];
  order.forEach((unit, rank) => {
    const period = order.length <= count ? rank : Math.floor((midpoints[unit] * count) / total);
    if (period !== last) used++;
    last = period;
    periods[unit] = used - 1;
  });
  return { byRow: units.codes.map((unit) => (unit < 0 ? -1 : periods[unit])), count: used };
}

/**
 * Cuts a table into folds of the kind of the Split that it left. A group stays in one fold. After
 * an ordered split each fold trains on the earlier rows only, so the earliest are never validated.
 * Few rows, groups or times give fewer folds than `count`, and a single one gives none.
 */
export function cutFolds(
  table: Table,
  count: number,
  seed: number,
  options: FoldOptions = {},
): Fold[] {
  const { time, group } = table.split ?? {};
  const parts = time
    ? cutPeriods(table, getCodes(time), count + 1, options.skipped)
    : dealGroups(table, count, seed, options);
  if (parts.count < 2) return [];
  const select = (keep: (part: number) => boolean): Selection =>
    rowsWhere(table.rowCount, (row) => keep(parts.byRow[row]));
  // A skipped row could belong to the validated group or period.
  const lowest = time || group ? 0 : -1;
  return Array.from({ length: parts.count }, (_, fold) => fold)
    .slice(time ? 1 : 0)
    .map((fold) => ({
      training: select((part) => part >= lowest && (time ? part < fold : part !== fold)),
      validation: select((part) => part === fold),
    }));
}
