import { DataType, IntervalUnit, Precision, Vector, type Data } from 'apache-arrow';
import { EXACT_DIGITS } from '../../sql/exact-columns';
import { NumberBuilder, type TextBuilder } from '../../table/builders';
import { formatDate, formatTimestamp } from '../../table/cells';
import { formatDuration } from '../durations';
import type { FileType } from '../source';

/** Gives a row's value, or null. Dates and timestamps are numbers in the units of our columns. */
type Getter = (row: number) => unknown;

/** Is given a value that had more digits than its column keeps. */
type OnRounding = (example: string) => void;

const MILLISECONDS_PER_DAY = 86_400_000;
const NANOSECOND = 3;

const dictionaries = new WeakMap<Vector, unknown[]>();

export function getValueType(type: DataType): DataType {
  return DataType.isDictionary(type) ? getValueType(type.dictionary) : type;
}

/** A type that Kindling lacks becomes text. */
export function toFileType(stored: DataType): FileType {
  const type = getValueType(stored);
  if (DataType.isBool(type)) return 'boolean';
  if (DataType.isInt(type) || (DataType.isDecimal(type) && type.scale <= 0)) return 'integer';
  if (DataType.isFloat(type) || DataType.isDecimal(type) || DataType.isDuration(type))
    return 'number';
  if (DataType.isDate(type)) return 'date';
  return DataType.isTimestamp(type) ? 'timestamp' : 'text';
}

function getDecimals({ values, stride, type }: Data, onRounding: OnRounding): Getter {
  const { scale } = type as DataType & { scale: number };
  return (row) => {
    let digits = 0n;
    for (let word = stride - 1; word >= 0; word--)
      digits = (digits << 32n) | BigInt(values[row * stride + word]);
    digits = BigInt.asIntN(32 * stride, digits);
    if (scale <= 0) return digits * 10n ** BigInt(-scale);
    const value = Number(`${digits}e${-scale}`);
    if (String(digits).replace(/^-|0+$/g, '').length > EXACT_DIGITS) onRounding(String(value));
    return value;
  };
}

function getMicroseconds({ values }: Data, unit: number, onRounding: OnRounding): Getter {
  if (unit < NANOSECOND) return (row) => values[row] * 1000n ** BigInt(2 - unit);
  return (row) => {
    const rest = ((values[row] % 1000n) + 1000n) % 1000n;
    const microseconds = (values[row] - rest) / 1000n;
    if (rest !== 0n) onRounding(formatTimestamp(microseconds));
    return microseconds;
  };
}

function formatInterval({ values, stride }: Data, unit: IntervalUnit, row: number): string {
  const [first, second, low, high] = values.subarray(row * stride, (row + 1) * stride);
  if (unit === IntervalUnit.YEAR_MONTH) return `${values[row]} months`;
  if (unit === IntervalUnit.DAY_TIME) return `${first} days ${formatDuration(BigInt(second), 3)}`;
  const nanoseconds = (BigInt(high) << 32n) + BigInt(low >>> 0);
  return `${first} months ${second} days ${formatDuration(nanoseconds, 9)}`;
}

/** Within a list or a struct, dates and times are written out. */
function createInnerGetter(data: Data, onRounding: OnRounding): Getter {
  const get = createGetter(data, onRounding);
  const type = toFileType(data.type);
  return (row) => {
    const value = get(row);
    if (value === null) return null;
    if (type === 'date') return formatDate(value as number);
    if (type === 'timestamp') return formatTimestamp(value as bigint);
    if (typeof value === 'bigint' && Number.isSafeInteger(Number(value))) return Number(value);
    return typeof value === 'bigint' || value === Infinity || value === -Infinity
      ? String(value)
      : value;
  };
}

function createNestedGetter(data: Data, onRounding: OnRounding): Getter {
  const { type, valueOffsets, stride } = data;
  const isMap = DataType.isMap(type);
  const children = (isMap ? data.children[0] : data).children.map((child) =>
    createInnerGetter(child, onRounding),
  );
  if (DataType.isStruct(type))
    return (row) =>
      Object.fromEntries(type.children.map(({ name }, field) => [name, children[field](row)]));
  const findStart = (row: number): number =>
    DataType.isFixedSizeList(type) ? row * stride : Number(valueOffsets[row]);
  return (row) => {
    const start = findStart(row);
    const read = (get: Getter): unknown[] =>
      Array.from({ length: findStart(row + 1) - start }, (_, item) => get(start + item));
    const [keys, values] = children.map(read);
    return isMap ? Object.fromEntries(keys.map((key, item) => [toText(key), values[item]])) : keys;
  };
}

/** The library's own getters round times to milliseconds, and misread decimals and dictionaries. */
function createValueGetter(data: Data, onRounding: OnRounding): Getter {
  const { type, values, dictionary } = data;
  if (dictionary) {
    const decoded =
      dictionaries.get(dictionary) ??
      dictionary.data.flatMap((chunk) => {
        const get = createGetter(chunk, onRounding);
        return Array.from({ length: chunk.length }, (_, row) => get(row));
      });
    dictionaries.set(dictionary, decoded);
    return (row) => decoded[Number(values[row])];
  }
  if (DataType.isInt(type) || (DataType.isFloat(type) && type.precision !== Precision.HALF))
    return (row) => values[row];
  if (DataType.isDecimal(type)) return getDecimals(data, onRounding);
  if (DataType.isTimestamp(type)) return getMicroseconds(data, type.unit, onRounding);
  if (DataType.isDuration(type)) return (row) => Number(values[row]) / 1000 ** type.unit;
  if (DataType.isTime(type)) return (row) => formatDuration(BigInt(values[row]), 3 * type.unit, 2);
  if (DataType.isInterval(type)) return (row) => formatInterval(data, type.unit, row);
  if (data.children.length > 0 && !DataType.isUnion(type))
    return createNestedGetter(data, onRounding);
  const vector = new Vector([data]);
  if (DataType.isDate(type))
    return (row) => Math.floor(Number(vector.get(row)) / MILLISECONDS_PER_DAY);
  return (row) => {
    const value = vector.get(row);
    return value instanceof Uint8Array ? Buffer.from(value).toString('hex') : value;
  };
}

function createGetter(data: Data, onRounding: OnRounding): Getter {
  const get = createValueGetter(data, onRounding);
  return data.nullCount === 0 ? get : (row) => (data.getValid(row) ? get(row) : null);
}

function toText(value: unknown): string {
  if (typeof value !== 'object') return String(value);
  return JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? String(item) : item));
}

/** Whether this type's whole numbers may exceed 64 bits. */
export function canOverflow(stored: DataType): boolean {
  const type = getValueType(stored);
  if (DataType.isInt(type)) return type.bitWidth === 64 && !type.isSigned;
  return DataType.isDecimal(type) && type.scale <= 0 && type.precision - type.scale > 18;
}

export function hasOverflow(data: Data): boolean {
  const get = createGetter(data, () => undefined);
  for (let row = 0; row < data.length; row++) {
    const value = (get(row) ?? 0n) as bigint;
    if (BigInt.asIntN(64, value) !== value) return true;
  }
  return false;
}

/** Appends the first `rows` of one column of a record batch. */
export function appendArrow(
  builder: NumberBuilder | TextBuilder,
  data: Data,
  rows: number,
  onRounding: OnRounding,
): void {
  const get = createGetter(data, onRounding);
  const first = builder.extend(rows);
  for (let row = 0; row < rows; row++) {
    const value = get(row);
    if (!(builder instanceof NumberBuilder))
      builder.codes[first + row] = value === null ? -1 : builder.internString(toText(value));
    else if (typeof value === 'bigint') builder.setInteger(first + row, value);
    else builder.values[first + row] = Number(value ?? NaN);
  }
}
