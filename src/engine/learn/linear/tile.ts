import type { Design } from '../../table/design';
import { getRoutines, scratchArena } from '../wasm';

/** Few enough to stay in the cache from one product to the next. */
const TILE_CELLS = 50_000;
const MAX_ROWS = 1024;
/** As in assembly/gram.ts. */
const PANEL_ROWS = 48;

const roundUp = (count: number, multiple: number): number => Math.ceil(count / multiple) * multiple;

/**
 * A block of the design's rows, copied to where assembly/tile.ts can multiply it. A number is
 * centred, a one-hot slot is 1 or 0, and the position after the last slot is the constant 1. It
 * lives in the thread's scratch arena, so it must not be kept across an `await`.
 */
export class Tile {
  private readonly arena = scratchArena();
  private readonly routines = getRoutines(this.arena.memory);
  /** The slot of each column: the numbers, and then the constant. */
  private readonly columnSlots: number[];
  private readonly levelSlots: number[] = [];
  private readonly levelOfCode: Int32Array[];
  private readonly capacity: number;
  private readonly paddedColumns: number;
  private readonly values: Float64Array;
  private readonly levels: Int32Array;
  private readonly header: Uint32Array;
  private panel?: Float64Array;

  constructor(
    private readonly design: Design,
    centers: Float64Array,
  ) {
    const { arena, levelSlots } = this;
    const { numbers, groups } = design;
    const columns = numbers.length + 1;
    this.columnSlots = [...numbers.map(({ slot }) => slot), design.width];
    this.paddedColumns = roundUp(columns, 4);
    this.levelOfCode = groups.map(({ slotOfCode }) => {
      const table = arena.allocate(Int32Array, slotOfCode.length);
      slotOfCode.forEach((slot, code) => (table[code] = slot < 0 ? -1 : levelSlots.push(slot) - 1));
      return table;
    });
    // An odd number of cache lines per column spreads a row over the whole cache.
    const wanted = Math.min(design.rows, MAX_ROWS, TILE_CELLS / (columns + groups.length));
    const capacity = (this.capacity = roundUp(wanted, 16) + 8);
    this.values = arena.allocate(Float64Array, columns * capacity).fill(1, -capacity);
    this.levels = arena.allocate(Int32Array, groups.length * capacity);
    const ownCenters = arena.allocate(Float64Array, columns).fill(0);
    numbers.forEach(({ slot }, column) => (ownCenters[column] = centers[slot]));
    const addresses = [this.values.byteOffset, ownCenters.byteOffset, this.levels.byteOffset];
    this.header = arena.allocate(Uint32Array, 8);
    this.header.set([0, capacity, columns, groups.length, levelSlots.length, ...addresses]);
  }

  /** Loads as many rows from `start` as fit, and returns how many that is. */
  load(start: number, end: number): number {
    const { capacity, values, levels } = this;
    const count = (this.header[0] = Math.min(capacity, end - start));
    this.design.numbers.forEach((feature, column) => {
      const at = column * capacity;
      values.set(feature.values.subarray(start, start + count), at);
      for (let i = count; i % 4 !== 0; i++) values[at + i] = 0;
    });
    this.design.groups.forEach(({ codes }, group) => {
      levels.set(codes.subarray(start, start + count), group * capacity);
      const address = levels.byteOffset + 4 * group * capacity;
      this.routines.lookUp(address, count, this.levelOfCode[group].byteOffset);
    });
    return count;
  }

  /** An array with one number per row. */
  column(): Float64Array {
    return this.arena.allocate(Float64Array, this.capacity);
  }

  /** A vector in the tile's own order: zeros, or these values. */
  vector(bySlot?: Float64Array): Float64Array {
    const { columnSlots, levelSlots } = this;
    const vector = this.arena
      .allocate(Float64Array, columnSlots.length + 1 + levelSlots.length)
      .fill(0);
    if (!bySlot) return vector;
    columnSlots.forEach((slot, i) => (vector[i] = bySlot[slot]));
    levelSlots.forEach((slot, i) => (vector[columnSlots.length + 1 + i] = bySlot[slot]));
    return vector;
  }

  copyBySlot(vector: Float64Array, target: Float64Array, at: number): void {
    const { columnSlots, levelSlots } = this;
    columnSlots.forEach((slot, i) => (target[at + slot] = vector[i]));
    levelSlots.forEach((slot, i) => (target[at + slot] = vector[columnSlots.length + 1 + i]));
  }

  /** Sets the column `margins` to each row times the vector. */
  multiply(vector: Float64Array, margins: Float64Array): void {
    this.routines.multiplyTile(
      this.header.byteOffset,
      vector.byteOffset,
      margins.fill(0).byteOffset,
    );
  }

  /** Adds to the vector each row times its entry of the column `factors`. */
  multiplyTransposed(factors: Float64Array, vector: Float64Array): void {
    factors.fill(0, this.header[0]);
    this.routines.multiplyTileTransposed(
      this.header.byteOffset,
      factors.byteOffset,
      vector.byteOffset,
    );
  }

  /** Zeros for `addGram` to add to. */
  gramSums(): Float64Array {
    const {
      paddedColumns: width,
      levelSlots: { length: levels },
    } = this;
    return this.arena.allocate(Float64Array, width * width + levels * (width + 1 + levels)).fill(0);
  }

  /** Adds the weighted products of every two slots. Rows without weight cost nothing. */
  addGram(weights: Float64Array, sums: Float64Array): void {
    this.panel ??= this.arena.allocate(Float64Array, PANEL_ROWS * this.paddedColumns).fill(0);
    this.routines.addGram(
      this.header.byteOffset,
      weights.byteOffset,
      this.panel.byteOffset,
      sums.byteOffset,
    );
  }

  /** The symmetric matrix of the slots and the constant. */
  gramBySlot(sums: Float64Array): Float64Array {
    const { columnSlots, levelSlots, paddedColumns: width } = this;
    const size = this.design.width + 1;
    const matrix = new Float64Array(size * size);
    const copy = (slot: number, others: number[], count: number, at: number): void => {
      for (let j = 0; j < count; j++) {
        matrix[slot * size + others[j]] = matrix[others[j] * size + slot] = sums[at + j];
      }
    };
    columnSlots.forEach((slot, i) => copy(slot, columnSlots, i + 1, i * width));
    levelSlots.forEach((slot, i) => {
      const at = width * width + i * (width + 1 + levelSlots.length);
      copy(slot, columnSlots, columnSlots.length, at);
      copy(slot, levelSlots, i + 1, at + width + 1);
    });
    return matrix;
  }
}
