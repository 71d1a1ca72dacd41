import { buildColumnData, cellAt } from '../../src/engine/table/cells';
import { createLoadedLineage } from '../../src/engine/table/lineage';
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
export function makeTable(
  cells: Record<string, Scalar[]>,
  types: Record<string, NumericType | 'text'> = {},
): Table {
  const columns = Object.entries(cells).map(([name, values]) => {
    const data = buildColumnData(
      Object.hasOwn(types, name) ? types[name] : inferType(values),
      values,
    );
    return { ...data, name, lineage: createLoadedLineage({ name, type: data.type }, {}) };
  });
  const rowCount = Object.values(cells)[0]?.length ?? 0;
  return { columns, rowCount, rowIds: { source: `table ${++tablesMade}` } };
}

export function columnCells(table: Table, name: string) {
  const column = findColumn(table, name);
  return Array.from({ length: table.rowCount }, (_, row) => cellAt(column, row));
}

/** The reverse of `makeTable`. */
export function tableContents(table: Table) {
  return Object.fromEntries(table.columns.map(({ name }) => [name, columnCells(table, name)]));
}
