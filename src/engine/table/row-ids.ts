import { createHash } from 'node:crypto';
import type { Json } from '../../shared/json';
import { allocateShared } from './buffers';
import type { RowIds, Selection, SourceRows, Table } from './types';

/** Stands in `SourceRows.rows` for a row that has nothing from that source. */
export const NO_ROW = 0xffffffff;

// Each costs four bytes a row, and an append may have hundreds of inputs.
export const MAX_SOURCES = 12;

/** The row of an input that each row of a result comes from. Past its last row, there is none. */
export interface InputRows {
  table: Table;
  rows: Selection;
  isLookup?: boolean;
}

/** Row ids for a derived table. They match only for the same inputs and the same operation. */
export function deriveRowIds(how: Json, inputs: Table[]): RowIds | undefined {
  const hash = createHash('sha1').update(JSON.stringify(how));
  for (const table of inputs) {
    if (!table.rowIds) return undefined;
    hash.update(JSON.stringify([table.rowCount, table.columns.map(({ lineage }) => lineage?.id)]));
    for (const { source, rows } of listSources(table)) hash.update(source).update(rows ?? '');
  }
  return { source: hash.digest('hex') };
}

export function listSources({ rowIds }: Pick<Table, 'rowIds'>): SourceRows[] {
  if (!rowIds) return [];
  const { others = [], ...first } = rowIds;
  return [first, ...others];
}

/** Follows a result's rows through a selection of the input. */
function followRows(earlier: Selection | undefined, { table, rows }: InputRows): Selection {
  const followed = allocateShared(Uint32Array, rows.length);
  for (let i = 0; i < rows.length; i++) {
    followed[i] = rows[i] >= table.rowCount ? NO_ROW : earlier ? earlier[rows[i]] : rows[i];
  }
  return followed;
}

/** Adds `rows` to `target`, unless a row has a value in both. */
function mergeRows(target: Selection, rows: Selection): boolean {
  if (rows.some((row, i) => row !== NO_ROW && target[i] !== NO_ROW)) return false;
  rows.forEach((row, i) => (target[i] = Math.min(target[i], row)));
  return true;
}

/** The row ids of a result that is made of rows of its inputs. `own` are new ids for its rows. */
export function combineRowIds(inputs: InputRows[], own?: RowIds): RowIds | undefined {
  const sources: (SourceRows & { rows: Selection })[] = [];
  for (const input of inputs) {
    for (const earlier of listSources(input.table)) {
      const isLookup = Boolean(earlier.isLookup || input.isLookup);
      const same = sources.find(
        (other) => other.source === earlier.source && other.isLookup === isLookup,
      );
      if (!same && sources.length >= MAX_SOURCES) continue;
      const rows = followRows(earlier.rows, input);
      if (!same || !mergeRows(same.rows, rows)) sources.push({ ...earlier, rows, isLookup });
    }
  }
  const [first, ...others] = [...(own ? [own] : []), ...sources.slice(0, MAX_SOURCES)];
  return first && { ...first, others };
}

/** The source rows that a table holds: for each source, a 1 at each of its rows. */
export type RowMarks = Map<string, Uint8Array>;

export function markRows(rowCount: number, sources: SourceRows[]): RowMarks {
  const marked: RowMarks = new Map();
  for (const { source, rows } of sources) {
    const earlier = marked.get(source) ?? new Uint8Array(0);
    let size = rows ? 0 : rowCount;
    for (let i = 0; rows && i < rowCount; i++) {
      if (rows[i] >= size && rows[i] !== NO_ROW) size = rows[i] + 1;
    }
    const marks = new Uint8Array(Math.max(size, earlier.length));
    marks.set(earlier);
    if (!rows) marks.fill(1, 0, rowCount);
    else for (let i = 0; i < rowCount; i++) if (rows[i] !== NO_ROW) marks[rows[i]] = 1;
    marked.set(source, marks);
  }
  return marked;
}

/** How many of the rows come from a source row that is in `marked` and not in `except`. */
export function countMarkedRows(
  rowCount: number,
  sources: SourceRows[],
  marked: RowMarks,
  except?: RowMarks,
): number {
  const found = new Uint8Array(rowCount);
  let count = 0;
  for (const { source, rows } of sources) {
    const [marks, excepted] = [marked.get(source), except?.get(source)];
    if (!marks) continue;
    for (let i = 0; i < rowCount; i++) {
      const row = rows ? rows[i] : i;
      if (found[i] || row >= marks.length || !marks[row] || excepted?.[row]) continue;
      found[i] = 1;
      count++;
    }
  }
  return count;
}

export function listOwnSources(table: Table): SourceRows[] {
  return listSources(table).filter(({ isLookup }) => !isLookup);
}

/** How many rows of `table` are also rows of `other`, as far as their origin is known. */
export function countSharedRows(table: Table, other: Table): number {
  const marked = markRows(other.rowCount, listOwnSources(other));
  return countMarkedRows(table.rowCount, listOwnSources(table), marked);
}

/** Whether a source row occurs twice, as after appending tables that overlap. */
export function repeatsSourceRows(table: Table): boolean {
  return listOwnSources(table).some((source) => {
    const marks = markRows(table.rowCount, [source]).get(source.source) as Uint8Array;
    return source.rows?.some((row) => row !== NO_ROW && marks[row]-- === 0);
  });
}

export function hasRepeats({ table, rows }: InputRows): boolean {
  const seen = new Uint8Array(table.rowCount);
  return rows.some((row) => row < seen.length && seen[row]++ > 0);
}
