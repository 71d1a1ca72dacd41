import {
  hasValue,
  INLINE_BYTES,
  LongStrings,
  STRING_BYTES,
  toWords,
  type RawVector,
} from '../../sql/chunks';
import { NumberBuilder } from '../../table/builders';
import { isUsualMarker } from '../cells/markers';
import { parseInteger, parseNumber } from '../cells/numbers';
import type { Decimal } from '../source';

const [SPACE, MINUS, ZERO] = [32, 45, 48];
/** Each is exact in a double, so dividing an exact integer by one rounds correctly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** Whether a trimmed cell is a number without grouping, which can be read in only one way. */
export function isPlainNumber(cell: string, decimal: Decimal | undefined): boolean {
  if (/^-?\d+$/.test(cell)) return parseInteger(cell, '.') !== undefined;
  const isUngrouped = (decimal === ',' ? /^[-\d,eE+]+$/ : /^[-\d.eE+]+$/).test(cell);
  return decimal !== undefined && isUngrouped && parseNumber(cell, decimal) !== undefined;
}

/**
 * Reads numbers straight from the bytes of DuckDB's strings. DuckDB's own casts would round 1.5 into
 * an integer column and drop leading zeros, without any warning.
 */
export class PlainNumbers extends NumberBuilder {
  /** Whether a cell was not a plain number; the column must then be read as text. */
  hasInvalidCell = false;
  private readonly point: number;

  constructor(
    capacity: number,
    private readonly decimal: Decimal | undefined,
    private readonly markers: readonly string[],
  ) {
    super('integer', capacity);
    this.point = decimal?.charCodeAt(0) ?? -1;
  }

  append(vector: RawVector): void {
    const { rows, validity } = vector;
    const first = this.extend(rows);
    if (this.hasInvalidCell) return;
    const data = vector.data(STRING_BYTES);
    const words = toWords(data);
    const long = new LongStrings(vector, data);
    const { values } = this;
    for (let row = 0; row < rows; row++) {
      if (!hasValue(validity, row)) {
        values[first + row] = NaN;
        continue;
      }
      const length = words[4 * row];
      // Flags and small codes are the most common cells of all.
      const digit = data[STRING_BYTES * row + 4] - ZERO;
      if (length === 1 && digit >= 0 && digit <= 9) {
        values[first + row] = digit;
        continue;
      }
      const start = length <= INLINE_BYTES ? STRING_BYTES * row + 4 : long.findStart(row);
      this.read(first + row, length <= INLINE_BYTES ? data : long.bytes, start, start + length);
    }
  }

  private read(row: number, bytes: Uint8Array, start: number, end: number): void {
    let at = start;
    while (at < end && bytes[at] === SPACE) at++;
    const isNegative = bytes[at] === MINUS;
    if (isNegative) at++;
    const firstDigit = at;
    let digits = 0;
    let pointAt = -1;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if (bytes[at] === this.point && pointAt < 0) pointAt = at;
      else break;
    }
    const wholeDigits = (pointAt < 0 ? end : pointAt) - firstDigit;
    const decimals = pointAt < 0 ? 0 : end - pointAt - 1;
    const isSimple =
      at === end && (wholeDigits === 1 || (wholeDigits > 1 && bytes[firstDigit] !== ZERO));
    if (!isSimple || digits > Number.MAX_SAFE_INTEGER || decimals >= POWERS_OF_TEN.length) {
      this.readSlowly(
        row,
        (bytes as Buffer).toString('utf8', start, end),
        isSimple && pointAt >= 0,
      );
      return;
    }
    if (pointAt >= 0) this.type = 'number';
    const value = pointAt < 0 ? digits : digits / POWERS_OF_TEN[decimals];
    this.values[row] = isNegative ? 0 - value : value;
  }

  private readSlowly(row: number, text: string, isLongDecimal: boolean): void {
    const cell = text.trim();
    if (!isLongDecimal && (isUsualMarker(cell) || this.markers.includes(cell))) {
      this.values[row] = NaN;
    } else if (!isLongDecimal && !isPlainNumber(cell, this.decimal)) {
      this.hasInvalidCell = true;
    } else if (!isLongDecimal && /^-?\d+$/.test(cell)) {
      this.setInteger(row, BigInt(cell));
    } else {
      this.type = 'number';
      this.values[row] = Number(this.decimal === ',' ? cell.replace(',', '.') : cell);
    }
  }
}
