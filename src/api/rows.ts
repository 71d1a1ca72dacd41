import { createNewField, type InputColumn } from '../engine/recipe/matching/input-columns';
import { isEncoded } from '../engine/recipe/matching/recipe-graph';
import type { Model } from '../engine/recipe/model/model';
import { conformColumn } from '../engine/recipe/replay/conform';
import { buildColumnData, scalarAt } from '../engine/table/cells';
import type { ScalarData } from '../engine/table/columns';
import { listAncestry, skipRenames } from '../engine/table/lineage';
import type { Column, Field, Scalar, Table, ValueType } from '../engine/table/types';
import { ownValue } from '../shared/json';
import { fail, ProblemError, silentReporter } from '../shared/problems';
import type { Row } from './types';

const isDay = (text: string): boolean =>
  !Number.isNaN(Date.parse(text)) && new Date(text).toISOString().startsWith(text);

const FITS: Record<ValueType, (cell: Scalar) => boolean> = {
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

/** Text such as "$10" or "2.500" is read as it was in the training file. */
function readCells(cells: Scalar[], { name, type, lineage }: InputColumn): Column | undefined {
  const field = createNewField({ name, type: 'text' });
  const read = (values: Scalar[]): Column =>
    conformColumn(
      { ...buildColumnData('text', values), ...field },
      skipRenames(lineage),
      silentReporter,
    );
  const isText = (cell: Scalar): boolean => typeof cell === 'string';
  const fitting = cells.map((cell) => (isText(cell) ? null : cell));
  try {
    const parsed = read(cells.map((cell) => (isText(cell) ? cell : null))) as Field & ScalarData;
    const merged = fitting.map((cell, row) => cell ?? scalarAt(parsed, row));
    const own = findFittingType(merged, type as ValueType);
    return own && { ...buildColumnData(own, merged), ...createNewField({ name, type: own }) };
  } catch (error) {
    if (error instanceof ProblemError) return undefined;
    throw error;
  }
}

function findFittingType(cells: Scalar[], trained: ValueType): ValueType | undefined {
  const types: ValueType[] = trained === 'integer' ? [trained, 'number'] : [trained];
  return types.find((type) => cells.every((cell) => cell === null || FITS[type](cell)));
}

function createColumn(field: InputColumn, rows: readonly Row[]): Column {
  const { name, type } = field;
  const cells = rows
    .map((row) => ownValue(row, name) ?? null)
    .map((cell) => (Number.isNaN(cell) ? null : cell));
  if (type === 'index' || type === 'vector')
    fail(
      'wrong-type',
      `The model starts from the ${type} "${name}", which plain rows cannot give.`,
    );
  const own = findFittingType(cells, type);
  const column = own
    ? { ...buildColumnData(own, cells), ...createNewField({ name, type: own }) }
    : readCells(cells, field);
  if (column) return column;
  const wrong = cells.findIndex(
    (cell) => !findFittingType([cell], type) && !readCells([cell], field),
  );
  const found =
    wrong < 0
      ? 'The rows have values in several formats'
      : `Row ${wrong + 1} has ${JSON.stringify(cells[wrong])}`;
  return fail('wrong-type', `${found} for "${name}", which must be ${type}.`);
}

/** Only the columns that some row names, so that a misspelt one is reported and not imputed. */
export function rowsToTable(rows: readonly Row[], needed: InputColumn[], model: Model): Table {
  // A row may also hold a column that a step makes, which must not be overlooked.
  const made = listAncestry(model.features).filter((node) => !isEncoded(node));
  const others = made.map((lineage) => ({ name: lineage.name, type: lineage.type, lineage }));
  const isNamed = ({ name }: Field): boolean => rows.some((row) => Object.hasOwn(row, name));
  const known = new Set(needed.map(({ name }) => name));
  const fields = [...needed, ...others.filter(({ name }) => !known.has(name) && known.add(name))];
  const named = rows.length === 0 ? needed : fields.filter(isNamed);
  return { rowCount: rows.length, columns: named.map((field) => createColumn(field, rows)) };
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
