import { addPanel } from './gram';
import { addTo } from './tile';

// The sums behind the correlation of every two columns with gaps. ../pair-sums.ts lays them out.

/** One bit for each row of a panel. */
const PANEL_ROWS: u32 = 64;

/** Copies rows to a row-major panel, normalised, with 0 for a gap. Returns the bits of the others. */
function copyColumn(
  values: usize,
  rows: u32,
  center: f64,
  spread: f64,
  panel: usize,
  stride: usize,
): u64 {
  let present: u64 = 0;
  for (let row: u32 = 0; row < rows; row++, panel += stride) {
    const value = load<f64>(values + row * 8);
    const isPresent = u64(abs(value) < Infinity);
    present |= isPresent << u64(row);
    store<u64>(panel, reinterpret<u64>((value - center) / spread) & (0 - isPresent));
  }
  return present;
}

/** Adds eight columns of the chosen rows to `sums`, and their squares to `squares`. */
function addChosenRows(
  panel: usize,
  stride: usize,
  chosen: u64,
  sums: usize,
  squares: usize,
): void {
  let sum0 = f64x2.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  let square0 = sum0;
  let square1 = sum0;
  let square2 = sum0;
  let square3 = sum0;
  for (; chosen !== 0; chosen &= chosen - 1) {
    const row = panel + usize(ctz(chosen)) * stride;
    let pair = v128.load(row);
    sum0 = f64x2.add(sum0, pair);
    square0 = f64x2.add(square0, f64x2.mul(pair, pair));
    pair = v128.load(row, 16);
    sum1 = f64x2.add(sum1, pair);
    square1 = f64x2.add(square1, f64x2.mul(pair, pair));
    pair = v128.load(row, 32);
    sum2 = f64x2.add(sum2, pair);
    square2 = f64x2.add(square2, f64x2.mul(pair, pair));
    pair = v128.load(row, 48);
    sum3 = f64x2.add(sum3, pair);
    square3 = f64x2.add(square3, f64x2.mul(pair, pair));
  }
  addTo(sums, sum0);
  addTo(sums + 16, sum1);
  addTo(sums + 32, sum2);
  addTo(sums + 48, sum3);
  addTo(squares, square0);
  addTo(squares + 16, square1);
  addTo(squares + 32, square2);
  addTo(squares + 48, square3);
}

/**
 * `values` holds `capacity` doubles for each column, and `frames` its center and spread. `totals`
 * is four matrices of `width` + 1 rows and `width` columns, a multiple of eight: the products, and
 * each column's count, sum and squares over the rows that the row's column has. Only the rows
 * marked in `isSummed` are filled in. The last is over all rows, and serves columns without gaps.
 */
export function addPairSums(
  values: usize,
  capacity: u32,
  rows: u32,
  columns: u32,
  frames: usize,
  isSummed: usize,
  masks: usize,
  panel: usize,
  totals: usize,
): void {
  const width = (columns + 7) & ~7;
  const stride: usize = width * 8;
  const matrix = (width + 1) * stride;
  for (let start: u32 = 0; start < rows; start += PANEL_ROWS) {
    const count = min(PANEL_ROWS, rows - start);
    for (let a: u32 = 0; a < columns; a++) {
      const first = values + (a * capacity + start) * 8;
      const center = load<f64>(frames + a * 16);
      const spread = load<f64>(frames + a * 16, 8);
      store<u64>(masks + a * 8, copyColumn(first, count, center, spread, panel + a * 8, stride));
    }
    store<u64>(masks + width * 8, u64.MAX_VALUE >> u64(PANEL_ROWS - count));
    addPanel(panel, count, stride, totals);
    for (let b: u32 = 0; b <= width; b++) {
      if (load<u8>(isSummed + b) === 0) continue;
      const chosen = load<u64>(masks + b * 8);
      const counts = totals + matrix + b * stride;
      for (let at: usize = 0; at < stride; at += 8)
        store<f64>(
          counts + at,
          load<f64>(counts + at) + f64(i32(popcnt(chosen & load<u64>(masks + at)))),
        );
      for (let at: usize = 0; at < stride; at += 64)
        addChosenRows(panel + at, stride, chosen, counts + matrix + at, counts + 2 * matrix + at);
    }
  }
}
