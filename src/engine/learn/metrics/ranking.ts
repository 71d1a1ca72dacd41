/** Each distinct score, descending, with how many rows of one class and of the rest have it. */
export interface Ranking {
  scores: ArrayLike<number>;
  positives: ArrayLike<number>;
  negatives: ArrayLike<number>;
}

export function sumOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

/** Sorting the two sides apart lets the native sort of plain numbers do the work. */
function sortedSides(
  scores: Float64Array,
  actual: Int32Array,
  positive: number,
): [Float64Array, Float64Array] {
  const both = new Float64Array(scores.length);
  let front = 0;
  let back = scores.length;
  for (let row = 0; row < scores.length; row++) {
    both[actual[row] === positive ? front++ : --back] = scores[row];
  }
  return [both.subarray(0, front).sort(), both.subarray(front).sort()];
}

/** `scores` are finite. */
export function rankingOf(scores: Float64Array, actual: Int32Array, positive: number): Ranking {
  const [own, rest] = sortedSides(scores, actual, positive);
  const distinct = new Float64Array(scores.length);
  const positives = new Uint32Array(scores.length);
  const negatives = new Uint32Array(scores.length);
  let size = 0;
  for (let i = own.length - 1, j = rest.length - 1; i >= 0 || j >= 0;) {
    const isOwn = j < 0 || (i >= 0 && own[i] >= rest[j]);
    const score = isOwn ? own[i--] : rest[j--];
    if (size === 0 || distinct[size - 1] !== score) distinct[size++] = score;
    if (isOwn) positives[size - 1]++;
    else negatives[size - 1]++;
  }
  return {
    scores: distinct.subarray(0, size),
    positives: positives.subarray(0, size),
    negatives: negatives.subarray(0, size),
  };
}

/** The chance that a positive row outranks a negative one; a tie counts half. */
export function areaUnderROC({ positives, negatives }: Ranking): number | null {
  let found = 0;
  let falseAlarms = 0;
  let pairs = 0;
  for (let i = 0; i < positives.length; i++) {
    pairs += negatives[i] * (found + positives[i] / 2);
    found += positives[i];
    falseAlarms += negatives[i];
  }
  return found > 0 && falseAlarms > 0 ? pairs / (found * falseAlarms) : null;
}

/** As in MLlib: trapezoids, starting at recall 0 with the precision of the highest score. */
export function areaUnderPR({ positives, negatives }: Ranking): number | null {
  let found = 0;
  let flagged = 0;
  let area = 0;
  let before = 0;
  for (let i = 0; i < positives.length; i++) {
    found += positives[i];
    flagged += positives[i] + negatives[i];
    const precision = found / flagged;
    area += (positives[i] * (precision + (i === 0 ? precision : before))) / 2;
    before = precision;
  }
  return found > 0 && flagged > found ? area / found : null;
}

/** Averages an area over classes, each against the rest, by the number of rows of each. */
export function weightedArea(
  rankings: readonly Ranking[],
  areaOf: (ranking: Ranking) => number | null,
): number | null {
  if (rankings.length === 1) return areaOf(rankings[0]);
  let total = 0;
  let rows = 0;
  for (const ranking of rankings) {
    const area = areaOf(ranking);
    if (area === null) continue;
    const support = sumOf(ranking.positives);
    total += area * support;
    rows += support;
  }
  return rows > 0 ? total / rows : null;
}
