// eslint-disable-next-line @typescript-eslint/consistent-type-imports -- AssemblyScript lacks them
import { addTo, Tile } from './tile';

// Weighted products of every two columns and levels of a tile. Rows are first copied to a row-major
// panel, scaled by the square root of their weight and padded to a multiple of four.

const PANEL_ROWS: u32 = 48;

/** Adds four by four products, summed over the rows, keeping all sixteen sums in registers. */
function addSquare(across: usize, down: usize, rows: u32, stride: usize, sums: usize): void {
  let low0 = f64x2.splat(0);
  let low1 = low0;
  let low2 = low0;
  let low3 = low0;
  let high0 = low0;
  let high1 = low0;
  let high2 = low0;
  let high3 = low0;
  for (let row: u32 = 0; row < rows; row++, across += stride, down += stride) {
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

export function addPanel(panel: usize, rows: u32, stride: usize, sums: usize): void {
  for (let i: usize = 0; i < stride; i += 32) {
    for (let j: usize = 0; j <= i; j += 32) {
      addSquare(panel + j, panel + i, rows, stride, sums + (i / 8) * stride + j);
    }
  }
}

function copyRow(tile: Tile, row: u32, root: f64, target: usize): void {
  const centers = tile.centers;
  const bytes = tile.columns * 8;
  const step = tile.capacity * 8;
  for (let at: u32 = 0, value = tile.values + row * 8; at < bytes; at += 8, value += step) {
    store<f64>(target + at, (load<f64>(value) - load<f64>(centers + at)) * root);
  }
}

function addLevels(tile: Tile, row: u32, root: f64, copy: usize, stride: usize, sums: usize): void {
  const factor = f64x2.splat(root);
  const first = tile.levels + row * 4;
  const step = tile.capacity * 4;
  const end = first + tile.groups * step;
  for (let level = first; level < end; level += step) {
    if (load<i32>(level) < 0) continue;
    const own = sums + load<u32>(level) * (stride + (tile.levelCount + 1) * 8);
    for (let at: usize = 0; at < stride; at += 32) {
      addTo(own + at, f64x2.mul(v128.load(copy + at), factor));
      addTo(own + at + 16, f64x2.mul(v128.load(copy + at, 16), factor));
    }
    for (let earlier = first; earlier <= level; earlier += step) {
      const cell = own + stride + (load<i32>(earlier) + 1) * 8;
      store<f64>(cell, load<f64>(cell) + root * root);
    }
  }
}

/**
 * `sums` begins with a square for the padded columns, of which the lower half is filled. A row for
 * each level follows: its products with those columns, with level -1, and with the levels up to it.
 */
export function addGram(tile: Tile, weights: usize, panel: usize, sums: usize): void {
  const width = (tile.columns + 3) & ~3;
  const stride = width * 8;
  let filled: u32 = 0;
  for (let row: u32 = 0; row < tile.rows; row++) {
    const weight = load<f64>(weights + row * 8);
    if (!(weight > 0)) continue;
    const root = sqrt(weight);
    const copy = panel + filled * stride;
    copyRow(tile, row, root, copy);
    addLevels(tile, row, root, copy, stride, sums + width * stride);
    if (++filled < PANEL_ROWS) continue;
    addPanel(panel, filled, stride, sums);
    filled = 0;
  }
  if (filled > 0) addPanel(panel, filled, stride, sums);
}
