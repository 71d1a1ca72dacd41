import { z } from 'zod';
import { LIMITS } from '../../shared/limits';
import { fail } from '../../shared/problems';
import { pluralize } from '../../shared/wording';
import { cellAt, scalarAt } from '../table/cells';
import { MAX_TABLE_BYTES } from '../table/memory';
import { takeColumnRows } from '../table/select-rows';
import { sortRowIndices } from '../table/sort';
import type { Column, Scalar, Selection, Table, VectorData } from '../table/types';
import { searchRows } from './search';
import { SortOrders } from './sort-orders';

const SHOWN_CHARACTERS = 300;
const SHOWN_SLOTS = 16;

const position = z.number().int().min(0);

export const searchText = z.string().min(1).max(1000);

export const pageWindow = z.object({
  firstRow: position,
  rows: position,
  firstColumn: position,
  columns: position,
  sort: z.object({ column: position, descending: z.boolean() }).optional(),
  /** Only the rows with a cell that contains this text. */
  search: searchText.optional(),
  /** For copying: nothing is cut short, and a vector is the text of all its numbers. */
  whole: z.boolean().optional(),
});

export type PageWindow = z.output<typeof pageWindow>;
export type RowOrder = NonNullable<PageWindow['sort']>;

export type PageCell =
  | Scalar
  | { kind: 'index'; code: number; level: string }
  | { kind: 'long-text'; start: string }
  /** One-hot slots that are 0 are left out. */
  | { kind: 'vector'; slots: [name: string, value: number | null][]; more: boolean };

export interface Page {
  /** Where each row stands in the unsorted table, from 0. */
  positions: number[];
  cells: PageCell[][];
}

const orders = new SortOrders(MAX_TABLE_BYTES / 16);

export function getFoundRows(table: Table, search: string, key: string): Selection {
  return orders.get(JSON.stringify([key, search]), () => searchRows(table, search));
}

/** Undefined where the window shows all rows in their own order. */
function getShownRows(
  table: Table,
  { sort, search }: PageWindow,
  key: string,
): Selection | undefined {
  const found = search === undefined ? undefined : getFoundRows(table, search, key);
  if (!sort) return found;
  const { column, descending } = sort;
  const data = table.columns.at(column);
  if (!data || data.type === 'vector') fail('bad-request', 'Rows cannot be sorted by that column.');
  return orders.get(JSON.stringify([key, search, column, descending]), () => {
    if (!found) return sortRowIndices(table.rowCount, [{ data, descending }]);
    const order = sortRowIndices(found.length, [{ data: takeColumnRows(data, found), descending }]);
    return order.map((i) => found[i]);
  });
}

function previewVector(vector: VectorData, row: number): PageCell {
  const raws = vector.sources.map((source) => scalarAt(source, row));
  const kept = [];
  for (const slot of vector.slots) {
    const raw = raws[slot.source];
    const isOff = slot.level !== undefined && raw !== null && raw !== slot.level;
    if (isOff && slot.offset === slot.center * slot.scale) continue;
    if (kept.push(slot) > SHOWN_SLOTS) break;
  }
  const slots = kept.slice(0, SHOWN_SLOTS);
  const values = cellAt({ ...vector, slots }, row) as (number | null)[];
  return {
    kind: 'vector',
    slots: slots.map(({ name }, i) => [name.slice(0, SHOWN_CHARACTERS), values[i]]),
    more: kept.length > SHOWN_SLOTS,
  };
}

function previewCell(column: Column, row: number): PageCell {
  if (column.type === 'vector') return previewVector(column, row);
  const value = scalarAt(column, row);
  if (column.type === 'index' && typeof value === 'number') {
    return { kind: 'index', code: value, level: column.levels[value].slice(0, SHOWN_CHARACTERS) };
  }
  if (typeof value !== 'string' || value.length <= SHOWN_CHARACTERS) return value;
  return { kind: 'long-text', start: value.slice(0, SHOWN_CHARACTERS) };
}

function wholeCellReader(): (column: Column, row: number) => Scalar {
  let characters = 0;
  return (column, row) => {
    const cell = cellAt(column, row);
    const value = Array.isArray(cell) ? JSON.stringify(cell) : cell;
    if (typeof value === 'string') characters += value.length;
    if (characters <= LIMITS.copiedCharacters) return value;
    fail(
      'too-large',
      `These cells hold more than ${pluralize(LIMITS.copiedCharacters, 'character')}. ` +
        'Select fewer, or write the table to a file with a Save node.',
    );
  };
}

/** A window of a table. `key` names the table, so that its sort orders can be kept. */
export function readPage(table: Table, window: PageWindow, key: string): Page {
  const { firstRow, firstColumn, whole } = window;
  const order = getShownRows(table, window, key);
  const columns = table.columns.slice(firstColumn, firstColumn + window.columns);
  const length = Math.max(0, Math.min(window.rows, (order?.length ?? table.rowCount) - firstRow));
  const size = length * Math.max(1, columns.length);
  if (size > LIMITS.copiedCells) {
    fail(
      'too-large',
      `That is ${pluralize(size, 'cell')}, and the limit is ${pluralize(LIMITS.copiedCells, 'cell')}. ` +
        'Select fewer, or write the table to a file with a Save node.',
    );
  }
  const positions = Array.from({ length }, (_, i) => (order ? order[firstRow + i] : firstRow + i));
  const read = whole ? wholeCellReader() : previewCell;
  return { positions, cells: positions.map((row) => columns.map((column) => read(column, row))) };
}
