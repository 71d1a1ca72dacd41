import { formatNames, pluralize } from '../../shared/wording';
import { isIdentifier, MIN_ROWS_FOR_ADVICE } from '../recipe/advice/suspects';
import { countMissing, getColumnLength, getNumbers, isNumeric } from '../table/columns';
import { pickEvenRows } from '../table/select-rows';
import type { Column, Field, NumericData } from '../table/types';
import { splitAmount } from './amounts';
import { categorize } from './spellings';
import {
  detectNumbers,
  findCells,
  getLevels,
  isBlank,
  parseDate,
  readCell,
  type ScalarColumn,
} from './text-values';
import { countWords } from './words';

export const ROLES = {
  number: 'Number',
  category: 'Category',
  code: 'Number and category',
  text: 'Free text',
  date: 'Date',
  ignore: 'Leave out',
};
export type Role = keyof typeof ROLES;

export interface Guess {
  role: Role;
  /** Why, as a phrase whose subject is the column. */
  reason: string;
}

const NEARLY_ALL = 0.95;
const SAMPLED_VALUES = 300;
/** Up to this many values, "1", "2", "3+" and "none" say more as categories than as numbers. */
const FEW_VALUES = 12;
const MAX_STRAY_WORDS = 8;
const CODE_NAME = /\b(zip|zipcode|postcode|postal|plz|code|sku|fips|naics|store|branch)\b/;
const KEY_NAME = /\b(id|uuid|key|phone)$/;

/** "storeCode" and "store_code" are "store code". */
function toWords(name: string): string {
  return name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/_/g, ' ')
    .toLowerCase();
}

function sampleCells(column: ScalarColumn): string[] {
  const { values } = getLevels(column);
  return pickEvenRows(values.length, SAMPLED_VALUES).map((code) => String(values[code]));
}

/** Undefined unless the cells are values of one kind, apart from a few words or typing errors. */
function findStrays(
  column: ScalarColumn,
  isValue: (cell: string) => boolean,
): ReturnType<typeof findCells> | undefined {
  const sample = sampleCells(column).filter((cell) => !isBlank(cell));
  if (sample.filter(isValue).length * 2 <= sample.length) return undefined;
  const filled = findCells(column, (cell) => !isBlank(cell));
  const strays = findCells(column, (cell) => !isBlank(cell) && !isValue(cell));
  const words = findCells(column, (cell) => !/\d/.test(cell) && !isBlank(cell));
  const unexplained = strays.rows - (words.cells.length <= MAX_STRAY_WORDS ? words.rows : 0);
  return unexplained <= (1 - NEARLY_ALL) * filled.rows ? strays : undefined;
}

function describeStrays({ cells, rows }: ReturnType<typeof findCells>): string {
  return rows === 0 ? '' : `, apart from ${formatNames(cells, 2)} in ${pluralize(rows, 'row')}`;
}

function guessDates(column: ScalarColumn): Guess | undefined {
  const strays = findStrays(column, (cell) => !!(parseDate(cell, 'dmy') ?? parseDate(cell, 'mdy')));
  if (!strays) return undefined;
  return { role: 'date', reason: `holds dates written as text${describeStrays(strays)}` };
}

function guessAmounts(column: ScalarColumn): Guess | undefined {
  const sample = sampleCells(column);
  if (!sample.some(splitAmount)) return undefined;
  // Postcodes and telephone numbers.
  const codes = sample.filter((cell) => /^\s*(0\d+|\+\d[\d ]{6,})\s*$/.test(cell));
  if (codes.length > (sample.length * (1 - NEARLY_ALL)) / 2) return undefined;
  const { format } = detectNumbers(column);
  const strays = findStrays(column, (cell) => !Number.isNaN(readCell(cell, format)));
  if (!strays || format.type !== 'number') return undefined;
  const hasOtherValues =
    strays.rows > getColumnLength(column) * (1 - NEARLY_ALL) ||
    sample.some((cell) => splitAmount(cell)?.isRough);
  if (sample.length <= FEW_VALUES && hasOtherValues) return undefined;
  const [unit] = format.units;
  const kind = unit === '%' ? 'percentages' : unit ? `amounts in ${unit}` : 'numbers';
  return { role: 'number', reason: `holds ${kind} written as text${describeStrays(strays)}` };
}

function guessWords(column: ScalarColumn): Guess {
  const categories = categorize(column).categories.filter(({ key }) => key !== '');
  const rows = categories.reduce((sum, { count }) => sum + count, 0);
  const sample = sampleCells(column);
  const words = sample.reduce((sum, cell) => sum + countWords(cell), 0) / sample.length;
  const isUnique = categories.length >= rows * NEARLY_ALL && rows >= FEW_VALUES;
  const isVaried = categories.length > Math.min(100, rows / 3);
  if (column.type === 'text' && isVaried && words >= (isUnique ? 2.5 : 1.8))
    return {
      role: 'text',
      reason: `has about ${Math.round(words)} words a row, in many combinations`,
    };
  if (isUnique) return { role: 'ignore', reason: 'identifies rows' };
  const spellings = categories.reduce((sum, each) => sum + each.spellings, 0);
  const spelled = spellings > categories.length ? ` in ${pluralize(spellings, 'spelling')}` : '';
  return { role: 'category', reason: `has ${pluralize(categories.length, 'value')}${spelled}` };
}

function guessText(column: ScalarColumn): Guess {
  if (categorize(column).categories.length === 1)
    return { role: 'ignore', reason: 'is the same in every row' };
  if (column.type !== 'text') return guessWords(column);
  const isCode = [CODE_NAME, KEY_NAME].some((name) => name.test(toWords(column.name)));
  return guessDates(column) ?? (isCode ? undefined : guessAmounts(column)) ?? guessWords(column);
}

function guessNumbers(column: Field & NumericData): Guess {
  const values = getNumbers(column);
  if (values.every((value) => Object.is(value, values[0])))
    return { role: 'ignore', reason: 'is the same in every row' };
  if (column.type === 'date' || column.type === 'timestamp')
    return { role: 'date', reason: `holds ${column.type}s` };
  if (column.type === 'boolean') return { role: 'number', reason: 'is true or false' };
  if (column.type === 'number') return { role: 'number', reason: 'holds numbers' };
  const isDay = (value: number): boolean =>
    Number.isNaN(value) || (value > 1e7 && parseDate(String(value), 'dmy') !== undefined);
  if (values.every(isDay)) return { role: 'date', reason: 'holds dates written as numbers' };
  if (values.length >= MIN_ROWS_FOR_ADVICE && isIdentifier(column, values.length))
    return { role: 'ignore', reason: 'identifies rows' };
  const name = toWords(column.name);
  if (KEY_NAME.test(name)) return guessWords(column);
  if (CODE_NAME.test(name) && getLevels(column).values.length > 2)
    return { role: 'code', reason: 'is named like a code' };
  return { role: 'number', reason: 'holds whole numbers' };
}

/** The role that a column's own values suggest. */
export function guessRole(column: Column): Guess {
  if (column.type === 'vector') return { role: 'ignore', reason: 'is a vector already' };
  if (column.role === 'weight') return { role: 'ignore', reason: 'holds class weights' };
  if (column.role === 'row-number') return { role: 'ignore', reason: 'numbers the rows' };
  if (countMissing(column) === getColumnLength(column))
    return { role: 'ignore', reason: 'is empty' };
  return isNumeric(column) ? guessNumbers(column) : guessText(column);
}

/** The roles that a column of this type can have. */
export function listRoles({ type }: Field): Role[] {
  if (type === 'vector') return ['number', 'ignore'];
  if (type === 'text') return Object.keys(ROLES) as Role[];
  if (type === 'index') return ['category', 'ignore'];
  if (type === 'date' || type === 'timestamp') return ['date', 'category', 'ignore'];
  return ['number', 'category', 'code', ...(type === 'integer' ? ['date' as const] : []), 'ignore'];
}

/** The type that Parse text gives a column of dates. */
export function findDateType(column: ScalarColumn): 'date' | 'timestamp' {
  return getLevels(column).values.some((cell) => /\d:\d/.test(String(cell))) ? 'timestamp' : 'date';
}
