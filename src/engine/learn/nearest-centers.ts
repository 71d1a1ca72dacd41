import type { Design } from '../table/design';
import { computeDistancesByCode, type ClassTotals } from './centers';
import type { Examples, RowRange } from './fitting';
import { getRoutines, scratchArena } from './wasm';

/** Few enough to stay in the cache between finding the centers and summing. */
const BLOCK_CELLS = 30_000;
const MAX_BLOCK_ROWS = 1024;

export type Points = Pick<Examples, 'design' | 'weights'>;

export interface Assignment extends ClassTotals {
  /** The weighted sum of squared distances. */
  cost: number;
}

/**
 * Rows and centers, copied to where assembly/nearest.ts can compare them. It lives in the thread's
 * scratch arena, so it must not be kept across an `await`.
 */
class Block {
  readonly arena = scratchArena();
  readonly routines = getRoutines(this.arena.memory);
  readonly header = this.arena.allocate(Uint32Array, 9);
  readonly capacity: number;
  /** One for each numeric column, and then one for each code of each group. */
  readonly entries: number;
  readonly firstEntries: Uint32Array;
  /** Of each row, after `assign`. */
  readonly clusters: Uint32Array;
  readonly distances: Float64Array;
  private readonly values: Float64Array;
  private readonly codes: Int32Array;

  constructor(
    private readonly design: Design,
    centers: number[][],
  ) {
    const { arena } = this;
    const { numbers, groups } = design;
    const wanted = Math.min(
      design.rows,
      MAX_BLOCK_ROWS,
      BLOCK_CELLS / (numbers.length + groups.length),
    );
    // An odd number of cache lines per column spreads a row over the whole cache.
    const capacity = (this.capacity = Math.ceil(wanted / 16) * 16 + 8);
    this.values = arena.allocate(Float64Array, numbers.length * capacity).fill(0);
    this.codes = arena.allocate(Int32Array, groups.length * capacity);
    this.clusters = arena.allocate(Uint32Array, capacity);
    this.distances = arena.allocate(Float64Array, capacity);
    this.firstEntries = arena.allocate(Uint32Array, groups.length);
    this.entries = groups.reduce((first, { slotOfCode }, group) => {
      this.firstEntries[group] = first;
      return first + slotOfCode.length;
    }, numbers.length);

    const stride = Math.ceil(centers.length / 4) * 4;
    const table = arena.allocate(Float64Array, this.entries * stride).fill(0);
    centers.forEach((center, k) => {
      numbers.forEach(({ slot }, entry) => (table[entry * stride + k] = center[slot]));
      groups.forEach(({ slotOfCode }, group) => {
        computeDistancesByCode(design, slotOfCode, center).forEach(
          (distance, code) => (table[(this.firstEntries[group] + code) * stride + k] = distance),
        );
      });
    });
    const scratch = arena.allocate(Float64Array, 4 * stride);
    const arrays = [this.values, this.codes, this.firstEntries, table, scratch];
    const sizes = [capacity, numbers.length, groups.length, centers.length];
    this.header.set([...sizes, ...arrays.map((array) => array.byteOffset)]);
  }

  /** Finds the nearest center of as many rows from `start` as fit, and returns how many that is. */
  assign(start: number, end: number): number {
    const { design, capacity, header, clusters, distances } = this;
    const count = Math.min(capacity, end - start);
    design.numbers.forEach(({ values }, column) =>
      this.values.set(values.subarray(start, start + count), column * capacity),
    );
    design.groups.forEach(({ codes }, group) =>
      this.codes.set(codes.subarray(start, start + count), group * capacity),
    );
    this.routines.findNearest(header.byteOffset, count, clusters.byteOffset, distances.byteOffset);
    return count;
  }

  /** Turns one cluster's sums by entry into sums by slot. */
  sumBySlot(byEntry: Float64Array, weight: number): Float64Array {
    const { numbers, groups, width, on, off } = this.design;
    const sums = new Float64Array(width);
    numbers.forEach(({ slot }, entry) => (sums[slot] = byEntry[entry]));
    groups.forEach(({ slotOfCode }, group) => {
      slotOfCode.forEach((slot, code) => {
        const own = byEntry[this.firstEntries[group] + code];
        if (slot >= 0) sums[slot] = own * on[slot] + (weight - own) * off[slot];
      });
    });
    return sums;
  }
}

/** The position of each row's nearest center, the first among equals. */
export function findNearestCenters(design: Design, centers: number[][]): Float64Array {
  const block = new Block(design, centers);
  const nearest = new Float64Array(design.rows);
  for (let start = 0; start < design.rows;) {
    const count = block.assign(start, design.rows);
    nearest.set(block.clusters.subarray(0, count), start);
    start += count;
  }
  return nearest;
}

/** Sums these rows by their nearest center. */
export function sumByNearestCenter(
  { design, weights }: Points,
  range: RowRange,
  centers: number[][],
  checkCancelled: () => void,
): Assignment {
  const block = new Block(design, centers);
  const { arena, header, clusters, distances, entries } = block;
  const rowWeights = arena.allocate(Float64Array, block.capacity).fill(1);
  const byEntry = arena.allocate(Float64Array, centers.length * entries).fill(0);
  const addresses = [clusters, rowWeights, byEntry].map((array) => array.byteOffset);
  const totals = new Float64Array(centers.length);
  let cost = 0;
  for (let start = range.start; start < range.end;) {
    checkCancelled();
    const count = block.assign(start, range.end);
    if (weights) rowWeights.set(weights.subarray(start, start + count));
    block.routines.addToClusters(header.byteOffset, count, ...addresses, entries);
    for (let i = 0; i < count; i++) {
      totals[clusters[i]] += rowWeights[i];
      cost += distances[i] * rowWeights[i];
    }
    start += count;
  }
  const sums = centers.map((_, k) => block.sumBySlot(byEntry.subarray(k * entries), totals[k]));
  return { cost, weights: totals, sums };
}
