import { addTo } from './tile';

// One pass of k-means over a block of rows. ../nearest-centers.ts fills the block in.

/** The fields are in the order in which ../nearest-centers.ts writes them. */
@unmanaged
class Block {
  /** The room for rows in each column of `values` and `codes`: a multiple of four. */
  capacity: u32;
  columns: u32;
  groups: u32;
  clusters: u32;
  /** Doubles by column, and codes by group. */
  values: usize;
  codes: usize;
  /** By group, the entry of its first code. The entries of the columns come before those. */
  firstEntries: usize;
  /**
   * By entry and then by cluster, padded to a multiple of four: a column's value at the center,
   * or the squared distance that a code adds.
   */
  centers: usize;
  /** Room for the distances of four rows, each padded in the same way. */
  distances: usize;
}

function addSquare(total: v128, value: v128, center: v128): v128 {
  const gap = f64x2.sub(value, center);
  return f64x2.add(total, f64x2.mul(gap, gap));
}

/** The distances of four rows from four centers in the numeric columns, summed in registers. */
function measureSquare(block: Block, row: u32, cluster: u32, stride: usize): void {
  let low0 = f64x2.splat(0);
  let low1 = low0;
  let low2 = low0;
  let low3 = low0;
  let high0 = low0;
  let high1 = low0;
  let high2 = low0;
  let high3 = low0;
  const step = block.capacity * 8;
  let values = block.values + row * 8;
  let centers = block.centers + cluster * 8;
  for (let left = block.columns; left > 0; left--, values += step, centers += stride) {
    const low = v128.load(centers);
    const high = v128.load(centers, 16);
    let value = v128.load64_splat(values);
    low0 = addSquare(low0, value, low);
    high0 = addSquare(high0, value, high);
    value = v128.load64_splat(values, 8);
    low1 = addSquare(low1, value, low);
    high1 = addSquare(high1, value, high);
    value = v128.load64_splat(values, 16);
    low2 = addSquare(low2, value, low);
    high2 = addSquare(high2, value, high);
    value = v128.load64_splat(values, 24);
    low3 = addSquare(low3, value, low);
    high3 = addSquare(high3, value, high);
  }
  const target = block.distances + cluster * 8;
  v128.store(target, low0);
  v128.store(target, high0, 16);
  v128.store(target + stride, low1);
  v128.store(target + stride, high1, 16);
  v128.store(target + 2 * stride, low2);
  v128.store(target + 2 * stride, high2, 16);
  v128.store(target + 3 * stride, low3);
  v128.store(target + 3 * stride, high3, 16);
}

function findEntry(block: Block, group: u32, row: u32): u32 {
  return (
    load<u32>(block.firstEntries + group * 4) +
    load<u32>(block.codes + (group * block.capacity + row) * 4)
  );
}

/** Writes each row's nearest center, the first among equals, and its squared distance. */
export function findNearest(block: Block, rows: u32, clusters: usize, distances: usize): void {
  const stride: usize = ((block.clusters + 3) & ~3) * 8;
  for (let row: u32 = 0; row < rows; row++) {
    if (row % 4 === 0) {
      for (let k: u32 = 0; k < block.clusters; k += 4) measureSquare(block, row, k, stride);
    }
    const own = block.distances + (row % 4) * stride;
    for (let group: u32 = 0; group < block.groups; group++) {
      const added = block.centers + findEntry(block, group, row) * stride;
      for (let at: usize = 0; at < stride; at += 16) addTo(own + at, v128.load(added + at));
    }
    let nearest: u32 = 0;
    let least = Infinity;
    for (let k: u32 = 0; k < block.clusters; k++) {
      const distance = load<f64>(own + k * 8);
      nearest = select<u32>(k, nearest, distance < least);
      least = select<f64>(distance, least, distance < least);
    }
    store<u32>(clusters + row * 4, nearest);
    store<f64>(distances + row * 8, least);
  }
}

/** `sums` has `entries` doubles for each cluster: a column's weighted sum, or a code's weight. */
export function addToClusters(
  block: Block,
  rows: u32,
  clusters: usize,
  weights: usize,
  sums: usize,
  entries: u32,
): void {
  const step = block.capacity * 8;
  for (let row: u32 = 0; row < rows; row++) {
    const weight = load<f64>(weights + row * 8);
    const own = sums + load<u32>(clusters + row * 4) * entries * 8;
    const end = own + block.columns * 8;
    for (let cell = own, value = block.values + row * 8; cell < end; cell += 8, value += step)
      store<f64>(cell, load<f64>(cell) + weight * load<f64>(value));
    for (let group: u32 = 0; group < block.groups; group++) {
      const cell = own + findEntry(block, group, row) * 8;
      store<f64>(cell, load<f64>(cell) + weight);
    }
  }
}
