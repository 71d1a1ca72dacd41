import type { Column, ColumnType } from '../../table/types';

/** A new file may write the integers that a step was fitted on as 1.0, which as text is not "1". */
export function restoreFittedType(column: Column, fitted: ColumnType): Column {
  if (column.type !== 'number' || fitted !== 'integer') return column;
  const isWhole = column.values.every(
    (value) => Number.isSafeInteger(value) || Number.isNaN(value),
  );
  return isWhole ? { ...column, type: 'integer' } : column;
}
