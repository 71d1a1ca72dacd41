import type { Json } from '../../shared/json';
import type { NodeSketch } from '../../shared/problems';
import { isNumeric } from '../table/columns';
import { findColumn } from '../table/schema';
import type { Table } from '../table/types';
import type { Decision } from './decisions';
import { findDateType, type Role } from './roles';
import { categorize } from './spellings';
import type { ScalarColumn } from './text-values';

const MAX_ONE_HOT_VALUES = 250;
const TARGET_ENCODE_ABOVE = 12;
/** The most cells that the words of all text columns may fill: 400 MB. */
const WORD_CELLS = 50e6;
const WORD_RANGE = [20, 200];
const ROWS_PER_WORD = 10;
/** Below this many rows, a value that occurs twice keeps its slot. */
const SMALL_TABLE = 200;
/** From this many rows on, a model can afford the parts of a date that only matter in combination. */
const LARGE_TABLE = 10_000;

/** Reads the columns whose role needs another type. */
export function planParsing(
  table: Table,
  decisions: Decision[],
  formats: Record<string, string>,
): NodeSketch[] {
  const types = decisions.flatMap(({ name, role }) => {
    const column = findColumn(table, name);
    if (role === 'date' && (column.type === 'text' || column.type === 'integer'))
      return [[name, findDateType(column)]];
    return column.type === 'text' && (role === 'number' || role === 'code')
      ? [[name, 'number']]
      : [];
  });
  if (types.length === 0) return [];
  return [{ type: 'parse-text', params: { types: Object.fromEntries(types), formats } }];
}

/** The steps that turn the parsed columns into vectors. */
export function planEncoding(
  table: Table,
  decisions: Decision[],
  label: string | undefined,
  seed: number,
): NodeSketch[] {
  const find = (...roles: Role[]): ScalarColumn[] =>
    decisions
      .filter(({ role }) => roles.includes(role))
      .map(({ name }) => findColumn(table, name))
      .filter((column) => column.type !== 'vector');
  const countValues = (column: ScalarColumn): number => categorize(column).categories.length;
  const [categories, texts] = [find('category', 'code'), find('text')];
  const codes = new Set(find('code'));
  const oneHot = categories.filter(
    (column) =>
      !label ||
      countValues(column) <= (codes.has(column) ? TARGET_ENCODE_ABOVE : MAX_ONE_HOT_VALUES),
  );
  const targetEncoded = [
    ...categories.filter((column) => countValues(column) > TARGET_ENCODE_ABOVE),
    // Text that repeats, such as a product's name, is a category too.
    ...texts.filter((column) => countValues(column) * 2 <= table.rowCount),
  ];
  const wanted = Math.min(
    table.rowCount / ROWS_PER_WORD,
    WORD_CELLS / table.rowCount / texts.length,
  );
  const maxWords = Math.round(Math.max(WORD_RANGE[0], Math.min(WORD_RANGE[1], wanted)));
  const supervised: Record<string, Json> = label === undefined ? {} : { label, seed };

  const steps: [string, ScalarColumn[], Record<string, Json>][] = [
    ['number-features', find('number', 'code').filter(isNumeric), {}],
    [
      'date-features',
      find('date'),
      label !== undefined && table.rowCount < LARGE_TABLE ? { label } : {},
    ],
    ['category-features', oneHot, table.rowCount < SMALL_TABLE ? { minRows: 2 } : {}],
    ['target-encode', label === undefined ? [] : targetEncoded, supervised],
    ['text-features', texts, { maxWords, normalize: false, ...supervised }],
  ];
  return steps
    .filter(([, columns]) => columns.length > 0)
    .map(([type, columns, params]) => ({
      type,
      params: { columns: columns.map(({ name }) => name), ...params },
    }));
}
