import {
  countMissing,
  getCodes,
  getNumbers,
  isNumeric,
  type ScalarData,
} from '../../table/columns';
import { computeLevels } from '../../table/levels';
import { findColumn, getColumnNames } from '../../table/schema';
import { rowsWhere, takeRows } from '../../table/select-rows';
import type { Field, NumericData, Table } from '../../table/types';
import { inferTaskFromValues } from '../model/training-set';
import { findJointLeak, type NumericColumn } from './joint-leaks';
import { leaksLabel, MIN_ROWS_FOR_ADVICE } from './suspects';

/** One column that gives the label away, or a few that do together, the likeliest culprit first. */
export interface Leak {
  columns: string[];
}

/** Such as a date or a reason of leaving, which only those who left have. */
function leaksByGaps(column: ScalarData, targets: Float64Array, classes?: number): boolean {
  const gaps = new Uint8Array(targets.length);
  return (
    classes === 2 &&
    countMissing(column, gaps) > 0 &&
    leaksLabel(Int32Array.from(gaps), targets, classes)
  );
}

/** Searches raw columns, which may have gaps. Rows without a label are left out. */
export function findLeaks(table: Table, label: string, names = getColumnNames(table)): Leak[] {
  const unlabelled = new Uint8Array(table.rowCount);
  const hasGaps = countMissing(findColumn(table, label), unlabelled) > 0;
  const rows = hasGaps
    ? takeRows(
        table,
        rowsWhere(table.rowCount, (row) => !unlabelled[row]),
      )
    : table;
  if (rows.rowCount < MIN_ROWS_FOR_ADVICE) return [];
  const answer = findColumn(rows, label) as Field & ScalarData;
  const levels =
    inferTaskFromValues(answer) === 'classification' ? computeLevels(answer) : undefined;
  const targets = levels ? Float64Array.from(levels.codes) : getNumbers(answer as NumericData);
  const classes = levels?.values.length;
  const leaks: Leak[] = [];
  const innocent: NumericColumn[] = [];
  for (const column of names.map((name) => findColumn(rows, name))) {
    if (column.name === label || column.type === 'vector') continue;
    const values = isNumeric(column) ? getNumbers(column) : getCodes(column);
    if (leaksLabel(values, targets, classes) || leaksByGaps(column, targets, classes))
      leaks.push({ columns: [column.name] });
    else if (isNumeric(column)) innocent.push(column);
  }
  const joint = findJointLeak(innocent, targets, classes);
  return joint ? [...leaks, { columns: joint.map(({ name }) => name) }] : leaks;
}
