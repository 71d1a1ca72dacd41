import type { Reporter } from '../../shared/problems';
import { allocateShared } from '../table/buffers';
import { getNumbers } from '../table/columns';
import { takeRows } from '../table/select-rows';
import type { Column, Table } from '../table/types';
import { deduplicateNames } from './names';
import type { FileData, ReadContext } from './source';

/** Some rows as they go into a file: plain columns only. */
export interface Sheet {
  names: string[];
  columns: FileData[];
  rowCount: number;
}

interface WriteOptions {
  /** The file's final name; the writer is given a temporary one. */
  name: string;
  spreadsheetSafe: boolean;
}

export type Writer = (
  path: string,
  sheets: AsyncIterable<Sheet>,
  options: WriteOptions,
  context: ReadContext,
) => Promise<void>;

function getSavedNames(column: Column): string[] {
  return column.type === 'vector'
    ? column.slots.map((slot) => `${column.name}.${slot.name}`)
    : [column.name];
}

/** An index is saved as its code, and a vector as one column per slot. */
function toPlainColumns(column: Column): FileData[] {
  if (column.type === 'index') return [{ type: 'integer', values: getNumbers(column) }];
  if (column.type !== 'vector') return [column];
  const sources = column.sources.map(getNumbers);
  return column.slots.map(({ source, level, center, scale, offset }) => {
    const values = allocateShared(Float64Array, column.length);
    sources[source].forEach((stored, row) => {
      const raw = level === undefined || Number.isNaN(stored) ? stored : Number(stored === level);
      values[row] = (raw - center) * scale + offset;
    });
    return { type: 'number', values };
  });
}

/** At least one sheet, each of about `cells` cells, so that no vector is expanded whole. */
export function* splitIntoSheets(
  table: Table,
  cells: number,
  reporter: Reporter,
): Generator<Sheet> {
  const names = deduplicateNames(table.columns.flatMap(getSavedNames), reporter);
  const step = Math.ceil(cells / Math.max(1, names.length));
  for (let start = 0; start === 0 || start < table.rowCount; start += step) {
    const rows = allocateShared(Uint32Array, Math.min(step, table.rowCount - start));
    for (let row = 0; row < rows.length; row++) rows[row] = start + row;
    const part = rows.length === table.rowCount ? table : takeRows(table, rows);
    yield { names, columns: part.columns.flatMap(toPlainColumns), rowCount: rows.length };
  }
}
