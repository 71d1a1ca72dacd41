import type { Arena } from '../../learn/wasm';
import code from './assembly/index.ts?wasm';
import type { Dialect } from './dialect';

type Routine = (...addressesAndCounts: number[]) => number;

/** The exports of assembly/index.ts. An array is passed as its `byteOffset`. */
export type Routines = Record<
  | 'cutBlock'
  | 'formatRows'
  | 'internTexts'
  | 'isBlankRow'
  | 'normalizeLineEnds'
  | 'parseNumbers'
  | 'readCell'
  | 'setDialect'
  | 'splitRows'
  | 'tidyCell',
  Routine
> &
  Record<
    | 'cellEnd'
    | 'cellStart'
    | 'fault'
    | 'faultCount'
    | 'hasDecimals'
    | 'isRowEnd'
    | 'lines'
    | 'rowCount',
    { value: number }
  >;

export const LINE_FEED = 10;
/** As in assembly/powers.ts. */
const [DOUBLES_FROM, DOUBLE_COUNT, MAX_EXPONENT] = [-8, 32, 280];

let compiled: WebAssembly.Module | undefined;
let powers: BigUint64Array | undefined;
const instances = new WeakMap<Arena, Routines>();

/** The routines, on this thread, for arrays in this arena. */
export function getRoutines(arena: Arena, dialect?: Dialect): Routines {
  let routines = instances.get(arena);
  if (!routines) {
    const { memory } = arena;
    const writeRareNumber = (at: number, value: number, isInteger: number): number => {
      const needsPoint = !isInteger && Number.isInteger(value) && Math.abs(value) < 1e21;
      return at + Buffer.from(memory.buffer).write(needsPoint ? `${value}.0` : `${value}`, at, 32);
    };
    compiled ??= new WebAssembly.Module(Buffer.from(code, 'base64'));
    const imports = { env: { memory }, format: { writeRareNumber } };
    routines = new WebAssembly.Instance(compiled, imports).exports as unknown as Routines;
    instances.set(arena, routines);
  }
  if (dialect) {
    const delimiter = Buffer.from(dialect.delimiter);
    const [quote, escape] = [dialect.quote, dialect.escape].map(
      (sign) => sign.charCodeAt(0) || LINE_FEED,
    );
    routines.setDialect(delimiter.readUIntLE(0, delimiter.length), delimiter.length, quote, escape);
  }
  return routines;
}

function computePowers(): BigUint64Array {
  const table = new BigUint64Array(DOUBLE_COUNT + 2 * MAX_EXPONENT + 1);
  const doubles = new Float64Array(table.buffer);
  for (let i = 0; i < DOUBLE_COUNT; i++) doubles[i] = Number(`1e${DOUBLES_FROM + i}`);
  for (let exponent = 0, power = 1n; exponent <= MAX_EXPONENT; exponent++, power *= 10n) {
    const bits = BigInt(Math.floor(exponent * Math.log2(10)) + 1);
    table[DOUBLE_COUNT + MAX_EXPONENT - exponent] = (1n << (bits + 63n)) / power;
    table[DOUBLE_COUNT + MAX_EXPONENT + exponent] = (power << 64n) >> bits;
  }
  return table;
}

/** Copies the powers of ten that assembly/powers.ts reads, and returns their address. */
export function addPowers(arena: Arena): number {
  powers ??= computePowers();
  const copy = arena.allocate(BigUint64Array, powers.length);
  copy.set(powers);
  return copy.byteOffset;
}

/** Copies text and ends it with a line feed if it has none. No address in it is 0. */
export function addText(arena: Arena, bytes: Uint8Array): { start: number; end: number } {
  // V8 copies shared memory byte by byte, unless both sides are aligned alike.
  const offset = 8 + (bytes.byteOffset % 8);
  const copy = arena.allocate(Uint8Array, offset + bytes.length + 1);
  copy.set(bytes, offset);
  copy[offset + bytes.length] = LINE_FEED;
  const start = copy.byteOffset + offset;
  return { start, end: start + bytes.length + Number((bytes.at(-1) ?? LINE_FEED) !== LINE_FEED) };
}
