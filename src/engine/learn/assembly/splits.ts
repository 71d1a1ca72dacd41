// Split search for second-order boosting. A bin holds a pair: the sum of its rows' hessians, and
// that of their residuals (negative gradients). ../boosting/split-search.ts fills in `search`.

const L2 = 0;
const MIN_HESSIAN = 8;
const LOWER = 16;
const UPPER = 24;
const BEST_SCORE = 32;
const BEST_HESSIAN = 40;
const BEST_RESIDUAL = 48;
const BEST_BIN = 56;
const BEST_GAPS_LEFT = 64;

function sumPairs(bins: usize, count: u32): v128 {
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  const end = bins + count * 16;
  for (; bins + 64 <= end; bins += 64) {
    a = f64x2.add(a, v128.load(bins));
    b = f64x2.add(b, v128.load(bins, 16));
    c = f64x2.add(c, v128.load(bins, 32));
    d = f64x2.add(d, v128.load(bins, 48));
  }
  for (; bins < end; bins += 16) a = f64x2.add(a, v128.load(bins));
  return f64x2.add(f64x2.add(a, b), f64x2.add(c, d));
}

export function clearPairs(target: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(target + at, f64x2.splat(0));
}

/** A column's most frequent bin is not counted; it holds what the others leave of the total. */
export function fillModeBin(bins: usize, count: u32, mode: u32, total: usize): void {
  v128.store(bins + mode * 16, f64x2.splat(0));
  v128.store(bins + mode * 16, f64x2.sub(v128.load(total), sumPairs(bins, count)));
}

function recordBest(search: usize, score: f64, h: f64, r: f64, bin: u32, gapsLeft: bool): void {
  store<f64>(search, score, BEST_SCORE);
  store<f64>(search, h, BEST_HESSIAN);
  store<f64>(search, r, BEST_RESIDUAL);
  store<f64>(search, f64(bin), BEST_BIN);
  store<f64>(search, f64(u32(gapsLeft)), BEST_GAPS_LEFT);
}

/** The score of two leaves whose values must keep to bounds and, with a `sign`, to an order. */
function scoreBounded(search: usize, sign: f64, lh: f64, lr: f64, rh: f64, rr: f64): f64 {
  const lower = load<f64>(search, LOWER);
  const upper = load<f64>(search, UPPER);
  const left = max(lower, min(upper, lr / lh));
  const right = max(lower, min(upper, rr / rh));
  if (sign * (right - left) < 0) return -Infinity;
  return left * (2 * lr - lh * left) + right * (2 * rr - rh * right);
}

/** Tries the thresholds after the bins from `first` up to `end`, with `start` on the left. */
function scan(
  bins: usize,
  first: u32,
  end: u32,
  start: v128,
  total: usize,
  search: usize,
  sign: f64,
  gapsLeft: bool,
): void {
  const l2 = load<f64>(search, L2);
  const least = load<f64>(search, MIN_HESSIAN);
  const most = load<f64>(total) - least;
  const allHessians = load<f64>(total) + l2;
  const allResiduals = load<f64>(total, 8);
  const isBounded =
    sign !== 0 || isFinite(load<f64>(search, LOWER)) || isFinite(load<f64>(search, UPPER));
  const before = f64x2.add(start, sumPairs(bins, first));
  let h = f64x2.extract_lane(before, 0);
  let r = f64x2.extract_lane(before, 1);
  let best = load<f64>(search, BEST_SCORE);
  for (let bin = first; bin < end; bin++) {
    h += load<f64>(bins + bin * 16);
    r += load<f64>(bins + bin * 16, 8);
    if (h < least) continue;
    if (h > most) break;
    const lh = h + l2;
    const rh = allHessians - h;
    const rr = allResiduals - r;
    let score: f64;
    if (isBounded) {
      score = scoreBounded(search, sign, lh, r, rh, rr);
    } else {
      // Most thresholds lose, and this tells so without dividing.
      const scaled = r * r * rh + rr * rr * lh;
      if (scaled <= best * (lh * rh)) continue;
      score = scaled / (lh * rh);
    }
    if (score <= best) continue;
    best = score;
    recordBest(search, score, h, r, bin, gapsLeft);
  }
}

/**
 * Records in `search` any threshold that beats its best score. With `hasGaps` the last of the
 * `count` bins holds the missing values. A `draw` from 0 to 1 picks the only threshold to try.
 */
export function searchThresholds(
  bins: usize,
  count: u32,
  mode: u32,
  hasGaps: bool,
  total: usize,
  search: usize,
  sign: f64,
  draw: f64,
): void {
  fillModeBin(bins, count, mode, total);
  const empty = load<f64>(total) * 1e-9;
  const gaps = v128.load(bins + (count - 1) * 16);
  const seesGaps = hasGaps && f64x2.extract_lane(gaps, 0) > empty;
  let first: u32 = 0;
  let end = count - 1 - u32(hasGaps);
  if (draw >= 0) {
    while (first < end && load<f64>(bins + first * 16) <= empty) first++;
    while (first < end && load<f64>(bins + end * 16) <= empty) end--;
    // The threshold above every value separates the gaps from the rest.
    if (seesGaps && end < count - 2) end++;
    if (first === end) return;
    first += u32(draw * f64(end - first));
    end = first + 1;
  }
  scan(bins, first, end, f64x2.splat(0), total, search, sign, false);
  if (seesGaps) scan(bins, first, end, gaps, total, search, sign, true);
}

/**
 * For symmetric trees: adds to `gains` what each of `count` splits would gain in this leaf. The left
 * side is the pair at `start` plus the bins so far or, with `isSingle`, one bin alone.
 */
export function addGains(
  bins: usize,
  count: u32,
  start: usize,
  isSingle: bool,
  total: usize,
  l2: f64,
  least: f64,
  gains: usize,
): void {
  const all = v128.load(total);
  const most = load<f64>(total) - least;
  const parent = (load<f64>(total, 8) * load<f64>(total, 8)) / (load<f64>(total) + l2);
  const penalty = f64x2.splat(l2);
  let left = v128.load(start);
  for (const end = bins + count * 16; bins < end; bins += 16, gains += 8) {
    left = isSingle ? v128.load(bins) : f64x2.add(left, v128.load(bins));
    const h = f64x2.extract_lane(left, 0);
    if (h < least) continue;
    if (h > most) {
      if (isSingle) continue;
      break;
    }
    const right = f64x2.sub(all, left);
    const residuals = v128.shuffle<f64>(left, right, 1, 3);
    const hessians = f64x2.add(v128.shuffle<f64>(left, right, 0, 2), penalty);
    const scores = f64x2.div(f64x2.mul(residuals, residuals), hessians);
    const gain = f64x2.extract_lane(scores, 0) + f64x2.extract_lane(scores, 1) - parent;
    store<f64>(gains, load<f64>(gains) + gain);
  }
}
