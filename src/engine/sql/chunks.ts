import type * as Bindings from '@duckdb/node-bindings';
import type { TextBuilder } from '../table/builders';
import { throwIfAborted, type RawConnection } from './database';

/** One column of one chunk. */
export interface RawVector {
  rows: number;
  /** One bit per row, set where it has a value; null where all have. */
  validity: Uint8Array | null;
  /** Valid until the next chunk is asked for. */
  data(bytesEach: number): Uint8Array;
  duckdb: typeof Bindings;
}

export interface Chunk {
  rows: number;
  vector(column: number): RawVector;
}

/** DuckDB's string: a length, then either the bytes or a prefix and a pointer. */
export const STRING_BYTES = 16;
export const INLINE_BYTES = 12;
const PAGE_BYTES = 4096;

export function hasValue(validity: Uint8Array | null, row: number): boolean {
  return validity === null || (validity[row >> 3] & (1 << (row & 7))) !== 0;
}

export function toWords(bytes: Uint8Array): Uint32Array {
  return new Uint32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
}

export function wrapChunk(duckdb: typeof Bindings, chunk: Bindings.DataChunk): Chunk {
  const rows = duckdb.data_chunk_get_size(chunk);
  const vector = (column: number): RawVector => {
    const own = duckdb.data_chunk_get_vector(chunk, column);
    const validity = duckdb.vector_get_validity(own, 8 * Math.ceil(rows / 64));
    return { rows, validity, duckdb, data: (size) => duckdb.vector_get_data(own, rows * size) };
  };
  return { rows, vector };
}

/** A query that stopped part-way. DuckDB's streaming interface does not say why. */
export class StreamFailed extends Error {}

/** Streams a query. DuckDB works on the next chunk while the caller reads this one. */
export async function* streamChunks(
  { duckdb, handle, signal }: RawConnection,
  sql: string,
): AsyncGenerator<Chunk> {
  // A stream that fails just ends. Only the transaction that it aborts shows the difference.
  await duckdb.query(handle, 'BEGIN');
  let next: Promise<Bindings.DataChunk | null> | undefined;
  try {
    const statement = await duckdb.prepare(handle, sql);
    const result = await duckdb
      .execute_prepared_streaming(statement)
      .finally(() => duckdb.destroy_prepare_sync(statement));
    next = duckdb.fetch_chunk(result);
    for (;;) {
      const chunk: Bindings.DataChunk | null = await next;
      throwIfAborted(signal);
      const rows = chunk ? duckdb.data_chunk_get_size(chunk) : 0;
      if (!chunk || rows === 0) break;
      next = duckdb.fetch_chunk(result);
      next.catch(() => undefined);
      yield wrapChunk(duckdb, chunk);
      duckdb.data_chunk_reset(chunk);
    }
    await duckdb.query(handle, 'SELECT 1').catch(() => {
      throw new StreamFailed('The query stopped before its last row.');
    });
  } catch (error) {
    throwIfAborted(signal);
    throw error;
  } finally {
    await next?.catch(() => undefined);
    await duckdb.query(handle, 'ROLLBACK').catch(() => undefined);
  }
}

/**
 * The strings that are too long to lie in the vector itself. A native call for each would cost more
 * than everything else, so neighbours are fetched together. A gap shorter than a page lies in the
 * pages of the strings around it, so it is safe to read.
 */
class LongStrings {
  bytes: Uint8Array;
  private base = 0;
  private lastRow = -1;
  private readonly words: Uint32Array;

  constructor(
    private readonly vector: RawVector,
    private readonly data: Uint8Array,
  ) {
    this.words = toWords(data);
    this.bytes = data;
  }

  /** Where the row's string starts in `bytes`. Rows must be asked for in order. */
  findStart(row: number): number {
    if (row > this.lastRow) this.fetchFrom(row);
    return this.words[4 * row + 2] - this.base;
  }

  private fetchFrom(first: number): void {
    const { words, data } = this;
    const { rows, validity, duckdb } = this.vector;
    const base = words[4 * first + 2];
    const upperHalf = words[4 * first + 3];
    let end = base + words[4 * first];
    let row = first + 1;
    for (; row < rows; row++) {
      if (words[4 * row] <= INLINE_BYTES || !hasValue(validity, row)) continue;
      const start = words[4 * row + 2];
      if (words[4 * row + 3] !== upperHalf || start < base || start >= end + PAGE_BYTES) break;
      end = Math.max(end, start + words[4 * row]);
    }
    const pointer = data.byteOffset + STRING_BYTES * first + 8;
    this.bytes = duckdb.get_data_from_pointer(data.buffer as ArrayBuffer, pointer, end - base);
    this.base = base;
    this.lastRow = row - 1;
  }
}

/**
 * The codes of recent short strings, by their four words as DuckDB stores them. Comparing those is
 * several times quicker than hashing bytes, and most text columns have few values.
 */
const recentStrings = new WeakMap<TextBuilder, Int32Array>();
const RECENT_BITS = 9;
const MIXER = 0x9e3779b1 | 0;

export function appendStrings(builder: TextBuilder, vector: RawVector): void {
  const { rows, validity } = vector;
  const data = vector.data(STRING_BYTES);
  const words = new Int32Array(data.buffer, data.byteOffset, 4 * rows);
  const long = new LongStrings(vector, data);
  const first = builder.extend(rows);
  const { codes } = builder;
  const recent = recentStrings.get(builder) ?? new Int32Array(5 << RECENT_BITS).fill(-1);
  recentStrings.set(builder, recent);
  if (validity) codes.fill(-1, first, first + rows);
  for (let row = 0; row < rows; row++) {
    if (!hasValue(validity, row)) continue;
    const length = words[4 * row];
    if (length > INLINE_BYTES) {
      const start = long.findStart(row);
      codes[first + row] = builder.intern(long.bytes, start, start + length);
      continue;
    }
    const a = words[4 * row + 1];
    const b = words[4 * row + 2];
    const c = words[4 * row + 3];
    const hash = Math.imul(Math.imul(Math.imul(a, MIXER) ^ b, MIXER) ^ c, MIXER);
    const at = 5 * (hash >>> (32 - RECENT_BITS));
    if (
      recent[at] !== length ||
      recent[at + 1] !== a ||
      recent[at + 2] !== b ||
      recent[at + 3] !== c
    ) {
      const start = STRING_BYTES * row + 4;
      recent[at] = length;
      recent[at + 1] = a;
      recent[at + 2] = b;
      recent[at + 3] = c;
      recent[at + 4] = builder.intern(data, start, start + length);
    }
    codes[first + row] = recent[at + 4];
  }
}
