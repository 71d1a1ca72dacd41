import { fail } from '../../shared/problems';
import code from './assembly/index.ts?wasm';

const PAGE_BYTES = 2 ** 16;
const MAX_PAGES = 2 ** 16;
const CACHE_LINE = 64;

type Routine = (...addressesAndCounts: number[]) => number;

/** The exports of assembly/index.ts. An array is passed as its `byteOffset`. */
export type Routines = Record<
  | 'addGains'
  | 'addGram'
  | 'addPairs'
  | 'addPairSums'
  | 'addRows'
  | 'addToRows'
  | 'clearPairs'
  | 'fillModeBin'
  | 'addToClusters'
  | 'findBins'
  | 'findNearest'
  | 'listEntries'
  | 'lookUp'
  | 'multiplyTile'
  | 'multiplyTileTransposed'
  | 'partitionRows'
  | 'sampleRows'
  | 'searchThresholds'
  | 'subtractPairs',
  Routine
>;

interface ArrayType<T> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

let compiled: WebAssembly.Module | undefined;
const instances = new WeakMap<WebAssembly.Memory, Routines>();

/** The routines, on this thread, for arrays in this memory. */
export function getRoutines(memory: WebAssembly.Memory): Routines {
  let routines = instances.get(memory);
  if (!routines) {
    compiled ??= new WebAssembly.Module(Buffer.from(code, 'base64'));
    routines = new WebAssembly.Instance(compiled, { env: { memory } }).exports as Routines;
    instances.set(memory, routines);
  }
  return routines;
}

/** Allocates arrays that both WebAssembly and other threads can use. */
export class Arena {
  readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
  /** The bytes allocated. Setting it back frees every array since, without clearing it. */
  used = 0;
  private buffer = this.memory.buffer;

  allocate<T>(Type: ArrayType<T>, length: number): T {
    const start = Math.ceil(this.used / CACHE_LINE) * CACHE_LINE;
    this.used = start + length * Type.BYTES_PER_ELEMENT;
    // Routines may read a little past the end of an array.
    const pages = Math.ceil((this.used + CACHE_LINE) / PAGE_BYTES);
    if (pages >= MAX_PAGES) {
      const remedy = 'Use fewer rows, features or bins, or run the pipeline on Spark.';
      fail('too-large', `This fit needs more than its limit of 4 GB of working memory. ${remedy}`);
    }
    const missing = pages - this.buffer.byteLength / PAGE_BYTES;
    if (missing > 0) {
      this.memory.grow(missing);
      this.buffer = this.memory.buffer;
    }
    return new Type(this.buffer, start, length);
  }
}

let scratch: Arena | undefined;

/** This thread's own arena, emptied: its arrays are valid only until the next call. */
export function scratchArena(): Arena {
  scratch ??= new Arena();
  scratch.used = 0;
  return scratch;
}

let spare: WeakRef<Arena> | undefined;

/**
 * Calls `use` with an arena that may hold old bytes. One fit after another reuses it, because V8 is
 * slow to collect shared memory. After a failure other threads may still write to it, so it is dropped.
 */
export async function withArena<T>(use: (arena: Arena) => Promise<T>): Promise<T> {
  const arena = spare?.deref() ?? new Arena();
  spare = undefined;
  arena.used = 0;
  const result = await use(arena);
  spare = new WeakRef(arena);
  return result;
}
