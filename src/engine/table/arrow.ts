import * as arrow from 'apache-arrow';
import { fail } from '../../shared/problems';
import { NumberBuilder, TextBuilder } from './builders';
import { getCodes, getExactValues, getNumbers } from './columns';
import type { NumericData, NumericType, TextData } from './types';

function packBits(length: number, isSet: (row: number) => boolean): Uint8Array {
  const bits = new Uint8Array(Math.ceil(length / 8));
  for (let row = 0; row < length; row++) if (isSet(row)) bits[row >> 3] |= 1 << (row & 7);
  return bits;
}

function textToArrow(data: TextData): arrow.Data {
  const codes = getCodes(data);
  const { offsets, bytes } = data.dictionary;
  const valueOffsets = new Int32Array(codes.length + 1);
  codes.forEach((code, row) => {
    valueOffsets[row + 1] = valueOffsets[row] + (code < 0 ? 0 : offsets[code + 1] - offsets[code]);
  });
  // Copied row by row, because the dictionary may hold the text of rows that were filtered out.
  const text = new Uint8Array(valueOffsets[codes.length]);
  codes.forEach((code, row) => {
    if (code >= 0) text.set(bytes.subarray(offsets[code], offsets[code + 1]), valueOffsets[row]);
  });
  const nullBitmap = packBits(codes.length, (row) => codes[row] >= 0);
  return arrow.makeData({
    type: new arrow.Utf8(),
    length: codes.length,
    nullBitmap,
    valueOffsets,
    data: text,
  });
}

/** A column of numbers without a selection is wrapped, not copied. */
export function toArrow(column: NumericData | TextData): arrow.Data {
  if (column.type === 'text') return textToArrow(column);
  const values = getNumbers(column);
  const { length } = values;
  const shape = { length, nullBitmap: packBits(length, (row) => !Number.isNaN(values[row])) };
  const integers = (): BigInt64Array =>
    getExactValues(column) ?? BigInt64Array.from(values, (value) => BigInt(Math.round(value || 0)));
  switch (column.type) {
    case 'number':
      return arrow.makeData({ ...shape, type: new arrow.Float64(), data: values });
    case 'boolean':
      return arrow.makeData({
        ...shape,
        type: new arrow.Bool(),
        data: packBits(length, (row) => values[row] === 1),
      });
    case 'date':
      return arrow.makeData({ ...shape, type: new arrow.DateDay(), data: Int32Array.from(values) });
    case 'integer':
      return arrow.makeData({ ...shape, type: new arrow.Int64(), data: integers() });
    case 'timestamp':
      return arrow.makeData({ ...shape, type: new arrow.TimestampMicrosecond(), data: integers() });
  }
}

function toNumericType(type: arrow.DataType): NumericType | undefined {
  const { DataType } = arrow;
  if (DataType.isDictionary(type)) return toNumericType(type.dictionary);
  if (DataType.isBool(type)) return 'boolean';
  if (DataType.isInt(type)) return 'integer';
  if (DataType.isFloat(type) || DataType.isDecimal(type)) return 'number';
  if (DataType.isDate(type)) return 'date';
  return DataType.isTimestamp(type) ? 'timestamp' : undefined;
}

/** A builder for the values of this type. A type that Kindling lacks becomes text. */
export function createBuilder(type: arrow.DataType): NumberBuilder | TextBuilder {
  const numeric = toNumericType(type);
  return numeric ? new NumberBuilder(numeric) : new TextBuilder();
}

function formatValue(value: unknown, type: arrow.DataType): string {
  if (typeof value === 'string') return value;
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex');
  if (arrow.DataType.isTime(type)) {
    const milliseconds = Number(value) / 1000 ** (type.unit - arrow.TimeUnit.MILLISECOND);
    return new Date(milliseconds).toISOString().slice(11, -1).replace('.000', '');
  }
  if (typeof value === 'bigint') return String(value);
  return JSON.stringify(value, (_, item) => {
    if (typeof item !== 'bigint') return item;
    return Number.isSafeInteger(Number(item)) ? Number(item) : String(item);
  });
}

function numberAt(vector: arrow.Vector, row: number): number | bigint {
  const { type, data } = vector;
  const value = vector.get(row);
  if (value === null) return NaN;
  if (arrow.DataType.isDate(type)) return Math.floor(Number(value) / 86_400_000);
  if (arrow.DataType.isDecimal(type)) return Number(`${value}e${-type.scale}`);
  if (!arrow.DataType.isTimestamp(type)) return typeof value === 'bigint' ? value : Number(value);
  // `get` gives milliseconds in a double, which drops digits.
  const stored: bigint = data[0].values[row];
  return (stored * 1_000_000n) / 1000n ** BigInt(type.unit);
}

/** `vector` is a column of one record batch. */
export function appendArrow(builder: NumberBuilder | TextBuilder, vector: arrow.Vector): void {
  const { length, type } = vector;
  if (builder instanceof TextBuilder) {
    for (const value of vector) builder.push(value === null ? null : formatValue(value, type));
    return;
  }
  const first = builder.extend(length);
  const isPlain = arrow.DataType.isFloat(type) && type.precision !== arrow.Precision.HALF;
  const stored = vector.data[0].values;
  for (let row = 0; row < length; row++) {
    const value = isPlain && vector.data[0].getValid(row) ? stored[row] : numberAt(vector, row);
    if (typeof value !== 'bigint') builder.values[first + row] = value;
    else if (BigInt.asIntN(64, value) === value) builder.setInteger(first + row, value);
    else
      fail('integer-overflow', `${value} does not fit a 64-bit integer. Save its column as text.`);
  }
}
