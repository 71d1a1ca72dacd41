import { sumOf } from './ranking';

/**
 * Counts by actual class, then by predicted class. Classes that the model never saw are further
 * rows. Of two predicted classes the second is the positive one.
 */
export type Confusion = number[][];

export type RateName = 'precision' | 'recall' | 'specificity' | 'f1';
export type Rates = Record<RateName, number | null>;
export type ConfusionMetrics = Rates & { accuracy: number | null };

const LEAST_PROBABILITY = 1e-15;

function share(part: number, whole: number): number | null {
  return whole > 0 ? part / whole : null;
}

export function confusionOf(
  actual: Int32Array,
  predicted: Uint32Array,
  actualClasses: number,
  predictedClasses: number,
): Confusion {
  const counts = new Uint32Array(actualClasses * predictedClasses);
  for (let row = 0; row < actual.length; row++) {
    counts[actual[row] * predictedClasses + predicted[row]]++;
  }
  return Array.from({ length: actualClasses }, (_, k) => [
    ...counts.subarray(k * predictedClasses, (k + 1) * predictedClasses),
  ]);
}

/** The rates of one class against all others. */
export function ratesOf(confusion: Confusion, position: number): Rates {
  const hits = confusion[position][position] ?? 0;
  const actual = sumOf(confusion[position]);
  const flagged = sumOf(confusion.map((row) => row[position] ?? 0));
  const others = sumOf(confusion.map(sumOf)) - actual;
  return {
    precision: share(hits, flagged),
    recall: share(hits, actual),
    specificity: share(others - (flagged - hits), others),
    f1: share(2 * hits, actual + flagged),
  };
}

/** As in MLlib, a class that is never predicted enters the average with precision 0. */
function weightedRates(confusion: Confusion): Rates {
  const supports = confusion.map(sumOf);
  const rates = confusion.map((_, position) => ratesOf(confusion, position));
  const mean = (name: RateName): number | null =>
    share(sumOf(rates.map((own, k) => (own[name] ?? 0) * supports[k])), sumOf(supports));
  const hasOthers = supports.filter((support) => support > 0).length > 1;
  return {
    precision: mean('precision'),
    recall: mean('recall'),
    specificity: hasOthers ? mean('specificity') : null,
    f1: mean('f1'),
  };
}

export function confusionMetrics(confusion: Confusion): ConfusionMetrics {
  const right = sumOf(confusion.map((row, position) => row[position] ?? 0));
  return {
    accuracy: share(right, sumOf(confusion.map(sumOf))),
    ...(confusion[0].length === 2 ? ratesOf(confusion, 1) : weightedRates(confusion)),
  };
}

/** Clipped as in MLlib, so that a certain and wrong answer costs a finite amount. */
export function logLoss(probabilities: Float64Array[], actual: Int32Array): number | null {
  let total = 0;
  for (let row = 0; row < actual.length; row++) {
    const given = actual[row] < probabilities.length ? probabilities[actual[row]][row] : 0;
    total -= Math.log(Math.min(1 - LEAST_PROBABILITY, Math.max(LEAST_PROBABILITY, given)));
  }
  return share(total, actual.length);
}
