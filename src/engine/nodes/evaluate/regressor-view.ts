import type { Reporter } from '../../../shared/problems';
import type { RegressionMetrics } from '../../learn/metrics/regression';
import type { Assessment } from '../../recipe/assessment/assessment';
import { pickEvenRows } from '../../table/select-rows';
import { warnNoRows } from './evaluation';

export interface ResidualBin {
  from: number;
  to: number;
  rows: number;
}

export interface RegressorView extends Pick<Assessment, 'intervals' | 'baseline'> {
  label: string;
  rows: number;
  metrics: RegressionMetrics;
  training?: RegressionMetrics;
  /** How many of the rows the model was trained on. */
  seenRows?: number;
  /** Evenly spread over the rows. */
  sample: [actual: number, predicted: number][];
  /** A histogram of actual minus predicted. The outer bins also hold whatever lies beyond them. */
  residuals: ResidualBin[];
}

const SAMPLE_ROWS = 2000;
const RESIDUAL_BINS = 41;
const RANGE_IN_RMSE = 4;

function binResiduals(actual: Float64Array, predicted: Float64Array, rmse: number): ResidualBin[] {
  const limit = RANGE_IN_RMSE * rmse || 1;
  const width = (2 * limit) / RESIDUAL_BINS;
  const bins = Array.from({ length: RESIDUAL_BINS }, (_, i) => ({
    from: i * width - limit,
    to: (i + 1) * width - limit,
    rows: 0,
  }));
  for (let row = 0; row < actual.length; row++) {
    const position = Math.floor((actual[row] - predicted[row] + limit) / width);
    bins[Math.max(0, Math.min(RESIDUAL_BINS - 1, position))].rows++;
  }
  return bins;
}

/** `actual` and `predicted` may be all the rows or a sample of them. */
export function buildRegressorView(
  figures: Omit<RegressorView, 'sample' | 'residuals'>,
  actual: Float64Array,
  predicted: Float64Array,
): RegressorView {
  const { rmse } = figures.metrics;
  return {
    ...figures,
    sample: pickEvenRows(actual.length, SAMPLE_ROWS).map((row) => [actual[row], predicted[row]]),
    residuals: rmse === null ? [] : binResiduals(actual, predicted, rmse),
  };
}

/** Reports why any metric is null. */
export function adviseOnRegressor(
  { label, rows, metrics }: Pick<RegressorView, 'label' | 'rows' | 'metrics'>,
  reporter: Reporter,
): void {
  if (rows === 0) warnNoRows(reporter);
  else if (metrics.mse === null || metrics.var === null) {
    const message = `The errors in "${label}" are too large to square, so some metrics are undefined.`;
    reporter.warn('undefined-metric', message);
  } else if (metrics.r2 === null) {
    const message = `Every row here has the same "${label}", so R² is undefined.`;
    reporter.warn('undefined-metric', message);
  }
}
