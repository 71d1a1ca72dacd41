import { LIMITS } from '../../../shared/limits';
import { fail } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { Arena } from '../../learn/wasm';
import type { TextFile } from '../text-file';
import type { Dialect } from './dialect';
import { getRoutines, LINE_FEED } from './wasm';

/** Whole rows, for one thread to parse. */
export interface Block {
  bytes: Uint8Array;
  /** Of its first row, counting from 1. */
  line: number;
  /** With the blank and the malformed ones. */
  rows: number;
}

/** The blocks that are parsed side by side. They stay valid while the next chunk is read. */
export interface Chunk {
  blocks: Block[];
  rows: number;
  bytes: number;
  isLast: boolean;
}

export interface ChunkPlan {
  dialect: Dialect;
  skipLines: number;
  width: number;
  /** Of one chunk. */
  maxBytes: number;
  maxRows: number;
}

const MAX_ROW_BYTES = 2 * LIMITS.cellBytes;
export const MAX_CHUNK_BYTES = 2 ** 22;
/** A block and its cells fit the processor's cache. */
const BLOCK_BYTES = 2 ** 18;
const BLOCK_CELLS = 2 ** 17;
const MIN_BLOCK_ROWS = 32;
const MAX_BLOCKS = 64;
const RETURN = 13;
const BYTE_ORDER_MARK = 0xefbbbf;

/** WebAssembly's memory is slow to be collected, so it is used again. */
const spareArenas: Arena[] = [];

function refuseLongRow(line: number): never {
  const limit = pluralize(MAX_ROW_BYTES / 2 ** 20, 'MB', 'MB');
  return fail(
    'cell-too-long',
    `The row at line ${line} is longer than the limit of ${limit}. Look for a quote that is never closed.`,
  );
}

/** Cuts the file at the ends of rows. The last chunk may be empty. */
export async function* readChunks(file: TextFile, plan: ChunkPlan): AsyncGenerator<Chunk> {
  const reader = await file.openBytes();
  const arena = spareArenas.pop() ?? new Arena();
  const routines = getRoutines(arena, plan.dialect);
  const blockRows = Math.max(MIN_BLOCK_ROWS, Math.floor(BLOCK_CELLS / plan.width));
  const allocate = (): Buffer => {
    const bytes = arena.allocate(Uint8Array, MAX_ROW_BYTES + MAX_CHUNK_BYTES + 1);
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  };
  arena.used = 0;
  let [buffer, otherBuffer] = [allocate(), allocate()];
  let [at, filled, line] = [0, 0, 1];
  let isEnd = false;

  /** Reads on, and returns the end of the last whole line. */
  async function fill(): Promise<number> {
    for (const wanted = filled + plan.maxBytes; filled < wanted && !isEnd;) {
      const count = await reader.read(buffer.subarray(filled, wanted));
      filled += count;
      isEnd = count === 0;
    }
    if (isEnd && filled > 0 && buffer[filled - 1] !== LINE_FEED) buffer[filled++] = LINE_FEED;
    const { byteOffset } = buffer;
    if (buffer.subarray(0, filled).includes(RETURN))
      filled = routines.normalizeLineEnds(byteOffset, byteOffset + filled) - byteOffset;
    const limit = buffer.subarray(0, filled).lastIndexOf(LINE_FEED) + 1;
    await file.checkBytes(buffer.subarray(0, limit));
    while (line === 1 && at + 3 < limit && buffer.readUIntBE(at, 3) === BYTE_ORDER_MARK) at += 3;
    for (; line <= plan.skipLines && at < limit; line++) at = buffer.indexOf(LINE_FEED, at) + 1;
    return limit;
  }

  function cutChunk(limit: number): Chunk {
    const { byteOffset } = buffer;
    const blocks: Block[] = [];
    const first = at;
    let total = 0;
    while (blocks.length < MAX_BLOCKS) {
      const sizes = [BLOCK_BYTES, Math.min(blockRows, plan.maxRows - total), MAX_ROW_BYTES];
      const end = routines.cutBlock(byteOffset + at, byteOffset + limit, Number(isEnd), ...sizes);
      const rows = routines.rowCount.value;
      if (rows === 0) break;
      blocks.push({ bytes: buffer.subarray(at, (at = end - byteOffset)), line, rows });
      line += routines.lines.value;
      total += rows;
    }
    return { blocks, rows: total, bytes: at - first, isLast: isEnd && at === filled };
  }

  try {
    for (;;) {
      const limit = await fill();
      let isInUse = false;
      for (let chunk; (chunk = cutChunk(limit)).rows > 0 || chunk.isLast; isInUse = true) {
        yield chunk;
        if (chunk.isLast) return;
      }
      if (isEnd || filled - at > MAX_ROW_BYTES) refuseLongRow(line);
      const rest = buffer.subarray(at, filled);
      if (isInUse) [buffer, otherBuffer] = [otherBuffer, buffer];
      buffer.set(rest);
      [at, filled] = [0, rest.length];
    }
  } finally {
    spareArenas.push(arena);
    await reader.close();
  }
}
