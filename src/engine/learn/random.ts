const SPARK_HASH_SEED = 0x3c074a61;

const rotateLeft = (value: number, bits: number): number =>
  (value << bits) | (value >>> (32 - bits));

/** MurmurHash3 (x86, 32-bit) of eight bytes. */
function murmur(bytes: DataView, seed: number): number {
  let hash = seed;
  for (const offset of [0, 4]) {
    const word = Math.imul(bytes.getInt32(offset, true), 0xcc9e2d51);
    hash ^= Math.imul(rotateLeft(word, 15), 0x1b873593);
    hash = (Math.imul(rotateLeft(hash, 13), 5) + 0xe6546b64) | 0;
  }
  hash ^= 8;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

/** Gives the numbers of Spark's `rand(seed)` on one partition. The 64-bit state is two halves. */
export class XorShiftRandom {
  private low: number;
  private high: number;

  constructor(seed: number | bigint) {
    const bytes = new DataView(new ArrayBuffer(8));
    bytes.setBigInt64(0, BigInt(seed));
    this.low = murmur(bytes, SPARK_HASH_SEED);
    this.high = murmur(bytes, this.low);
  }

  /** The low 32 bits of the next state, signed. */
  nextInt32(): number {
    let { low, high } = this;
    high ^= (high << 21) | (low >>> 11);
    low ^= low << 21;
    low ^= high >>> 3;
    high ^= (high << 4) | (low >>> 28);
    low ^= low << 4;
    this.low = low;
    this.high = high;
    return low;
  }

  nextDouble(): number {
    const upper = this.nextInt32() & (2 ** 26 - 1);
    const lower = this.nextInt32() & (2 ** 27 - 1);
    return (upper * 2 ** 27 + lower) / 2 ** 53;
  }

  /** A whole number from 0 up to, but not including, `bound`. */
  below(bound: number): number {
    return Math.floor(this.nextDouble() * bound);
  }
}
