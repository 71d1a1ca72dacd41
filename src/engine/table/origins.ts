import type { Json } from '../../shared/json';
import { allocateShared } from './buffers';
import { hashValue } from './hash';
import {
  combineRowIds,
  deriveRowIds,
  hasRepeats,
  listOwnSources,
  MAX_SOURCES,
  NO_ROW,
  type InputRows,
} from './row-ids';
import { combineSplitKeys } from './split-keys';
import type { Selection, Table } from './types';

// Comparing rows takes a byte for each id up to the largest.
const MAX_CELL_ID = 2 ** 29;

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

/** Each cell of the named columns is a new row, and is the same row wherever it is unpivoted. */
export function withUnpivotedOrigins(result: Table, input: InputRows, names: string[]): Table {
  const [own] = listOwnSources(input.table);
  const { length } = names;
  const rows = allocateShared(Uint32Array, result.rowCount);
  for (let i = 0; own && i < rows.length; i++) {
    const row = own.rows?.[input.rows[i]] ?? input.rows[i];
    rows[i] = row * length < MAX_CELL_ID ? row * length + (i % length) : NO_ROW;
  }
  const cells = own && { source: hashValue([own.source, names]), rows };
  const rowIds = combineRowIds([{ ...input, isLookup: true }], cells);
  return { ...result, rowIds, split: combineSplitKeys(result, [input]) };
}

/** Lets the rows of a loaded table lead back to its columns, whatever later nodes drop or rewrite. */
export function withSourceColumns(table: Table): Table {
  const { rowIds, columns } = table;
  return rowIds && !rowIds.rows ? { ...table, rowIds: { ...rowIds, columns } } : table;
}
