import type { ValueType } from '../../sql/expressions/literals';
import type { ScalarData } from '../../table/columns';
import type { ColumnType, Field } from '../../table/types';
import { convert } from './convert';
import { levelsAsText } from './stack';

/** Each holds the values of those before it. */
const LADDERS: ColumnType[][] = [
  ['boolean', 'integer', 'number'],
  ['date', 'timestamp'],
  ['index', 'text'],
];

/** The type that holds the values of all these, where they are of one kind. */
export function widestOf(types: readonly ColumnType[]): ColumnType | undefined {
  const ladder = LADDERS.find((rungs) => types.every((type) => rungs.includes(type)));
  return ladder?.findLast((type) => types.includes(type));
}

export async function widened(
  column: Field & ScalarData,
  type: ColumnType,
  context: Parameters<typeof convert>[2],
): Promise<ScalarData> {
  if (column.type === type) return column;
  return column.type === 'index'
    ? levelsAsText(column)
    : convert(column, type as ValueType, context);
}
