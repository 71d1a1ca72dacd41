/** Turns one array of scores per class into probabilities, in place. */
export function softmax(scores: Float64Array[]): Float64Array[] {
  for (let row = 0; row < scores[0].length; row++) {
    let largest = -Infinity;
    for (const own of scores) largest = Math.max(largest, own[row]);
    let total = 0;
    for (const own of scores) {
      own[row] = own[row] === largest ? 1 : Math.exp(own[row] - largest);
      total += own[row];
    }
    for (const own of scores) own[row] /= total;
  }
  return scores;
}

/** ln(1 + e^x), without overflow. */
export function softplus(x: number): number {
  return Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
}

/**
 * Probabilities from the log-odds of the positive class, or from those of each class against the
 * rest, which are then scaled to add up to one. It overwrites its input.
 */
export function logOddsToProbabilities(logOdds: Float64Array[]): Float64Array[] {
  if (logOdds.length > 1) {
    for (const own of logOdds) own.forEach((value, row) => (own[row] = -softplus(-value)));
    return softmax(logOdds);
  }
  const [positive] = logOdds;
  const negative = new Float64Array(positive.length);
  for (let row = 0; row < positive.length; row++) {
    const odds = Math.exp(positive[row]);
    negative[row] = 1 / (1 + odds);
    positive[row] = 1 / (1 + 1 / odds);
  }
  return [negative, positive];
}
