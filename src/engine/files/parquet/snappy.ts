const HASH_BITS = 12;
const MAX_DISTANCE = 2 ** 16 - 1;
const MAX_COPY = 64;
const MAX_SHORT_LITERAL = 60;
/** Room to copy whole words past the end of a short literal. */
const MARGIN = 16;

const recent = new Int32Array(2 ** HASH_BITS);

function writeLiteral(output: Uint8Array, at: number, literal: Uint8Array): number {
  const size = literal.length - 1;
  const bytes = size < MAX_SHORT_LITERAL ? 0 : Math.ceil((32 - Math.clz32(size)) / 8);
  output[at++] = (bytes === 0 ? size : MAX_SHORT_LITERAL - 1 + bytes) << 2;
  for (let byte = 0; byte < bytes; byte++) output[at++] = size >>> (8 * byte);
  output.set(literal, at);
  return at + literal.length;
}

function writeCopy(output: Uint8Array, at: number, distance: number, length: number): number {
  if (length < 12 && distance < 2048) {
    output[at] = 1 | ((length - 4) << 2) | ((distance >> 8) << 5);
    output[at + 1] = distance;
    return at + 2;
  }
  output[at] = 2 | ((length - 1) << 2);
  output[at + 1] = distance;
  output[at + 2] = distance >> 8;
  return at + 3;
}

/**
 * Snappy's raw format. hyparquet-writer's compressor reads single bytes and makes an array for each
 * literal, which takes several times as long on columns of doubles.
 */
export function compress(input: Uint8Array): Uint8Array {
  const { length } = input;
  const output = new Uint8Array(2 * MARGIN + length + Math.ceil(length / 6));
  const source = new DataView(input.buffer, input.byteOffset, length);
  const target = new DataView(output.buffer);
  let at = 0;
  let rest = length;
  for (; rest >= 128; rest >>>= 7) output[at++] = rest | 128;
  output[at++] = rest;
  recent.fill(0);
  const end = length - MARGIN;
  let written = 0;
  let misses = 0;
  for (let position = 1; position < end;) {
    const word = source.getInt32(position, true);
    const slot = Math.imul(word, 0x9e3779b1) >>> (32 - HASH_BITS);
    const match = recent[slot];
    recent[slot] = position;
    if (source.getInt32(match, true) !== word || position - match > MAX_DISTANCE) {
      // The longer nothing repeats, the larger the steps.
      position += 1 + (misses++ >> 5);
      continue;
    }
    const literal = position - written;
    if (literal > MAX_SHORT_LITERAL) {
      at = writeLiteral(output, at, input.subarray(written, position));
    } else if (literal > 0) {
      output[at++] = (literal - 1) << 2;
      for (let i = 0; i < literal; i += 4)
        target.setInt32(at + i, source.getInt32(written + i, true), true);
      at += literal;
    }
    const most = Math.min(MAX_COPY, length - position);
    let size = 4;
    while (size < most && input[match + size] === input[position + size]) size++;
    at = writeCopy(output, at, position - match, size);
    written = position += size;
    misses = 0;
  }
  if (written < length) at = writeLiteral(output, at, input.subarray(written));
  return output.subarray(0, at);
}
