import { sum } from '../vectors';

export type RegressionMetrics = Record<'rmse' | 'mse' | 'mae' | 'r2' | 'var', number | null>;

function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

/** `var` is MLlib's explained variance: the mean square of the predictions about the label's mean. */
export function regressionMetrics(
  actual: Float64Array,
  predicted: Float64Array,
): RegressionMetrics {
  const rows = actual.length;
  const mean = sum(actual) / rows;
  let squared = 0;
  let absolute = 0;
  let spread = 0;
  let explained = 0;
  // The mean of equal values need not equal them in doubles, so the spread cannot tell.
  let varies = false;
  for (let row = 0; row < rows; row++) {
    const error = actual[row] - predicted[row];
    squared += error * error;
    absolute += Math.abs(error);
    spread += (actual[row] - mean) ** 2;
    explained += (predicted[row] - mean) ** 2;
    varies ||= actual[row] !== actual[0];
  }
  return {
    rmse: finiteOrNull(Math.sqrt(squared / rows)),
    mse: finiteOrNull(squared / rows),
    mae: finiteOrNull(absolute / rows),
    r2: varies ? finiteOrNull(1 - squared / spread) : null,
    var: finiteOrNull(explained / rows),
  };
}
