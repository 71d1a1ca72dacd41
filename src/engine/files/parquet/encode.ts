import { flagMissing, getColumnLength } from '../../table/columns';
import { dictionarySize } from '../../table/dictionary';
import type { NumericData, NumericType, TextData } from '../../table/types';
import type { FileData } from '../source';

/** One column of one row group, before compression. */
export interface EncodedColumn {
  dictionary?: { bytes: Uint8Array; size: number };
  /** A data page of version 1: which rows have a value, then those values. */
  page: Uint8Array;
  missing: number;
  /** They let other programs skip the group. */
  min?: number | bigint;
  max?: number | bigint;
}

/** Whole numbers that span fewer values than this go through a dictionary. */
const MAX_DICTIONARY_RANGE = 2 ** 12;

function toBytes({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

function encodeVarint(value: number): Uint8Array {
  const bytes: number[] = [];
  for (; value >= 128; value >>>= 7) bytes.push((value & 127) | 128);
  return Uint8Array.of(...bytes, value);
}

/** In whole groups of eight values, lowest bit first. `width` is at most 24. */
function packBits(values: Int32Array, width: number): Uint8Array {
  const bytes = new Uint8Array(Math.ceil(values.length / 8) * width);
  let pending = 0;
  let bits = 0;
  let at = 0;
  for (let i = 0; i < values.length; i++) {
    pending |= values[i] << bits;
    for (bits += width; bits >= 8; bits -= 8, pending >>>= 8) bytes[at++] = pending;
  }
  if (bits > 0) bytes[at] = pending;
  return bytes;
}

/** The start of one bit-packed run, in Parquet's hybrid of runs and bit packing. */
function startPackedRun(count: number): Uint8Array {
  return encodeVarint(2 * Math.ceil(count / 8) + 1);
}

function encodeCodes(codes: Int32Array, size: number): Uint8Array[] {
  const width = Math.max(1, 32 - Math.clz32(size - 1));
  return [Uint8Array.of(width), startPackedRun(codes.length), packBits(codes, width)];
}

/** `isPresent` has a bit for each row. */
function buildPage(
  isPresent: Uint8Array,
  rowCount: number,
  count: number,
  values: Uint8Array[],
): Pick<EncodedColumn, 'page' | 'missing'> {
  const levels =
    count === rowCount
      ? [encodeVarint(2 * rowCount), Uint8Array.of(1)]
      : [startPackedRun(rowCount), isPresent];
  const length = toBytes(Uint32Array.of(levels[0].length + levels[1].length));
  return { page: Buffer.concat([length, ...levels, ...values]), missing: rowCount - count };
}

function encodePlain(type: NumericType, numbers: Float64Array): Uint8Array {
  if (type === 'number') return toBytes(numbers);
  if (type === 'date') return toBytes(new Int32Array(numbers));
  if (type === 'boolean')
    return packBits(new Int32Array(numbers), 1).subarray(0, Math.ceil(numbers.length / 8));
  // Two halves of a 64-bit integer are much quicker to write than a BigInt.
  const halves = new Int32Array(2 * numbers.length);
  for (let i = 0; i < numbers.length; i++) {
    halves[2 * i] = numbers[i];
    halves[2 * i + 1] = Math.floor(numbers[i] / 2 ** 32);
  }
  return toBytes(halves);
}

/** Each number's distance from `min`, if all of them are whole. */
function toOffsets(numbers: Float64Array, min: number): Int32Array | undefined {
  if (!Number.isSafeInteger(min) || !Number.isInteger(numbers[0])) return undefined;
  const offsets = new Int32Array(numbers.length);
  for (let i = 0; i < numbers.length; i++) {
    offsets[i] = numbers[i] - min;
    if (min + offsets[i] !== numbers[i]) return undefined;
  }
  return offsets;
}

function gatherExact(
  { values, rows }: NumericData,
  exact: BigInt64Array,
  count: number,
): Uint8Array {
  const integers = new BigInt64Array(count);
  for (let row = 0, at = 0; at < count; row++) {
    const position = rows ? rows[row] : row;
    if (!Number.isNaN(values[position])) integers[at++] = exact[position];
  }
  return toBytes(integers);
}

/** Reused, because fresh buffers of this size make the garbage collector run all the time. */
let gathered = new Float64Array(0);

/** The values of the rows that have one, valid until the next call. Sets those rows' bits. */
function gatherPresent(
  { values, rows }: NumericData,
  rowCount: number,
  isPresent: Uint8Array,
): Float64Array {
  if (gathered.length < rowCount) gathered = new Float64Array(rowCount);
  const numbers = gathered;
  let count = 0;
  for (let row = 0; row < rowCount; row++) {
    const value = values[rows ? rows[row] : row];
    const flag = 1 - flagMissing(value);
    isPresent[row >> 3] |= flag << (row & 7);
    numbers[count] = value;
    count += flag;
  }
  return numbers.subarray(0, count);
}

function findBounds(numbers: Float64Array): [min: number, max: number] {
  let min = Infinity;
  let max = -Infinity;
  for (let i = 0; i < numbers.length; i++) {
    if (numbers[i] < min) min = numbers[i];
    if (numbers[i] > max) max = numbers[i];
  }
  return [min, max];
}

function encodeNumbers(data: NumericData, rowCount: number): EncodedColumn {
  const { type, exact } = data;
  const isPresent = new Uint8Array(Math.ceil(rowCount / 8));
  const numbers = gatherPresent(data, rowCount, isPresent);
  const count = numbers.length;
  const finish = (...bytes: Uint8Array[]): EncodedColumn =>
    buildPage(isPresent, rowCount, count, bytes);
  if (count === 0) return finish();
  if (exact && type !== 'number') return finish(gatherExact(data, exact, count));
  const [min, max] = findBounds(numbers);
  const isLong = type === 'integer' || type === 'timestamp';
  // The format wants bounds that hold both zeros.
  const bounds = isLong
    ? { min: BigInt(Math.floor(min)), max: BigInt(Math.ceil(max)) }
    : type !== 'boolean' && { min: min === 0 ? -0 : min, max: max === 0 ? 0 : max };
  const size = max - min + 1;
  const isNarrow = type !== 'boolean' && size < Math.min(MAX_DICTIONARY_RANGE, count / 2);
  const offsets = isNarrow && toOffsets(numbers, min);
  if (!offsets) return { ...finish(encodePlain(type, numbers)), ...bounds };
  const range = new Float64Array(size).map((_, offset) => min + offset);
  const dictionary = { bytes: encodePlain(type, range), size };
  return { ...finish(...encodeCodes(offsets, size)), ...bounds, dictionary };
}

/** Only the text of these rows is written: the dictionary may hold that of rows filtered out. */
function encodeText({ codes, rows, dictionary }: TextData, rowCount: number): EncodedColumn {
  const { offsets, bytes } = dictionary;
  const isPresent = new Uint8Array(Math.ceil(rowCount / 8));
  const positions = new Int32Array(dictionarySize(dictionary));
  const used: number[] = [];
  const own = new Int32Array(rowCount);
  let count = 0;
  for (let row = 0; row < rowCount; row++) {
    const code = codes[rows ? rows[row] : row];
    if (code < 0) continue;
    isPresent[row >> 3] |= 1 << (row & 7);
    own[count++] = (positions[code] ||= used.push(code)) - 1;
  }
  if (count === 0) return buildPage(isPresent, rowCount, 0, []);
  const text = Buffer.alloc(
    used.reduce((sum, code) => sum + 4 + offsets[code + 1] - offsets[code], 0),
  );
  let at = 0;
  for (const code of used) {
    at = text.writeUInt32LE(offsets[code + 1] - offsets[code], at);
    for (let from = offsets[code]; from < offsets[code + 1]; from++) text[at++] = bytes[from];
  }
  // Without repeats, the dictionary is the column.
  if (used.length === count) return buildPage(isPresent, rowCount, count, [text]);
  return {
    ...buildPage(isPresent, rowCount, count, encodeCodes(own.subarray(0, count), used.length)),
    dictionary: { bytes: text, size: used.length },
  };
}

export function encodeColumn(data: FileData): EncodedColumn {
  const rowCount = getColumnLength(data);
  return data.type === 'text' ? encodeText(data, rowCount) : encodeNumbers(data, rowCount);
}
