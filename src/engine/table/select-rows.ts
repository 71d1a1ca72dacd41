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
  const take = <T extends { rows?: Selection }>(part: T): T => ({
    ...part,
    rows: compose(part.rows),
  });
  const { rowIds, split } = table;
  return {
    ...table,
    rowCount: rows.length,
    columns: table.columns.map((column) => applySelection(column, rows.length, compose)),
    rowIds: rowIds && { ...take(rowIds), others: rowIds.others?.map(take) },
    split: split && {
      ...split,
      group: split.group && take(split.group),
      time: split.time && take(split.time),
    },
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

/** At most `limit` row numbers, evenly spread. */
export function pickEvenRows(rowCount: number, limit: number): number[] {
  const length = Math.min(rowCount, limit);
  return Array.from({ length }, (_, i) => Math.floor((i * rowCount) / length));
}
