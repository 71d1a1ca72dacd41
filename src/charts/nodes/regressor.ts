import type { RegressorView } from '../../engine/nodes/evaluate/regressor-view';
import { pluralize } from '../../shared/wording';
import type { NodeFigures } from '../figures';
import { formatCount } from '../format';
import type { PlotSpec, Point, Series, TableSpec } from '../spec';
import { metricsTable, type MetricRow } from './metrics-table';

const ROWS: MetricRow[] = [
  ['r2', 'R²', 'The share of the variance that the model accounts for; the mean scores 0.'],
  ['rmse', 'RMSE', 'The root of the mean squared error, in the units of the label.'],
  ['mae', 'MAE', 'The mean size of an error, in the units of the label.'],
  ['mse', 'MSE', 'The mean squared error.'],
  ['var', 'Expl. var.', 'Explained variance: the mean square of the predictions about the mean.'],
];

export const regressorTable = (view: RegressorView): TableSpec => metricsTable(ROWS, view);

function plotSample(
  { sample, rows }: RegressorView,
  place: (actual: number, predicted: number) => Point,
): Pick<PlotSpec, 'kind' | 'note' | 'series'> {
  const points = sample.map(([actual, predicted]) => place(actual, predicted));
  const series: Series[] = [{ name: 'Row', mark: 'dots', color: 0, points }];
  const note = `${formatCount(sample.length)} of ${pluralize(rows, 'row')}`;
  return { kind: 'plot', series, note: sample.length < rows ? note : undefined };
}

export function fitChart(view: RegressorView): PlotSpec {
  return {
    ...plotSample(view, (actual, predicted) => ({ x: actual, y: predicted })),
    title: 'Predicted against actual',
    x: { label: `Actual ${view.label}` },
    y: { label: 'Predicted' },
    guide: 'diagonal',
  };
}

export function residualChart(view: RegressorView): PlotSpec {
  return {
    ...plotSample(view, (actual, predicted) => ({ x: predicted, y: actual - predicted })),
    title: 'Residuals',
    x: { label: `Predicted ${view.label}` },
    y: { label: 'Actual − predicted' },
    guide: 0,
  };
}

export function residualHistogram({ residuals }: RegressorView): PlotSpec {
  const points = residuals.map(({ from, to, rows }) => ({ x: (from + to) / 2, y: rows }));
  return {
    kind: 'plot',
    title: 'Spread of the residuals',
    note: 'The first and last bars include the tails',
    x: { label: 'Actual − predicted' },
    y: { label: 'Rows', format: 'integer' },
    series: [{ name: 'Residuals', mark: 'columns', color: 0, points }],
  };
}

export const figures: NodeFigures = {
  types: ['evaluate-regressor'],
  coversResult: true,
  fromView: (view: RegressorView) => [
    regressorTable(view),
    fitChart(view),
    residualChart(view),
    residualHistogram(view),
  ],
};
