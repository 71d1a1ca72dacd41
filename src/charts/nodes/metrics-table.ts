import type { Assessment } from '../../engine/recipe/assessment/assessment';
import type { MetricName, Metrics } from '../../engine/recipe/assessment/metric';
import { formatMetric, formatNumber, formatRange } from '../format';
import type { TableRow, TableSpec } from '../spec';

export type MetricRow = [name: MetricName, label: string, hint: string];

interface Figures extends Pick<Assessment, 'intervals' | 'baseline'> {
  metrics: Metrics;
  training?: Metrics;
  seenRows?: number;
}

export function describeBaseline(baseline: Assessment['baseline']): string {
  if (!baseline) return '';
  const { prediction, source } = baseline;
  const answer =
    typeof prediction === 'string'
      ? `"${prediction}", the most frequent class`
      : `${formatNumber(prediction)}, the mean`;
  return `The baseline always answers ${answer} of the ${source} rows.`;
}

/** Each metric with its interval, the baseline's and that of the training rows. */
export function metricsTable(listed: MetricRow[], figures: Figures): TableSpec {
  const { metrics, intervals, baseline, training, seenRows } = figures;
  const rows = listed.map(([name, label, hint], i): TableRow => ({
    cells: [
      label,
      formatMetric(name, metrics[name]),
      formatRange(name, intervals[name]),
      formatMetric(name, baseline?.metrics[name]),
      ...(training ? [formatMetric(name, training[name])] : []),
    ],
    look: i === 0 ? 'strong' : undefined,
    hint: `${hint} ${describeBaseline(baseline)}`.trim(),
  }));
  const header = ['Metric', seenRows ? 'Here' : 'Test', '95% interval', 'Baseline'];
  return {
    kind: 'table',
    title: 'Metrics',
    header: training ? [...header, 'Training'] : header,
    rows,
  };
}
