import { allocateShared } from './buffers';
import type { ColumnData, Selection, Table } from './types';

type Compose = (earlier: Selection | undefined) => Selection;

/** Columns that shared a selection share the composed one too. */
function createComposer(rows: Selection): Compose {
  const composed = new Map<Selection, Selection>();
  return (earlier) => {
    if (!earlier) return rows;
    let result = composed.get(earlier);
    if (!result) {
      result = allocateShared(Uint32Array, rows.length);
      for (let i = 0; i < rows.length; i++) result[i] = earlier[rows[i]];
      composed.set(earlier, result);
    }
    return result;
  };
}

function applySelection<T extends ColumnData>(data: T, length: number, compose: Compose): T {
  if (data.type !== 'vector') return { ...data, rows: compose(data.rows) };
  const sources = data.sources.map((source) => applySelection(source, length, compose));
  return { ...data, length, sources };
}

/** The given rows, in the given order and with repeats, over the same buffers. */
export function takeRows(table: Table, rows: Selection): Table {
  const compose = createComposer(rows);
  return {
    ...table,
    rowCount: rows.length,
    columns: table.columns.map((column) => applySelection(column, rows.length, compose)),
    rowIds: table.rowIds && { ...table.rowIds, rows: compose(table.rowIds.rows) },
  };
}

export function takeColumnRows<T extends ColumnData>(data: T, rows: Selection): T {
  return applySelection(data, rows.length, createComposer(rows));
}

export function rowsWhere(rowCount: number, keep: (row: number) => boolean): Selection {
  const kept = new Uint32Array(rowCount);
  let count = 0;
  for (let row = 0; row < rowCount; row++) {
    if (keep(row)) kept[count++] = row;
  }
  const rows = allocateShared(Uint32Array, count);
  rows.set(kept.subarray(0, count));
  return rows;
}

export function allRows(rowCount: number): Selection {
  return rowsWhere(rowCount, () => true);
}

/** How many rows of `table` are also rows of `other`, as far as their origin is known. */
export function countSharedRows(table: Table, other: Table): number {
  if (!table.rowIds || table.rowIds.source !== other.rowIds?.source) return 0;
  const own = table.rowIds.rows ?? allRows(table.rowCount);
  const theirs = other.rowIds.rows ?? allRows(other.rowCount);
  const marks = new Uint8Array(theirs.reduce((max, row) => Math.max(max, row), 0) + 1);
  for (const row of theirs) marks[row] = 1;
  return own.reduce((count, row) => count + (marks[row] ?? 0), 0);
}

/** At most `limit` row numbers, evenly spread. */
export function pickEvenRows(rowCount: number, limit: number): number[] {
  const length = Math.min(rowCount, limit);
  return Array.from({ length }, (_, i) => Math.floor((i * rowCount) / length));
}
