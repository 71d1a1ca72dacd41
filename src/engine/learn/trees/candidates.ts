import { XorShiftRandom } from '../random';

// MLlib's choice of thresholds, down to the rows that it samples on one partition, so that both
// engines grow the same tree.

const MIN_SAMPLED_ROWS = 10_000;
const MAX_GAP_SAMPLED_SHARE = 0.4;
const MIN_DRAW = 5e-11;

export interface CandidateSample {
  rows: Uint32Array;
  /** By position in `rows`. */
  weights?: Float64Array;
  /** What the sample would weigh on average. */
  expectedWeight: number;
  bins: number;
}

/** The first `nextLong` of java.util.Random, from which Spark seeds a partition's sampler. */
function firstJavaLong(seed: number): bigint {
  const multiplier = 0x5deece66dn;
  const advance = (state: bigint): bigint => BigInt.asUintN(48, state * multiplier + 11n);
  const first = advance(BigInt(seed) ^ multiplier);
  const [high, low] = [first, advance(first)].map((state) => BigInt.asIntN(32, state >> 16n));
  return BigInt.asIntN(64, (high << 32n) + low);
}

function sampleRows(count: number, share: number, seed: number): Uint32Array {
  if (share === 1) return new Uint32Array(count).map((_, row) => row);
  const random = new XorShiftRandom(firstJavaLong(new XorShiftRandom(seed).nextInt32()));
  const rows = [];
  if (share > MAX_GAP_SAMPLED_SHARE) {
    for (let row = 0; row < count; row++) if (random.nextDouble() <= share) rows.push(row);
  } else {
    const gap = (): number =>
      Math.floor(Math.log(Math.max(random.nextDouble(), MIN_DRAW)) / Math.log1p(-share));
    for (let row = gap(); row < count; row += 1 + gap()) rows.push(row);
  }
  return Uint32Array.from(rows);
}

export function drawCandidateSample(
  count: number,
  weights: Float64Array | undefined,
  maxBins: number,
  seed: number,
): CandidateSample {
  const bins = Math.min(maxBins, count);
  const share = Math.min(1, Math.max(bins * bins, MIN_SAMPLED_ROWS) / count);
  const rows = sampleRows(count, share, seed);
  const total = weights ? weights.reduce((all, weight) => all + weight, 0) : count;
  const sampled = weights && new Float64Array(rows).map((row) => weights[row]);
  return { rows, weights: sampled, expectedWeight: share * total, bins };
}

/** How many of the ascending `edges` lie below the value. */
function countBelow(edges: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = edges.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (edges[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The distinct sampled values, ascending, with their weights. Zero takes whatever weight is left. */
function tally(
  values: Float64Array,
  sample: CandidateSample,
): { distinct: number[]; weights: number[] } {
  const { rows, expectedWeight } = sample;
  const sorted = new Float64Array(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++)
    if (values[rows[i]] !== 0) sorted[count++] = values[rows[i]];
  sorted.subarray(0, count).sort();
  const distinct: number[] = [];
  const weights: number[] = [];
  for (let i = 0; i < count; i++) {
    if (i > 0 && sorted[i] === sorted[i - 1]) weights[weights.length - 1]++;
    else weights[distinct.push(sorted[i]) - 1] = 1;
  }
  let rest = expectedWeight - count;
  if (sample.weights) {
    weights.fill(0);
    rest = expectedWeight;
    for (let i = 0; i < rows.length; i++) {
      if (values[rows[i]] === 0) continue;
      weights[countBelow(distinct, values[rows[i]])] += sample.weights[i];
      rest -= sample.weights[i];
    }
  }
  if (rest > Number.EPSILON * 100 * expectedWeight) {
    const position = countBelow(distinct, 0);
    distinct.splice(position, 0, 0);
    weights.splice(position, 0, rest);
  }
  return { distinct, weights };
}

/** A finite threshold that separates two neighbouring values, however near or far they are. */
export function findMidpoint(low: number, high: number): number {
  const middle = Math.max(low, -Number.MAX_VALUE) / 2 + Math.min(high, Number.MAX_VALUE) / 2;
  return middle < high ? middle : low;
}

/** Ascending thresholds that cut a feature into bins of about equal weight. */
export function chooseThresholds(values: Float64Array, sample: CandidateSample): number[] {
  const { distinct, weights } = tally(values, sample);
  const takesAll = distinct.length <= sample.bins;
  const stride = sample.expectedWeight / sample.bins;
  const thresholds = [];
  let target = stride;
  let reached = weights[0];
  for (let i = 1; i < distinct.length && thresholds.length < sample.bins; i++) {
    const before = reached;
    reached += weights[i];
    if (!takesAll && Math.abs(before - target) >= Math.abs(reached - target)) continue;
    thresholds.push(findMidpoint(distinct[i - 1], distinct[i]));
    target += stride;
  }
  return thresholds;
}
