import { z } from 'zod';
import { fail, silentReporter } from '../../shared/problems';
import { findDateType, guessRole, ROLES, type Guess } from '../features/roles';
import { categorize } from '../features/spellings';
import {
  detectDates,
  detectNumbers,
  getLevels,
  readColumn,
  type ScalarColumn,
} from '../features/text-values';
import { findGroupColumn } from '../recipe/advice/groups';
import {
  classLevels,
  finiteNumbers,
  inferTaskFromValues,
  MAX_INTEGER_CLASSES,
} from '../recipe/model/training-set';
import { scalarAt } from '../table/cells';
import { countMissing } from '../table/columns';
import { DISCRETE_TYPES, findColumn, withColumns } from '../table/schema';
import { rowsWhere, takeRows } from '../table/select-rows';
import type { Column, ColumnType, Table, ValueType } from '../table/types';
import { defineQuestion, type Subject } from './question';

const SAMPLES = 3;
const SAMPLED_ROWS = 200;
const MAX_SAMPLE_LENGTH = 40;
const MIN_PERIODS = 4;
const PERIOD_NAME = /(^|[^a-z])(year|period)$/i;

export interface StarterColumn extends Guess {
  name: string;
  type: ColumnType;
  roleName: string;
  samples: string[];
}

/** What to predict, and what the Split must respect. */
export const goalSchema = z.object({
  label: z.string(),
  group: z.string().optional(),
  time: z.string().optional(),
});
export type Goal = z.infer<typeof goalSchema>;

export interface Assessment {
  task: 'classification' | 'regression';
  /** The columns that Parse text must read before the split. */
  parsed: Record<string, ValueType>;
  /** Of the label and the time, those with gaps, and the number of rows that have one. */
  incomplete: { columns: string[]; rows: number };
  columnCount: number;
  /** A column that seems to identify people or things with several rows. */
  likelyGroup?: string;
  /** The columns that could order the rows in time. */
  likelyTimes: string[];
}

function getTable({ output }: Subject): Table {
  return output.tables?.table ?? { columns: [], rowCount: 0 };
}

function describeColumn(column: Column, rowCount: number): StarterColumn {
  const samples = new Set<string>();
  for (let row = 0; row < Math.min(rowCount, SAMPLED_ROWS) && samples.size < SAMPLES; row++) {
    const cell = column.type === 'vector' ? null : scalarAt(column, row);
    if (cell !== null) samples.add(String(cell).slice(0, MAX_SAMPLE_LENGTH).toWellFormed());
  }
  const guess = guessRole(column);
  const { name, type } = column;
  return { name, type, ...guess, roleName: ROLES[guess.role], samples: [...samples] };
}

function findLabelType(label: ScalarColumn): ValueType | undefined {
  if (label.type !== 'text') return undefined;
  const { values } = getLevels(label);
  if (guessRole(label).role === 'number' && values.length > MAX_INTEGER_CLASSES) return 'number';
  const named = categorize(label).categories.filter(({ key }) => key !== '');
  return named.length < values.length ? 'text' : undefined;
}

function findTimeType(time: ScalarColumn): ValueType | undefined {
  return time.type === 'text' && guessRole(time).role === 'date' ? findDateType(time) : undefined;
}

/** The column as Parse text will give it. */
function parseColumn(column: ScalarColumn, type: ValueType | undefined): ScalarColumn {
  const { name } = column;
  if (type === undefined) return column;
  if (type === 'text') {
    const { categories, codes } = categorize(column);
    const levels = categories.map((category) => category.name);
    const blank = categories.findIndex(({ key }) => key === '');
    return {
      name,
      type: 'index',
      levels,
      codes: codes.map((code) => (code === blank ? -1 : code)),
    };
  }
  const isDate = type === 'date' || type === 'timestamp';
  const { format } = isDate ? detectDates(column, type) : detectNumbers(column);
  return { name, ...readColumn(column, format, [], silentReporter) };
}

function couldBeTime(column: Column): boolean {
  if (column.type === 'vector') return false;
  const isPeriod = column.type === 'integer' && PERIOD_NAME.test(column.name);
  return (
    (isPeriod || guessRole(column).role === 'date') &&
    getLevels(column).values.length >= MIN_PERIODS
  );
}

function assess(table: Table, { label: name, group, time }: Goal): Assessment {
  const find = (column: string): ScalarColumn =>
    findColumn(table, column, { types: DISCRETE_TYPES }) as ScalarColumn;
  if (group !== undefined) find(group);
  if (name === group || name === time)
    fail('bad-parameter', `"${name}" is the column to predict, so the rows cannot be split by it.`);
  const types = new Map([[name, findLabelType(find(name))]]);
  if (time !== undefined) types.set(time, findTimeType(find(time)));
  const needed = [...types].map(([column, type]) => parseColumn(find(column), type));

  const marks = new Uint8Array(table.rowCount);
  const columns = needed
    .filter((column) => countMissing(column, marks) > 0)
    .map((each) => each.name);
  const kept = rowsWhere(table.rowCount, (row) => marks[row] === 0);
  if (kept.length === 0) fail('empty-table', `No row has a value in "${columns[0] ?? name}".`);
  const complete = takeRows(withColumns(table, needed), kept);
  const label = findColumn(complete, name) as ScalarColumn;
  const isClassifier = inferTaskFromValues(label) === 'classification';
  // Both fail on a label that no model can learn, before anything is built.
  if (isClassifier) classLevels(label);
  else finiteNumbers(label, 'label');
  return {
    task: isClassifier ? 'classification' : 'regression',
    parsed: Object.fromEntries(
      [...types].flatMap(([column, type]) => (type ? [[column, type]] : [])),
    ),
    incomplete: { columns, rows: table.rowCount - kept.length },
    columnCount: table.columns.length,
    likelyGroup: group === undefined ? findGroupColumn(complete, name) : undefined,
    likelyTimes: table.columns
      .filter((column) => column.name !== name && couldBeTime(column))
      .map((column) => column.name),
  };
}

export const starterQuestions = {
  /** Sample values and a guessed role for each column of a loaded table. */
  columnRoles: defineQuestion({
    args: z.null(),
    answer(_, subject) {
      const { columns, rowCount } = getTable(subject);
      return columns.map((column) => describeColumn(column, rowCount));
    },
  }),
  /** What a pipeline needs in order to predict a column of a loaded table. */
  assess: defineQuestion({
    args: goalSchema,
    answer: (goal, subject) => assess(getTable(subject), goal),
  }),
};
