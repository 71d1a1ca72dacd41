import { allocateShared } from '../../table/buffers';
import type { Examples } from '../fitting';
import { weightByCode } from '../moments';
import { addScaled, sum } from '../vectors';
import type { ExampleFold } from './fit';

/**
 * Weighs the validation rows so that their classes have the same shares as in training. Otherwise
 * resampling or class weights would look like a large error. A class that a fold never saw gets no weight.
 */
export function balanceFolds(folds: ExampleFold[], classes: number): ExampleFold[] {
  const weigh = ({ targets, weights }: Examples): Float64Array =>
    weightByCode(targets, classes, weights);
  const [trained, validated] = (['training', 'validation'] as const).map((part) => {
    const totals = new Float64Array(classes);
    for (const fold of folds) addScaled(totals, weigh(fold[part]));
    return totals.map((total) => total / sum(totals));
  });
  return folds.map(({ training, validation }) => {
    const factors = weigh(training).map((seen, k) =>
      seen > 0 && validated[k] > 0 ? trained[k] / validated[k] : 0,
    );
    const weights = allocateShared(Float64Array, validation.targets.length);
    validation.targets.forEach(
      (k, row) => (weights[row] = factors[k] * (validation.weights?.[row] ?? 1)),
    );
    return { training, validation: { ...validation, weights } };
  });
}
