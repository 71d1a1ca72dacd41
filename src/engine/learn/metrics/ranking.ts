import { sum } from '../vectors';

/** Each distinct score, descending, with how many rows of one class and of the rest have it. */
export interface Ranking {
  scores: ArrayLike<number>;
  positives: ArrayLike<number>;
  negatives: ArrayLike<number>;
}

/** Sorting positives and negatives separately lets the native sort of plain numbers do the work. */
function sortByClass(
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
export function rankScores(scores: Float64Array, actual: Int32Array, positive: number): Ranking {
  const [own, rest] = sortByClass(scores, actual, positive);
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
  let truePositives = 0;
  let falsePositives = 0;
  let pairs = 0;
  for (let i = 0; i < positives.length; i++) {
    pairs += negatives[i] * (truePositives + positives[i] / 2);
    truePositives += positives[i];
    falsePositives += negatives[i];
  }
  return truePositives > 0 && falsePositives > 0 ? pairs / (truePositives * falsePositives) : null;
}

/** As in MLlib: trapezoids, starting at recall 0 with the precision of the highest score. */
export function areaUnderPR({ positives, negatives }: Ranking): number | null {
  let truePositives = 0;
  let predictedPositives = 0;
  let area = 0;
  let before = 0;
  for (let i = 0; i < positives.length; i++) {
    truePositives += positives[i];
    predictedPositives += positives[i] + negatives[i];
    const precision = truePositives / predictedPositives;
    area += (positives[i] * (precision + (i === 0 ? precision : before))) / 2;
    before = precision;
  }
  return truePositives > 0 && predictedPositives > truePositives ? area / truePositives : null;
}

/** Averages an area over classes, each against the rest, by the number of rows of each. */
export function weightedArea(
  rankings: readonly Ranking[],
  computeArea: (ranking: Ranking) => number | null,
): number | null {
  if (rankings.length === 1) return computeArea(rankings[0]);
  let total = 0;
  let rows = 0;
  for (const ranking of rankings) {
    const area = computeArea(ranking);
    if (area === null) continue;
    const support = sum(ranking.positives);
    total += area * support;
    rows += support;
  }
  return rows > 0 ? total / rows : null;
}
