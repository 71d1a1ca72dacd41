import { sum } from '../vectors';

/**
 * Counts by actual class, then by predicted class. Classes that the model never saw are further
 * rows. Of two predicted classes the second is the positive one.
 */
export type Confusion = number[][];

type RateName = 'precision' | 'recall' | 'specificity' | 'f1';
export type Rates = Record<RateName, number | null>;
export type ConfusionMetrics = Rates & { accuracy: number | null };

export const MIN_PROBABILITY = 1e-15;

function share(part: number, whole: number): number | null {
  return whole > 0 ? part / whole : null;
}

export function buildConfusionMatrix(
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
export function computeClassRates(confusion: Confusion, position: number): Rates {
  const truePositives = confusion[position][position] ?? 0;
  const actual = sum(confusion[position]);
  const predicted = sum(confusion.map((row) => row[position] ?? 0));
  const others = sum(confusion.map(sum)) - actual;
  return {
    precision: share(truePositives, predicted),
    recall: share(truePositives, actual),
    specificity: share(others - (predicted - truePositives), others),
    f1: share(2 * truePositives, actual + predicted),
  };
}

/** As in MLlib, a class that is never predicted enters the average with precision 0. */
function averageRates(confusion: Confusion): Rates {
  const supports = confusion.map(sum);
  const rates = confusion.map((_, position) => computeClassRates(confusion, position));
  const mean = (name: RateName): number | null =>
    share(sum(rates.map((own, k) => (own[name] ?? 0) * supports[k])), sum(supports));
  const hasOthers = supports.filter((support) => support > 0).length > 1;
  return {
    precision: mean('precision'),
    recall: mean('recall'),
    specificity: hasOthers ? mean('specificity') : null,
    f1: mean('f1'),
  };
}

export function confusionMetrics(confusion: Confusion): ConfusionMetrics {
  const right = sum(confusion.map((row, position) => row[position] ?? 0));
  return {
    accuracy: share(right, sum(confusion.map(sum))),
    ...(confusion[0].length === 2 ? computeClassRates(confusion, 1) : averageRates(confusion)),
  };
}

/** Clipped as in MLlib, so that a certain and wrong answer costs a finite amount. */
export function computeRowLosses(probabilities: Float64Array[], actual: Int32Array): Float64Array {
  const losses = new Float64Array(actual.length);
  for (let row = 0; row < actual.length; row++) {
    const given = actual[row] < probabilities.length ? probabilities[actual[row]][row] : 0;
    losses[row] = -Math.log(Math.min(1 - MIN_PROBABILITY, Math.max(MIN_PROBABILITY, given)));
  }
  return losses;
}

export function logLoss(probabilities: Float64Array[], actual: Int32Array): number | null {
  return share(sum(computeRowLosses(probabilities, actual)), actual.length);
}
