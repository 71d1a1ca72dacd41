import type { Row } from '../cells/layout';
import { isUsualMarker } from '../cells/markers';
import { inferDecimalSign } from '../cells/numbers';
import type { Decimal, ReadOptions } from '../source';
import type { Dialect } from './dialect';
import { isPlainNumber } from './plain-numbers';

// These guesses from the first rows choose only how fast a column is read, never what it holds.

export function guessDecimalSign(rows: Row[], { delimiter }: Dialect): Decimal | undefined {
  const signs = new Set(
    rows.flatMap(({ cells }) =>
      cells.filter((cell) => cell.includes(',') || delimiter === ';').map(inferDecimalSign),
    ),
  );
  if (signs.has(',')) return signs.has('.') ? undefined : ',';
  return delimiter !== ';' || signs.has('.') ? '.' : undefined;
}

export function findPlainColumns(
  rows: Row[],
  names: string[],
  decimal: Decimal | undefined,
  options: ReadOptions,
): Set<number> {
  const { types = {}, missing = [], dateFormat } = options;
  const isPlain = (column: number): boolean => {
    if (
      Object.hasOwn(types, names[column]) &&
      !['integer', 'number'].includes(types[names[column]])
    )
      return false;
    const cells = rows
      .map((row) => row.cells[column] ?? '')
      .filter((cell) => !isUsualMarker(cell) && !missing.includes(cell));
    const mayBeDates = dateFormat !== undefined && /^\d{6,14}$/.test(cells[0]);
    return cells.length > 0 && !mayBeDates && cells.every((cell) => isPlainNumber(cell, decimal));
  };
  return new Set([...names.keys()].filter(isPlain));
}
