import type { ScalarData } from '../../table/columns';
import type { ColumnType, Field, ValueType } from '../../table/types';
import { convert } from './convert';
import { levelsAsText } from './stack';

/** Each type can hold the values of the types before it. */
const WIDENING_ORDERS: ColumnType[][] = [
  ['boolean', 'integer', 'number'],
  ['date', 'timestamp'],
  ['index', 'text'],
];

/** The type that can hold the values of all these types, if there is one. */
export function findWidestType(types: readonly ColumnType[]): ColumnType | undefined {
  const order = WIDENING_ORDERS.find((candidates) =>
    types.every((type) => candidates.includes(type)),
  );
  return order?.findLast((type) => types.includes(type));
}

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
