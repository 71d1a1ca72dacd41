import type { Reporter } from '../../../shared/problems';
import type { Interval } from '../../learn/metrics/intervals';
import { formatMetricValue, METRICS, type MetricName } from './metric';
import type { Comparison } from './uncertainty';

export interface Finding {
  metric: MetricName;
  score: number;
  interval: Interval | null;
  baselineScore: number | null;
  /** The class that the baseline answers, where it is one and the same for all rows. */
  baselineClass?: string;
  outcome?: Comparison['outcome'];
}

const OPENINGS: Record<Comparison['outcome'], string> = {
  better: 'The model beats the baseline: ',
  'within-noise': 'The model is not clearly better than the baseline: ',
  worse: 'The model is worse than the baseline: ',
};

export function formatInterval(metric: MetricName, interval: Interval): string {
  return `95% interval ${interval.map((end) => formatMetricValue(metric, end)).join(' to ')}`;
}

function describeBaseline({ metric, baselineClass }: Finding): string {
  if (METRICS[metric].task === 'regression') return 'always predicting the mean';
  if (metric === 'areaUnderROC' || metric === 'areaUnderPR') return 'guessing';
  if (metric === 'logLoss') return 'giving the class shares';
  const answer = baselineClass === undefined ? 'the most frequent class' : `"${baselineClass}"`;
  return `always answering ${answer}`;
}

/** How good a model is against the baseline, in one sentence. */
export function describeVerdict(finding: Finding): string {
  const { metric, score, interval, baselineScore, outcome } = finding;
  const range = interval ? ` (${formatInterval(metric, interval)})` : '';
  const against =
    baselineScore === null
      ? ''
      : `, against ${formatMetricValue(metric, baselineScore)} for ${describeBaseline(finding)}`;
  const figure = `${METRICS[metric].label} ${formatMetricValue(metric, score)}`;
  return `${outcome ? OPENINGS[outcome] : ''}${figure}${range}${against}.`;
}

export function warnIfNoBetter(
  { comparison, verdict }: { comparison: Comparison | null; verdict: string | null },
  reporter: Reporter,
): void {
  if (!comparison || comparison.outcome === 'better') return;
  const remedy =
    comparison.outcome === 'worse'
      ? 'Try a simpler model or other features, and check that these rows are like the training rows.'
      : 'Try other features or another model, or test on more rows.';
  reporter.warn('no-better-than-baseline', `${verdict} ${remedy}`);
}
