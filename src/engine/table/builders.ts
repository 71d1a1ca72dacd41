import { LIMITS } from '../../shared/limits';
import { fail } from '../../shared/problems';
import { allocateShared, checkTableBytes } from './buffers';
import type { NumericData, NumericType, TextData } from './types';

type Growable = Float64Array | Int32Array | Uint8Array | BigInt64Array;

const MAX_DICTIONARY_BYTES = 2 ** 31 - 1;
const SCRATCH = Buffer.alloc(4096);

function resize<T extends Growable>(array: T, length: number): T {
  const Type = array.constructor as {
    new (buffer: SharedArrayBuffer): T;
    BYTES_PER_ELEMENT: number;
  };
  const copy = allocateShared(Type, length);
  copy.set(array.subarray(0, length) as never);
  return copy;
}

function ensureCapacity<T extends Growable>(array: T, length: number): T {
  return length <= array.length ? array : resize(array, Math.max(length, 2 * array.length));
}

/** Pages that were never written cost no memory, so spare capacity is cheaper than a copy. */
function trimToLength<T extends Growable>(array: T, length: number): T {
  return array.length > 1.5 * length ? resize(array, length) : (array.subarray(0, length) as T);
}

function checkCellBytes(bytes: number): void {
  if (bytes <= LIMITS.cellBytes) return;
  const limit = `${LIMITS.cellBytes / 2 ** 20} MB`;
  fail('cell-too-long', `A cell is longer than the limit of ${limit}. Shorten or remove it.`);
}

/** Fails once the builders together hold more than a table may. */
export function checkBuilders(builders: readonly { bytes: number }[]): void {
  const bytes = builders.reduce((sum, builder) => sum + builder.bytes, 0);
  checkTableBytes(bytes, 'The part of the table read so far');
}

/** A numeric column of unknown length. Writers `extend` it and then fill `values`. */
export class NumberBuilder {
  length = 0;
  values: Float64Array;
  private exact?: BigInt64Array;

  constructor(
    public type: NumericType,
    capacity = 0,
  ) {
    this.values = allocateShared(Float64Array, capacity);
  }

  get bytes(): number {
    return this.length * (this.exact ? 16 : 8);
  }

  /** Returns the first of the new rows. */
  extend(rows: number): number {
    this.length += rows;
    this.values = ensureCapacity(this.values, this.length);
    return this.length - rows;
  }

  setInteger(row: number, whole: bigint): void {
    this.values[row] = Number(whole);
    if (Number.isSafeInteger(this.values[row])) return;
    this.exact = ensureCapacity(this.exact ?? allocateShared(BigInt64Array, 0), this.values.length);
    this.exact[row] = whole;
  }

  finish(): NumericData {
    const { type, length } = this;
    const values = trimToLength(this.values, length);
    if (!this.exact) return { type, values };
    const exact = trimToLength(ensureCapacity(this.exact, length), length);
    values.forEach((value, row) => {
      if (Number.isSafeInteger(value)) exact[row] = BigInt(value);
    });
    return { type, values, exact };
  }
}

/** A text column of unknown length, which interns UTF-8 bytes without making strings. */
export class TextBuilder {
  length = 0;
  codes: Int32Array;
  private size = 0;
  private offsets = allocateShared(Int32Array, 16);
  private text = allocateShared(Uint8Array, 128);
  /** Open addressing: pairs of a hash and its code plus one. */
  private slots = new Int32Array(64);

  constructor(capacity = 0) {
    this.codes = allocateShared(Int32Array, capacity);
  }

  get bytes(): number {
    return 4 * this.length + 4 * this.size + this.offsets[this.size];
  }

  /** Returns the first of the new rows. */
  extend(rows: number): number {
    this.length += rows;
    this.codes = ensureCapacity(this.codes, this.length);
    return this.length - rows;
  }

  intern(source: Uint8Array, start: number, end: number): number {
    let hash = 0x811c9dc5 | 0;
    for (let i = start; i < end; i++) hash = Math.imul(hash ^ source[i], 0x01000193);
    hash ^= hash >>> 15;
    const { slots, offsets, text } = this;
    const mask = slots.length - 2;
    for (let slot = hash & mask; ; slot = (slot + 2) & mask) {
      const code = slots[slot + 1] - 1;
      if (code < 0) return this.add(source.subarray(start, end), hash, slot);
      if (slots[slot] !== hash || offsets[code + 1] - offsets[code] !== end - start) continue;
      const shift = offsets[code] - start;
      let i = start;
      while (i < end && text[i + shift] === source[i]) i++;
      if (i === end) return code;
    }
  }

  internString(text: string): number {
    if (3 * text.length <= SCRATCH.length) return this.intern(SCRATCH, 0, SCRATCH.write(text));
    const bytes = Buffer.from(text);
    return this.intern(bytes, 0, bytes.length);
  }

  /** Appends one row. */
  push(text: string | null): void {
    const row = this.extend(1);
    this.codes[row] = text === null ? -1 : this.internString(text);
  }

  private add(bytes: Uint8Array, hash: number, slot: number): number {
    checkCellBytes(bytes.length);
    const start = this.offsets[this.size];
    if (start + bytes.length > MAX_DICTIONARY_BYTES) {
      fail('too-large', 'A column holds more than 2 GB of text. Use fewer rows, or run on Spark.');
    }
    this.text = ensureCapacity(this.text, start + bytes.length);
    this.text.set(bytes, start);
    this.offsets = ensureCapacity(this.offsets, this.size + 2);
    this.offsets[++this.size] = start + bytes.length;
    this.slots[slot] = hash;
    this.slots[slot + 1] = this.size;
    if (4 * this.size > this.slots.length) this.rehash();
    return this.size - 1;
  }

  private rehash(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = old[from] & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }

  finish(): TextData {
    const offsets = trimToLength(this.offsets, this.size + 1);
    const dictionary = { offsets, bytes: trimToLength(this.text, offsets[this.size]) };
    return { type: 'text', codes: trimToLength(this.codes, this.length), dictionary };
  }
}
