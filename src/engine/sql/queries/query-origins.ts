import { allocateShared } from '../../table/buffers';
import { createHasher, HashIndex, mixHash, sampleDistinct } from '../../table/cell-hashes';
import type { ScalarData } from '../../table/columns';
import { createOpaqueLineage, getLineage, listInfluenceIds } from '../../table/lineage';
import {
  combineRowIds,
  deriveRowIds,
  hasRepeats,
  NO_ROW,
  type InputRows,
} from '../../table/row-ids';
import { combineSplitKeys } from '../../table/split-keys';
import type { Field, Linked, Schema, Selection, Table } from '../../table/types';
import { traceColumns, type Flow } from './query-flows';
import type { Tree } from './query-tree';

const MAX_MATCHED_COLUMNS = 10;
const MIN_SHARE_FOR_KEYS = 0.9;

const traceFields = (columns: Field[], tree: Tree, links: Linked<Schema>[]): Flow[][] =>
  traceColumns(
    tree,
    links,
    columns.map(({ name }) => name),
  );

/** Records, for advice on leaks, what went into each column that the query computed. */
export function withQueryInputs<T extends Field>(
  columns: T[],
  tree: Tree,
  links: Linked<Schema>[],
): T[] {
  const traced = traceFields(columns, tree, links);
  return columns.map((column, i) => {
    const lineage = column.lineage ?? createOpaqueLineage(column, 'sql');
    const isPassedThrough = traced[i].some(({ input }) => input.lineage?.id === lineage.id);
    if (lineage.kind !== 'opaque' || isPassedThrough) return column;
    const summaries = traced[i].filter(({ way }) => way === 'summary');
    const read = traced[i].filter(({ way }) => ['copy', 'row', 'window'].includes(way));
    const inputs = {
      reads: [...new Set(read.map(({ input }) => getLineage(input)))],
      isRowwise: traced[i].every(({ way }) => way === 'copy' || way === 'row'),
      summarises: summaries.flatMap(({ input }) => listInfluenceIds(input)),
      summarisedTables: summaries.map(({ table }) => table),
    };
    return { ...column, lineage: { ...lineage, ...inputs } };
  });
}

function hashRows(columns: ScalarData[], rowCount: number): Int32Array {
  const hashes = new Int32Array(rowCount);
  for (const hash of columns.map(createHasher)) {
    for (let row = 0; row < rowCount; row++) hashes[row] = mixHash(hashes[row] + hash(row));
  }
  return hashes;
}

/** For each row of the result, the only row of the input that has the values that it copied. */
function matchRows(
  result: Table,
  { from, value }: Linked<Table>,
  traced: Flow[][],
): Selection | undefined {
  const pairs = result.columns
    .flatMap((column, i) => {
      const copied = traced[i].find(
        ({ table, input, way }) =>
          table === from &&
          input.type === column.type &&
          (way === 'copy' || (way === 'other-rows' && input.name === column.name)),
      );
      if (!copied || column.type === 'vector') return [];
      const input = copied.input as Field & ScalarData;
      return [{ column, input, distinct: sampleDistinct(createHasher(input), value.rowCount) }];
    })
    .sort((a, b) => b.distinct - a.distinct)
    .slice(0, MAX_MATCHED_COLUMNS);
  if (pairs.length === 0) return undefined;
  const index = new HashIndex(value.rowCount);
  const ambiguous = value.rowCount;
  hashRows(
    pairs.map(({ input }) => input),
    value.rowCount,
  ).forEach((hash, row) => index.set(hash, index.get(hash) < 0 ? row : ambiguous));
  const rows = allocateShared(Uint32Array, result.rowCount);
  hashRows(
    pairs.map(({ column }) => column),
    result.rowCount,
  ).forEach((hash, row) => {
    const found = index.get(hash);
    rows[row] = found < 0 || found === ambiguous ? NO_ROW : found;
  });
  return rows;
}

function countDistinctRows({ table, rows }: InputRows): number {
  const seen = new Uint8Array(table.rowCount);
  return rows.reduce(
    (count, row) => count + Number(row !== NO_ROW && !seen[row] && ++seen[row]),
    0,
  );
}

/** A query can drop, repeat and reorder rows in any way, so they are known again by their values. */
export function withQueryOrigins(
  result: Table,
  query: string,
  tree: Tree,
  links: Linked<Table>[],
): Table {
  const traced = traceFields(result.columns, tree, links);
  const matched = links
    .map((link) => ({
      table: link.value,
      rows: matchRows(result, link, traced) ?? new Uint32Array(0),
    }))
    .map((input) => ({ ...input, distinct: countDistinctRows(input) }))
    .sort((a, b) => b.distinct - a.distinct);
  // The table that gives the most rows is the main one, and so are those stacked on it.
  const isJoined = new Set(traced.flat().map(({ table }) => table)).size > 1;
  const isTaken = new Uint8Array(result.rowCount);
  const inputs = matched
    .filter(({ distinct }) => distinct > 0)
    .map((input, rank): InputRows => {
      const overlaps = input.rows.some((row, i) => row !== NO_ROW && isTaken[i] === 1);
      const isLookup = overlaps || (rank === 0 && isJoined && hasRepeats(input));
      if (!isLookup) input.rows.forEach((row, i) => (isTaken[i] |= Number(row !== NO_ROW)));
      return { ...input, isLookup };
    });
  const known = isTaken.reduce((sum, mark) => sum + mark, 0);
  const tables = links.map(({ value }) => value);
  const keyed =
    known >= MIN_SHARE_FOR_KEYS * result.rowCount
      ? matched
      : tables.map((table) => ({ table, rows: new Uint32Array(0) }));
  return {
    ...result,
    rowIds: combineRowIds(inputs, deriveRowIds(query, tables)),
    split: combineSplitKeys(result, keyed),
  };
}
