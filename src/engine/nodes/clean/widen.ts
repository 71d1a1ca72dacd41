import type { ScalarData } from '../../table/columns';
import { levelsAsText } from '../../table/stack';
import type { ColumnType, Field, ValueType } from '../../table/types';
import { convert } from './convert';

export async function widen(
  column: Field & ScalarData,
  type: ColumnType,
  context: Parameters<typeof convert>[2],
): Promise<ScalarData> {
  if (column.type === type) return column;
  return column.type === 'index'
    ? levelsAsText(column)
    : convert(column, type as ValueType, context);
}
