import { isNumeric, type ScalarData } from './columns';
import { pickEvenRows } from './select-rows';

/** 32 bits for the value in a row. Equal values agree, also between tables. */
export type Hasher = (row: number) => number;

export const MISSING_HASH = 0x5bd1e995;

const SAMPLE_ROWS = 200;
const number = new Float64Array(1);
const words = new Int32Array(number.buffer);

/** The last step of MurmurHash3, after which every bit depends on every other. */
export function mixHash(hash: number): number {
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

function hashBytes(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5;
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193);
  return mixHash(hash);
}

export function createHasher(data: ScalarData): Hasher {
  const { rows } = data;
  if (isNumeric(data)) {
    const { values, exact } = data;
    return (row) => {
      const at = rows ? rows[row] : row;
      if (Number.isNaN(values[at])) return MISSING_HASH;
      // Adding 0 turns -0 into 0.
      number[0] = values[at] + 0;
      const lost = exact && !Number.isSafeInteger(values[at]) ? Number(exact[at] % 4096n) : 0;
      return mixHash(words[0] + lost + mixHash(words[1]));
    };
  }
  const { codes } = data;
  let hashCode: (code: number) => number;
  if (data.type === 'text') {
    const { offsets, bytes } = data.dictionary;
    hashCode = (code) => hashBytes(bytes, offsets[code], offsets[code + 1]);
  } else {
    const levels = data.levels.map((level) => Buffer.from(level));
    hashCode = (code) => hashBytes(levels[code], 0, levels[code].length);
  }
  return (row) => {
    const code = codes[rows ? rows[row] : row];
    return code < 0 ? MISSING_HASH : hashCode(code);
  };
}

/** How many distinct values a few evenly spread rows hold. */
export function sampleDistinct(hash: Hasher, rowCount: number): number {
  return new Set(pickEvenRows(rowCount, SAMPLE_ROWS).map(hash)).size;
}

/** A map from hashes to whole numbers from 0, which unlike `Map` stays quick at millions. */
export class HashIndex {
  private readonly keys: Int32Array;
  private readonly values: Int32Array;

  constructor(capacity: number) {
    this.keys = new Int32Array(2 ** Math.ceil(Math.log2(2 * capacity + 2)));
    this.values = new Int32Array(this.keys.length).fill(-1);
  }

  /** -1 if the hash is not there. */
  get(hash: number): number {
    return this.values[this.findSlot(hash)];
  }

  set(hash: number, value: number): void {
    const slot = this.findSlot(hash);
    this.keys[slot] = hash;
    this.values[slot] = value;
  }

  private findSlot(hash: number): number {
    const mask = this.keys.length - 1;
    let slot = hash & mask;
    while (this.values[slot] >= 0 && this.keys[slot] !== hash) slot = (slot + 1) & mask;
    return slot;
  }
}
