import { buildColumnData, scalarAt } from '../engine/table/cells';
import type { ScalarData } from '../engine/table/columns';
import type { Lineage } from '../engine/table/lineage';
import type { Column, NumericType, Scalar, Table } from '../engine/table/types';
import { ownValue } from '../shared/json';
import { fail } from '../shared/problems';
import type { Row } from './types';

const isDay = (text: string): boolean =>
  !Number.isNaN(Date.parse(text)) && new Date(text).toISOString().startsWith(text);

const FITS: Record<NumericType | 'text', (cell: Scalar) => boolean> = {
  text: (cell) => typeof cell !== 'object',
  number: (cell) => typeof cell === 'number',
  integer: (cell) =>
    Number.isSafeInteger(cell) || (typeof cell === 'string' && /^-?\d{1,18}$/.test(cell)),
  boolean: (cell) => typeof cell === 'boolean',
  date: (cell) => typeof cell === 'string' && cell.length === 10 && isDay(cell),
  timestamp: (cell) =>
    typeof cell === 'string' &&
    /^.{10}T([01]\d|2[0-3])(:[0-5]\d){2}(\.\d+)?$/.test(cell) &&
    isDay(cell.slice(0, 10)),
};

function createColumn({ name, type: trained }: Lineage, rows: readonly Row[]): Column {
  const cells = rows
    .map((row) => ownValue(row, name) ?? null)
    .map((cell) => (Number.isNaN(cell) ? null : cell));
  const hasDecimals = cells.some((cell) => typeof cell === 'number' && !Number.isInteger(cell));
  const type = trained === 'integer' && hasDecimals ? 'number' : trained;
  if (type === 'index' || type === 'vector')
    fail(
      'wrong-type',
      `The model starts from the ${type} "${name}", which plain rows cannot give.`,
    );
  const wrong = cells.findIndex((cell) => cell !== null && !FITS[type](cell));
  if (wrong >= 0)
    fail(
      'wrong-type',
      `Row ${wrong + 1} has ${JSON.stringify(cells[wrong])} for "${name}", which must be ${type}.`,
    );
  return { ...buildColumnData(type, cells), name };
}

/** Only the columns that some row names, so that a misspelt one is reported and not imputed. */
export function rowsToTable(rows: readonly Row[], needed: Lineage[]): Table {
  const named = needed.filter(
    ({ name }) => rows.length === 0 || rows.some((row) => Object.hasOwn(row, name)),
  );
  return { rowCount: rows.length, columns: named.map((lineage) => createColumn(lineage, rows)) };
}

export function columnsToRows(columns: Column[], length: number): Record<string, Scalar>[] {
  const readValue = (column: Column, row: number): Scalar => {
    const cell = scalarAt(column as ScalarData, row);
    return column.type === 'index' ? column.levels[Number(cell)] : cell;
  };
  return Array.from({ length }, (_, row) =>
    Object.fromEntries(columns.map((column) => [column.name, readValue(column, row)])),
  );
}
