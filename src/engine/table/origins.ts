import type { Json } from '../../shared/json';
import { allocateShared } from './buffers';
import {
  combineRowIds,
  deriveRowIds,
  hasRepeats,
  MAX_SOURCES,
  NO_ROW,
  type InputRows,
} from './row-ids';
import { combineSplitKeys } from './split-keys';
import type { Selection, Table } from './types';

/** Tells a node's result where its rows come from, and how they were split. */
function withOrigins(result: Table, inputs: InputRows[]): Table {
  return { ...result, rowIds: combineRowIds(inputs), split: combineSplitKeys(result, inputs) };
}

/** A joined row is its left row, unless the left table is the one that is looked up. */
export function withJoinedOrigins(result: Table, left: InputRows, right: InputRows): Table {
  const [main, lookup] = hasRepeats(left) && !hasRepeats(right) ? [right, left] : [left, right];
  return withOrigins(result, [main, { ...lookup, isLookup: true }]);
}

export function withAppendedOrigins(result: Table, tables: Table[]): Table {
  if (tables.length > MAX_SOURCES) {
    const keyed = tables.slice(0, 1).map((table) => ({ table, rows: new Uint32Array(0) }));
    const split = combineSplitKeys(result, keyed);
    return { ...result, rowIds: deriveRowIds('append', tables), split };
  }
  let start = 0;
  const inputs = tables.map((table) => {
    const rows = allocateShared(Uint32Array, result.rowCount).fill(NO_ROW);
    for (let row = 0; row < table.rowCount; row++) rows[start++] = row;
    return { table, rows };
  });
  return withOrigins(result, inputs);
}

/** A group is a new row. Its first member stands for the rows that it was made of. */
export function withGroupedOrigins(
  result: Table,
  table: Table,
  by: Json,
  firstRows: Selection,
): Table {
  return {
    ...result,
    rowIds: combineRowIds([{ table, rows: firstRows, isLookup: true }], deriveRowIds(by, [table])),
    // Without rows to follow, a key lasts only if its column does.
    split: combineSplitKeys(result, [{ table, rows: new Uint32Array(0) }]),
  };
}

/** Lets the rows of a loaded table lead back to its columns, whatever later nodes drop or rewrite. */
export function withSourceColumns(table: Table): Table {
  const { rowIds, columns } = table;
  return rowIds && !rowIds.rows ? { ...table, rowIds: { ...rowIds, columns } } : table;
}
