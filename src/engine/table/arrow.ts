import * as arrow from 'apache-arrow';
import { getCodes, getExactValues, getNumbers } from './columns';
import type { NumericData, TextData } from './types';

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
