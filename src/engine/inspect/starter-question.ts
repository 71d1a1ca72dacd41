import { z } from 'zod';
import { pluralize } from '../../shared/wording';
import {
  isIdentifier,
  leaksLabel,
  MIN_ROWS_FOR_ADVICE,
  readSourceValues,
} from '../recipe/suspects';
import { classLevels, finiteNumbers, inferTaskFromValues } from '../recipe/training-set';
import { computeMoments } from '../statistics/moments';
import { countMissing, isNumeric, type ScalarData } from '../table/columns';
import { computeLevels } from '../table/levels';
import { DISCRETE_TYPES, findColumn } from '../table/schema';
import { rowsWhere, takeRows } from '../table/select-rows';
import type { Column, ColumnType, Field, SlotSource, Table } from '../table/types';
import { defineQuestion } from './question';

const MAX_CATEGORIES = 500;
const MIN_ROWS_PER_CATEGORY = 5;

export interface Assessment {
  task: 'classification' | 'regression';
  missingLabels: number;
  /** The standard deviation of a label for regression. */
  spread: number;
  usable: { name: string; type: ColumnType }[];
  leftOut: { name: string; reason: string }[];
}

interface Goal {
  name: string;
  targets: Float64Array;
  classes?: number;
}

function findReasonToExclude(column: Column, { name, targets, classes }: Goal): string | undefined {
  if (column.type === 'vector') return undefined;
  const rows = targets.length;
  const { codes, values, missing } = computeLevels(column);
  if (values.length === 0) return 'is empty';
  if (values.length === 1 && (missing === 0 || isNumeric(column)))
    return 'is the same in every row';
  if (values.includes('Infinity') || values.includes('-Infinity')) return 'has infinite values';
  const source: SlotSource = isNumeric(column)
    ? column
    : { name: column.name, type: 'index', codes, levels: values.map(String) };
  if (rows < MIN_ROWS_FOR_ADVICE)
    return source.type === 'index' && values.length === rows ? 'identifies rows' : undefined;
  if (isIdentifier(source, rows)) return 'identifies rows';
  if (leaksLabel(readSourceValues(source), targets, classes))
    return `predicts "${name}" almost perfectly`;
  const isTooVaried = values.length > Math.min(MAX_CATEGORIES, rows / MIN_ROWS_PER_CATEGORY);
  return source.type === 'index' && isTooVaried
    ? `has ${pluralize(values.length, 'distinct value')}, which is too many`
    : undefined;
}

function assess(table: Table, name: string): Assessment {
  const marks = new Uint8Array(table.rowCount);
  const missingLabels = countMissing(findColumn(table, name, { types: DISCRETE_TYPES }), marks);
  const labelled = takeRows(
    table,
    rowsWhere(table.rowCount, (row) => marks[row] === 0),
  );
  const label = findColumn(labelled, name) as Field & ScalarData;
  const levels = inferTaskFromValues(label) === 'classification' ? classLevels(label) : undefined;
  const targets = levels ? Float64Array.from(levels.codes) : finiteNumbers(label, 'label');
  const goal = { name, targets, classes: levels?.values.length };
  const verdicts = labelled.columns
    .filter((column) => column.name !== name)
    .map((column) => ({ column, reason: findReasonToExclude(column, goal) }));
  return {
    task: levels ? 'classification' : 'regression',
    missingLabels,
    spread: computeMoments(targets).std,
    usable: verdicts.flatMap(({ column, reason }) =>
      reason ? [] : [{ name: column.name, type: column.type }],
    ),
    leftOut: verdicts.flatMap(({ column, reason }) =>
      reason ? [{ name: column.name, reason }] : [],
    ),
  };
}

export const starterQuestions = {
  /** Which columns of a loaded table are suitable for predicting `label`. */
  assess: defineQuestion({
    args: z.object({ label: z.string() }),
    answer: ({ label }, { output }) =>
      assess(output.tables?.table ?? { columns: [], rowCount: 0 }, label),
  }),
};
