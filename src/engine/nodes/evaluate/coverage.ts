import type { Reporter } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import type { Model } from '../../recipe/model/model';
import { computeInterval } from '../../recipe/scoring/predictions';

const formatPercent = (share: number): string => `${Number((100 * share).toFixed(1))}%`;

/** Says how many true values the model's prediction intervals hold, if it gives any. */
export function noteCoverage(
  model: Model,
  predictions: Float64Array,
  actual: Float64Array,
  reporter: Reporter,
): void {
  const ends = computeInterval(model, predictions);
  if (!ends || model.coverage === undefined || actual.length === 0) return;
  const held = actual.filter((value, row) => ends[0][row] <= value && value <= ends[1][row]).length;
  reporter.note(
    'interval-coverage',
    `The ${formatPercent(model.coverage)} prediction intervals hold the true value in ` +
      `${formatPercent(held / actual.length)} of ${pluralize(actual.length, 'row')}.`,
  );
}
