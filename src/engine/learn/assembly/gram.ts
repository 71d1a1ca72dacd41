// A tile holds `rows` rows of `width` doubles, each row times the root of its weight. `width` is a
// multiple of four.

function addTo(address: usize, pair: v128): void {
  v128.store(address, f64x2.add(v128.load(address), pair));
}

/** Adds four by four products, summed over the rows, keeping all sixteen sums in registers. */
function addSquare(across: usize, down: usize, rows: i32, stride: usize, sums: usize): void {
  let low0 = f64x2.splat(0);
  let low1 = low0;
  let low2 = low0;
  let low3 = low0;
  let high0 = low0;
  let high1 = low0;
  let high2 = low0;
  let high3 = low0;
  for (let row = 0; row < rows; row++, across += stride, down += stride) {
    const low = v128.load(across);
    const high = v128.load(across, 16);
    let factor = v128.load64_splat(down);
    low0 = f64x2.add(low0, f64x2.mul(low, factor));
    high0 = f64x2.add(high0, f64x2.mul(high, factor));
    factor = v128.load64_splat(down, 8);
    low1 = f64x2.add(low1, f64x2.mul(low, factor));
    high1 = f64x2.add(high1, f64x2.mul(high, factor));
    factor = v128.load64_splat(down, 16);
    low2 = f64x2.add(low2, f64x2.mul(low, factor));
    high2 = f64x2.add(high2, f64x2.mul(high, factor));
    factor = v128.load64_splat(down, 24);
    low3 = f64x2.add(low3, f64x2.mul(low, factor));
    high3 = f64x2.add(high3, f64x2.mul(high, factor));
  }
  addTo(sums, low0);
  addTo(sums + 16, high0);
  addTo(sums + stride, low1);
  addTo(sums + stride + 16, high1);
  addTo(sums + 2 * stride, low2);
  addTo(sums + 2 * stride + 16, high2);
  addTo(sums + 3 * stride, low3);
  addTo(sums + 3 * stride + 16, high3);
}

/** Adds the tile's cross products to the lower triangle of `sums`, which is `width` squared. */
export function addDenseProducts(tile: usize, rows: i32, width: i32, sums: usize): void {
  const stride = usize(width) * 8;
  for (let i: usize = 0; i < usize(width); i += 4) {
    for (let j: usize = 0; j <= i; j += 4) {
      addSquare(tile + j * 8, tile + i * 8, rows, stride, sums + i * stride + j * 8);
    }
  }
}

function addScaledRow(values: usize, factor: v128, bytes: usize, sums: usize): void {
  for (let at: usize = 0; at < bytes; at += 32) {
    addTo(sums + at, f64x2.mul(v128.load(values + at), factor));
    addTo(sums + at + 16, f64x2.mul(v128.load(values + at, 16), factor));
  }
}

/**
 * `levels` holds for each row the level that each of its `groups` turns on, or -1. A level's row of
 * `sums` has its products with the tile's columns, and then with the levels up to its own.
 */
export function addLevelProducts(
  tile: usize,
  roots: usize,
  levels: usize,
  rows: i32,
  width: i32,
  groups: i32,
  levelCount: i32,
  sums: usize,
): void {
  const denseBytes = usize(width) * 8;
  const stride = denseBytes + usize(levelCount) * 8;
  for (let row = 0; row < rows; row++, tile += denseBytes, levels += usize(groups) * 4) {
    const root = load<f64>(roots + usize(row) * 8);
    const weight = root * root;
    for (let group = 0; group < groups; group++) {
      const level = load<i32>(levels + usize(group) * 4);
      if (level < 0) continue;
      const own = sums + usize(level) * stride;
      addScaledRow(tile, f64x2.splat(root), denseBytes, own);
      for (let earlier = 0; earlier <= group; earlier++) {
        const other = load<i32>(levels + usize(earlier) * 4);
        if (other < 0) continue;
        const cell = own + denseBytes + usize(other) * 8;
        store<f64>(cell, load<f64>(cell) + weight);
      }
    }
  }
}
