// Products of a block of rows with a vector. ../linear/tile.ts fills the block in.

/** The fields are in the order in which ../linear/tile.ts writes them. */
@unmanaged
export class Tile {
  /** A multiple of four is read of each column, so the caller pads them with zeros. */
  rows: u32;
  /** The room for rows in each column of `values` and `levels`. */
  capacity: u32;
  columns: u32;
  groups: u32;
  levelCount: u32;
  /** Doubles by column, each centred on its entry of `centers` when it is read. */
  values: usize;
  centers: usize;
  /** By group, the level that each row turns on, or -1. */
  levels: usize;
}

// A vector holds a double for each column, one for level -1, and one for each level.
function getLevelsAddress(tile: Tile, vector: usize): usize {
  return vector + (tile.columns + 1) * 8;
}

function loadCentred(address: usize, center: v128): v128 {
  return f64x2.sub(v128.load(address), center);
}

export function addTo(address: usize, pair: v128): void {
  v128.store(address, f64x2.add(v128.load(address), pair));
}

/** Replaces each of `count` codes with its entry of `table`. */
export function lookUp(codes: usize, count: u32, table: usize): void {
  for (const end = codes + count * 4; codes < end; codes += 4) {
    store<i32>(codes, load<i32>(table + load<u32>(codes) * 4));
  }
}

/** Adds to `margins` each row times the vector. */
export function multiplyTile(tile: Tile, vector: usize, margins: usize): void {
  const bytes = tile.rows * 8;
  for (let column: u32 = 0; column < tile.columns; column++) {
    const values = tile.values + column * tile.capacity * 8;
    const center = v128.load64_splat(tile.centers + column * 8);
    const factor = v128.load64_splat(vector + column * 8);
    for (let at: u32 = 0; at < bytes; at += 32) {
      addTo(margins + at, f64x2.mul(loadCentred(values + at, center), factor));
      addTo(margins + at + 16, f64x2.mul(loadCentred(values + at + 16, center), factor));
    }
  }
  const byLevel = getLevelsAddress(tile, vector);
  for (let group: u32 = 0; group < tile.groups; group++) {
    let level = tile.levels + group * tile.capacity * 4;
    for (let margin = margins; margin < margins + bytes; margin += 8, level += 4) {
      store<f64>(margin, load<f64>(margin) + load<f64>(byLevel + load<i32>(level) * 8));
    }
  }
}

/** Adds to the vector each row times its entry of `factors`. */
export function multiplyTileTransposed(tile: Tile, factors: usize, vector: usize): void {
  const bytes = tile.rows * 8;
  for (let column: u32 = 0; column < tile.columns; column++) {
    const values = tile.values + column * tile.capacity * 8;
    const center = v128.load64_splat(tile.centers + column * 8);
    let even = f64x2.splat(0);
    let odd = even;
    for (let at: u32 = 0; at < bytes; at += 32) {
      even = f64x2.add(even, f64x2.mul(loadCentred(values + at, center), v128.load(factors + at)));
      odd = f64x2.add(
        odd,
        f64x2.mul(loadCentred(values + at + 16, center), v128.load(factors + at, 16)),
      );
    }
    const both = f64x2.add(even, odd);
    const total = f64x2.extract_lane(both, 0) + f64x2.extract_lane(both, 1);
    store<f64>(vector + column * 8, load<f64>(vector + column * 8) + total);
  }
  // Row by row, so that successive sums fall on different levels and need not wait for each other.
  const byLevel = getLevelsAddress(tile, vector);
  const stride = tile.capacity * 4;
  const span = tile.groups * stride;
  for (let row: u32 = 0; row < tile.rows; row++) {
    const factor = load<f64>(factors + row * 8);
    const first = tile.levels + row * 4;
    for (let level = first; level < first + span; level += stride) {
      const cell = byLevel + load<i32>(level) * 8;
      store<f64>(cell, load<f64>(cell) + factor);
    }
  }
}
