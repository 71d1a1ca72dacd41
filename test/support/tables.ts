import { cellAt, dataOfCells } from '../../src/engine/table/cells';
import { loadedLineage } from '../../src/engine/table/lineage';
import { findColumn } from '../../src/engine/table/schema';
import type { NumericType, Scalar, Table } from '../../src/engine/table/types';

function inferType(cells: Scalar[]) {
  const present = cells.filter((cell) => cell !== null);
  if (present.some((cell) => typeof cell === 'string')) return 'text';
  if (present.some((cell) => typeof cell === 'boolean')) return 'boolean';
  return present.length > 0 && present.every(Number.isInteger) ? 'integer' : 'number';
}

let tablesMade = 0;

/** A table as if loaded: `tableOf({ age: [20, null], day: ['2024-01-31', null] }, { day: 'date' })`. */
export function tableOf(
  cells: Record<string, Scalar[]>,
  types: Record<string, NumericType | 'text'> = {},
): Table {
  const columns = Object.entries(cells).map(([name, values]) => {
    const data = dataOfCells(Object.hasOwn(types, name) ? types[name] : inferType(values), values);
    return { ...data, name, lineage: loadedLineage({ name, type: data.type }, {}) };
  });
  const rowCount = Object.values(cells)[0]?.length ?? 0;
  return { columns, rowCount, rowIds: { source: `table ${++tablesMade}` } };
}

export function cellsOf(table: Table, name: string) {
  const column = findColumn(table, name);
  return Array.from({ length: table.rowCount }, (_, row) => cellAt(column, row));
}

/** The reverse of `tableOf`. */
export function contentsOf(table: Table) {
  return Object.fromEntries(table.columns.map(({ name }) => [name, cellsOf(table, name)]));
}
