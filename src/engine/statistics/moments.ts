/** Weighted, and over the rows whose weight is not zero. */
export interface Spread {
  mean: number;
  /** Divided by the total weight. Exactly 0 for a constant. */
  variance: number;
  min: number;
  max: number;
}

export interface ColumnMoments extends Spread {
  /**
   * The sample standard deviation, which divides by rows − 1; exactly 0 for a constant. It is
   * finite even where the variance is too large for a double.
   */
  std: number;
}

/** Squares below this are close to underflow, and lose digits. */
const MIN_SAFE_VARIANCE = 1e-280;
/** How many times the variance the squared shift may be before their difference loses digits. */
const MAX_SHIFT_RATIO = 2;

/** Weighted sums of `value * scale - origin`. */
interface Deviations {
  totalWeight: number;
  sum: number;
  /** The mean of the deviations, and their variance. */
  shift: number;
  variance: number;
  /** Of the values themselves. */
  min: number;
  max: number;
}

function sumDeviations(
  values: Float64Array,
  weights: Float64Array | undefined,
  origin: number,
  scale: number,
): Deviations {
  let totalWeight = 0;
  let sum = 0;
  let squares = 0;
  // V8 boxes a variable that a branch of a long loop may skip, which makes it ten times slower.
  const extremes = Float64Array.of(Infinity, -Infinity);
  for (let row = 0; row < values.length; row++) {
    const weight = weights ? weights[row] : 1;
    const deviation = values[row] * scale - origin;
    totalWeight += weight;
    sum += weight * deviation;
    squares += weight * deviation * deviation;
    if (values[row] < extremes[0] && weight > 0) extremes[0] = values[row];
    if (values[row] > extremes[1] && weight > 0) extremes[1] = values[row];
  }
  const shift = sum / totalWeight;
  const variance = Math.max(0, squares / totalWeight - shift * shift);
  return { totalWeight, sum, shift, variance, min: extremes[0], max: extremes[1] };
}

/** A power of two that keeps the squares within range. Multiplying by it loses no digit. */
function chooseScale({ variance, min, max }: Deviations): number {
  const largest = Math.max(-min, max);
  const isInRange = variance >= MIN_SAFE_VARIANCE && variance < Infinity;
  if (isInRange || !(min < max) || largest === Infinity) return 1;
  return 2 ** Math.min(1000, -Math.floor(Math.log2(largest)));
}

/**
 * The mean, variance and extremes of a column; NaN where it has no rows or an infinite value.
 * Summing about the first value keeps the digits of a column far from zero, usually in one pass.
 */
export function computeMoments(values: Float64Array, weights?: Float64Array): ColumnMoments {
  let origin = values[weights ? weights.findIndex((weight) => weight > 0) : 0] ?? NaN;
  let deviations = sumDeviations(values, weights, origin, 1);
  const scale = chooseScale(deviations);
  if (scale !== 1) {
    origin *= scale;
    deviations = sumDeviations(values, weights, origin, scale);
  }
  // An exact sum of integers gives a mean that is rounded only once.
  const parts = [origin, origin * deviations.totalWeight, deviations.sum];
  const total = parts[1] + parts[2];
  const isExact = !weights && [...parts, total].every(Number.isSafeInteger);
  if (deviations.shift ** 2 > MAX_SHIFT_RATIO * deviations.variance) {
    origin += deviations.shift;
    deviations = sumDeviations(values, weights, origin, scale);
  }
  const { totalWeight, shift, variance, min, max } = deviations;
  return {
    mean: (isExact ? total / totalWeight : origin + shift) / scale,
    variance: variance / scale / scale,
    std: min === max ? 0 : Math.sqrt((variance * values.length) / (values.length - 1)) / scale,
    min,
    max,
  };
}
