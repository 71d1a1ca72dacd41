import { ownValue } from '../../../shared/json';
import type { Row } from '../cells/layout';
import { isUsualMarker } from '../cells/markers';
import { inferDecimalSign, mayBeList, parseInteger, parseNumber } from '../cells/numbers';
import { getColumnSettings } from '../cells/readings';
import type { Decimal, RawColumn, ReadOptions } from '../source';

/**
 * A column whose first rows leave no doubt about how to read its numbers, so that they are parsed
 * straight from the bytes. This changes only the speed: any other cell makes it text again.
 */
export interface NumberColumn extends Pick<RawColumn, 'decimal' | 'isAmbiguous'> {
  /** The user's own missing markers. */
  missing: string[];
}

/** A number without grouping, and a bigint if it is written as an integer. */
export function parsePlainNumber(cell: string, decimal?: Decimal): number | bigint | undefined {
  if (/^[-+]?\d+$/.test(cell))
    return parseInteger(cell, '.') === undefined ? undefined : BigInt(cell);
  const form = decimal === ',' ? /^[-+\w,]+$/ : decimal ? /^[-+\w.]+$/ : /^[-+\w]+$/;
  return form.test(cell) ? parseNumber(cell, decimal ?? '.') : undefined;
}

/** Undefined where the choice needs all the cells, as cells/decimal-signs.ts makes it. */
function findSign(
  cells: string[],
  delimiter: string,
  earlier?: Decimal,
): Omit<NumberColumn, 'missing'> | undefined {
  const marked = cells.filter((cell) => /[.,]/.test(cell));
  const proof = marked.find(inferDecimalSign);
  const decimal = proof === undefined ? undefined : inferDecimalSign(proof);
  if (decimal) {
    const isListLike = marked.every(mayBeList);
    if (decimal === ',' || delimiter === ';')
      return delimiter === ',' || isListLike ? undefined : { decimal };
    // Sections such as 1.9 and 1.10 deserve a closer look; programs do not write numbers so.
    const lengths = new Set(marked.map((cell) => cell.length - cell.indexOf('.')));
    const mayBeCodes = isListLike && lengths.size > 1 && marked.some((cell) => cell.endsWith('0'));
    return mayBeCodes ? undefined : { decimal };
  }
  if (delimiter === ',' && earlier !== ',') return { decimal: '.', isAmbiguous: marked.length > 0 };
  return marked.length === 0 ? {} : undefined;
}

export function findNumberColumns(
  rows: Row[],
  names: string[],
  delimiter: string,
  options: ReadOptions,
): (NumberColumn | undefined)[] {
  return names.map((name, column) => {
    const { type = 'number', missing, decimal, dateFormat } = getColumnSettings(name, options);
    const cells = [...new Set(rows.map((row) => row.cells[column] ?? ''))].filter(
      (cell) => !isUsualMarker(cell) && !missing.includes(cell),
    );
    const mayBeDates = dateFormat !== undefined && /^\d{6,14}$/.test(cells[0]);
    if ((type !== 'integer' && type !== 'number') || cells.length === 0 || mayBeDates)
      return undefined;
    const earlier = ownValue(options.readings, name)?.decimal;
    const sign = decimal ? { decimal } : findSign(cells, delimiter, earlier);
    const isPlain = (cell: string): boolean => parsePlainNumber(cell, sign?.decimal) !== undefined;
    return sign && cells.every(isPlain) ? { ...sign, missing } : undefined;
  });
}

/** The usual missing markers that these rows use, which are then recognised quickly. */
export function findUsedMarkers(rows: Row[]): string[] {
  return [...new Set(rows.flatMap(({ cells }) => cells.filter(isUsualMarker)))].filter(Boolean);
}
