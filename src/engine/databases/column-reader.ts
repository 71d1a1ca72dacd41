import type { Reporter } from '../../shared/problems';
import { pluralize } from '../../shared/wording';
import { NumberBuilder, TextBuilder } from '../table/builders';
import { scalarAt } from '../table/cells';
import {
  MICROSECONDS_PER_DAY,
  type NumericData,
  type TextData,
  type ValueType,
} from '../table/types';
import { parseTimestamp } from './timestamps';

/**
 * A database's type, as far as it matters here. The values decide two of them: a `flag` is boolean
 * if it holds only 0 and 1, else integer; a `wide-integer` is integer if all fit 64 bits, else text.
 */
export type ColumnKind = ValueType | 'flag' | 'wide-integer' | 'decimal' | 'float';

export type Value = string | number | bigint | null;

/** Below this, a double holds a decimal to at least six places. */
const MIN_INEXACT_DECIMAL = 1e9;

/** The type of a column unless its values rule that out. */
export function getUsualType(kind: ColumnKind): ValueType {
  if (kind === 'flag') return 'boolean';
  if (kind === 'wide-integer') return 'integer';
  return kind === 'decimal' || kind === 'float' ? 'number' : kind;
}

export function formatBinary(bytes: Uint8Array): string {
  return `\\x${Buffer.from(bytes).toString('hex')}`;
}

/** The shortest decimal for a 32-bit float, so that a stored 0.1 is 0.1 and not 0.10000000149. */
function shortenFloat(value: number): number {
  for (let digits = 6; digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === Math.fround(value)) return short;
  }
  return value;
}

function losesDigits(text: string, value: number): boolean {
  if (!(Math.abs(value) >= MIN_INEXACT_DECIMAL)) return false;
  const keepDigits = (number: string): string => number.replace(/e.*|\D/g, '').replace(/0+$/, '');
  return keepDigits(text) !== keepDigits(String(value));
}

function fitsInt64(value: Value): boolean {
  const text = String(value);
  return /^-?\d+$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text);
}

/** Collects one column of a result, a value at a time. */
export class ColumnReader {
  private builder: NumberBuilder | TextBuilder;
  private invalid?: { example: string; count: number };
  private rounded?: string;

  constructor(
    private readonly name: string,
    private readonly kind: ColumnKind,
  ) {
    const type = getUsualType(kind);
    this.builder = type === 'text' ? new TextBuilder() : new NumberBuilder(type);
  }

  get bytes(): number {
    return this.builder.bytes;
  }

  push(value: Value): void {
    const { builder, kind } = this;
    if (builder instanceof TextBuilder) return builder.push(value === null ? null : String(value));
    if (kind === 'wide-integer' && value !== null && !fitsInt64(value)) {
      this.widenToText(builder);
      return this.push(value);
    }
    const row = builder.extend(1);
    if (value === null) builder.values[row] = NaN;
    else if (kind === 'date' || kind === 'timestamp') this.setTime(builder, row, String(value));
    else this.setNumber(builder, row, value);
  }

  finish(reporter: Reporter): NumericData | TextData {
    const { name, invalid, rounded } = this;
    if (invalid) {
      reporter.warn(
        'read-as-missing',
        `"${name}" holds "${invalid.example}", which is no date. Such values are read as missing, in ${pluralize(invalid.count, 'row')}.`,
      );
    }
    if (rounded) {
      reporter.warn(
        'lost-digits',
        `"${name}" holds ${rounded.slice(0, 60)}, of which a number keeps only about 16 digits. To keep all, cast it to text in a query.`,
      );
    }
    return this.builder.finish();
  }

  private setNumber(builder: NumberBuilder, row: number, value: Value & {}): void {
    const number = Number(value);
    builder.values[row] = this.kind === 'float' ? shortenFloat(number) : number;
    if (this.kind === 'flag' && number !== 0 && number !== 1) builder.type = 'integer';
    if (builder.type === 'integer' && Math.abs(number) > Number.MAX_SAFE_INTEGER)
      builder.setInteger(row, BigInt(value));
    if (this.kind === 'decimal' && !this.rounded && losesDigits(String(value), number))
      this.rounded = String(value);
  }

  private setTime(builder: NumberBuilder, row: number, text: string): void {
    const { days, microseconds = 0 } = parseTimestamp(text) ?? { days: NaN };
    const value = this.kind === 'date' ? days : days * MICROSECONDS_PER_DAY + microseconds;
    builder.values[row] = value;
    if (Number.isNaN(days)) (this.invalid ??= { example: text, count: 0 }).count++;
    else if (!Number.isSafeInteger(value))
      builder.setInteger(row, BigInt(days) * BigInt(MICROSECONDS_PER_DAY) + BigInt(microseconds));
  }

  private widenToText(numbers: NumberBuilder): void {
    const earlier = numbers.finish();
    this.builder = new TextBuilder();
    for (let row = 0; row < numbers.length; row++) this.push(scalarAt(earlier, row) as Value);
  }
}
