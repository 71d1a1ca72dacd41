import { setImmediate } from 'node:timers/promises';
import type * as Bindings from '@duckdb/node-bindings';
import { cellAt } from '../table/cells';
import { flagMissing } from '../table/columns';
import type {
  ColumnData,
  ColumnType,
  IndexData,
  NumericData,
  TextData,
  VectorData,
} from '../table/types';
import { INLINE_BYTES, STRING_BYTES } from './chunks';
import { throwIfAborted, type RawConnection } from './database';
import { quoteName } from './quote';

export const DUCKDB_TYPES: Record<ColumnType, string> = {
  integer: 'BIGINT',
  number: 'DOUBLE',
  boolean: 'BOOLEAN',
  text: 'VARCHAR',
  date: 'DATE',
  timestamp: 'TIMESTAMP',
  index: 'BIGINT',
  vector: 'DOUBLE[]',
};

const CHUNKS_BETWEEN_PAUSES = 64;

/** One column of one chunk: rows `start` to `start + count`. */
interface Target {
  native: typeof Bindings;
  vector: Bindings.Vector;
  start: number;
  count: number;
}

function allValid(count: number): Uint8Array<ArrayBuffer> {
  return new Uint8Array(Math.ceil(count / 64) * 8).fill(255);
}

function markMissing(validity: Uint8Array, row: number): void {
  validity[row >> 3] &= ~(1 << (row & 7));
}

function copy(
  { native, vector }: Target,
  data: ArrayBufferView<ArrayBuffer>,
  validity?: Uint8Array<ArrayBuffer>,
): void {
  native.copy_data_to_vector(vector, 0, data.buffer, data.byteOffset, data.byteLength);
  if (!validity) return;
  native.vector_ensure_validity_writable(vector);
  native.copy_data_to_vector_validity(vector, 0, validity.buffer, 0, validity.length);
}

/** DuckDB copies what it is given, so one buffer serves every chunk. */
let scratch = new ArrayBuffer(0);

function borrowScratch(bytes: number): ArrayBuffer {
  if (scratch.byteLength < bytes) scratch = new ArrayBuffer(bytes);
  return scratch;
}

/** Undefined if every row has a value, which spares DuckDB the checks. */
function findValidity(numbers: Float64Array): Uint8Array<ArrayBuffer> | undefined {
  const validity = allValid(numbers.length);
  let missing = 0;
  for (let i = 0; i < numbers.length; i++) {
    const flag = flagMissing(numbers[i]);
    validity[i >> 3] ^= flag << (i & 7);
    missing += flag;
  }
  return missing > 0 ? validity : undefined;
}

/** It may overwrite `numbers`. */
function writeNumbers(target: Target, numbers: Float64Array<ArrayBuffer>, type: ColumnType): void {
  const validity = findValidity(numbers);
  if (type === 'number') return copy(target, numbers, validity);
  if (type === 'boolean') return copy(target, new Uint8Array(numbers), validity);
  if (type === 'date') return copy(target, new Int32Array(numbers), validity);
  // Two halves of a 64-bit integer are much quicker to write than a BigInt.
  const halves = new Int32Array(numbers.buffer, 0, 2 * numbers.length);
  for (let i = 0; i < numbers.length; i++) {
    const value = numbers[i];
    halves[2 * i] = value;
    halves[2 * i + 1] = Math.floor(value / 2 ** 32);
  }
  copy(target, halves, validity);
}

function writeNumeric(target: Target, { type, values, exact, rows }: NumericData): void {
  const { start, count } = target;
  const numbers = new Float64Array(borrowScratch(8 * count), 0, count);
  if (rows) for (let i = 0; i < count; i++) numbers[i] = values[rows[start + i]];
  else numbers.set(values.subarray(start, start + count));
  writeNumbers(target, numbers, type);
  if (!exact || type === 'number') return;
  const integers = new BigInt64Array(count);
  for (let i = 0; i < count; i++) integers[i] = exact[rows ? rows[start + i] : start + i];
  copy(target, integers);
}

function writeIndex(target: Target, { codes, rows }: IndexData): void {
  const { start, count } = target;
  const numbers = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    const code = codes[rows ? rows[start + i] : start + i];
    numbers[i] = code < 0 ? NaN : code;
  }
  writeNumbers(target, numbers, 'integer');
}

function writeText(target: Target, { codes, rows, dictionary }: TextData): void {
  const { native, vector, start, count } = target;
  const { offsets, bytes } = dictionary;
  const strings = new Uint8Array(borrowScratch(count * STRING_BYTES), 0, count * STRING_BYTES).fill(
    0,
  );
  const validity = allValid(count);
  const long: [row: number, text: Uint8Array][] = [];
  for (let i = 0; i < count; i++) {
    const code = codes[rows ? rows[start + i] : start + i];
    if (code < 0) {
      markMissing(validity, i);
      continue;
    }
    const first = offsets[code];
    const length = offsets[code + 1] - first;
    if (length > INLINE_BYTES) {
      long.push([i, bytes.subarray(first, first + length)]);
      continue;
    }
    strings[i * STRING_BYTES] = length;
    for (let at = 0; at < length; at++) strings[i * STRING_BYTES + 4 + at] = bytes[first + at];
  }
  copy(target, strings, validity);
  for (const [row, text] of long) native.vector_assign_string_element_len(vector, row, text);
}

function writeVector(target: Target, data: VectorData): void {
  const { native, vector, start, count } = target;
  const width = data.slots.length;
  const elements = new Float64Array(count * width);
  // Each list is a 64-bit offset and a 64-bit length.
  const lists = new Uint32Array(count * 4);
  for (let i = 0; i < count; i++) {
    const cells = cellAt(data, start + i) as (number | null)[];
    cells.forEach((cell, slot) => (elements[i * width + slot] = cell ?? NaN));
    lists[4 * i] = i * width;
    lists[4 * i + 2] = width;
  }
  copy(target, lists);
  if (width === 0) return;
  native.list_vector_reserve(vector, elements.length);
  native.list_vector_set_size(vector, elements.length);
  writeNumbers({ ...target, vector: native.list_vector_get_child(vector) }, elements, 'number');
}

function writeColumn(target: Target, data: ColumnData): void {
  if (data.type === 'vector') writeVector(target, data);
  else if (data.type === 'text') writeText(target, data);
  else if (data.type === 'index') writeIndex(target, data);
  else writeNumeric(target, data);
}

/** The table that `writeColumns` would make, without rows. */
export async function createTable(
  connection: RawConnection,
  table: string,
  columns: readonly { type: ColumnType }[],
): Promise<string[]> {
  const { duckdb, handle } = connection;
  const names = columns.map((_, position) => `c${position}`);
  const declared = columns.map(({ type }, position) => `${names[position]} ${DUCKDB_TYPES[type]}`);
  await duckdb.query(handle, `CREATE TEMP TABLE ${quoteName(table)} (${declared.join(', ')})`);
  return names;
}

/**
 * Copies columns into a table that only this connection sees, and gives the names that they have
 * there: c0, c1 and so on, because DuckDB would fold names that differ in case. `rowid` counts the
 * rows from 0.
 */
export async function writeColumns(
  connection: RawConnection,
  table: string,
  columns: readonly ColumnData[],
  rowCount: number,
  signal = connection.signal,
): Promise<string[]> {
  const { duckdb: native, handle } = connection;
  if (columns.length === 0) {
    await native.query(handle, `CREATE TEMP TABLE ${quoteName(table)} AS FROM range(${rowCount})`);
    return [];
  }
  const names = await createTable(connection, table, columns);
  const appender = native.appender_create_ext(handle, 'temp', 'main', table);
  try {
    const types = names.map((_, position) => native.appender_column_type(appender, position));
    const chunk = native.create_data_chunk(types);
    const size = native.vector_size();
    for (let start = 0, chunks = 1; start < rowCount; start += size, chunks++) {
      if (chunks % CHUNKS_BETWEEN_PAUSES === 0) await setImmediate();
      throwIfAborted(signal);
      const count = Math.min(size, rowCount - start);
      native.data_chunk_reset(chunk);
      native.data_chunk_set_size(chunk, count);
      columns.forEach((data, position) => {
        const vector = native.data_chunk_get_vector(chunk, position);
        writeColumn({ native, vector, start, count }, data);
      });
      native.append_data_chunk(appender, chunk);
    }
  } finally {
    native.appender_close_sync(appender);
  }
  return names;
}
