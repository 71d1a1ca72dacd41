import { decompressBlock } from 'lz4js';

const MAGIC = 0x184d2204;
const HAS_BLOCK_CHECKSUMS = 0x10;
const HAS_CONTENT_SIZE = 0x08;
const STORED = 2 ** 31;
/** No block grows by more than this. */
const MAX_RATIO = 255;

/**
 * One LZ4 frame. The library's own reader looks for a block's checksum before the block instead of
 * after it, which turns the files of Polars into other values.
 */
export function decompressLz4(frame: Uint8Array): Uint8Array {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.length);
  if (view.getUint32(0, true) !== MAGIC) throw new Error('a buffer is no LZ4 frame');
  const flags = frame[4];
  const maxBlockBytes = 4 ** (4 + ((frame[5] >> 4) & 7));
  const blocks: { start: number; size: number; isStored: boolean }[] = [];
  let at = flags & HAS_CONTENT_SIZE ? 15 : 7;
  for (let word; (word = view.getUint32(at, true)) !== 0;) {
    const size = word % STORED;
    blocks.push({ start: at + 4, size, isStored: word >= STORED });
    at += 4 + size + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
  }
  const output = new Uint8Array(
    blocks.reduce((sum, { size }) => sum + Math.min(maxBlockBytes, MAX_RATIO * size), 0),
  );
  let end = 0;
  for (const { start, size, isStored } of blocks) {
    if (isStored) output.set(frame.subarray(start, start + size), end);
    end = isStored ? end + size : decompressBlock(frame, output, start, size, end);
  }
  if (end > output.length) throw new Error('an LZ4 block is too long');
  return output.subarray(0, end);
}
