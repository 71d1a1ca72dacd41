import type { NamedCurve } from '../../engine/nodes/evaluate/classifier-view';
import type { CompareView } from '../../engine/nodes/evaluate/compare-output';
import type { ClustersView } from '../../engine/nodes/evaluate/evaluate-clusters';
import type { ExplainView } from '../../engine/nodes/evaluate/explain';
import { pluralize } from '../../shared/wording';
import type { NodeFigures } from '../figures';
import { formatMetric, formatRange } from '../format';
import type { Bar, BarsSpec, PlotSpec, Series, TableRow, TableSpec } from '../spec';
import { curveCharts } from './classifier';
import { describeBaseline } from './metrics-table';
import { reasonCharts } from './reasons';

export function permutationChart(view: ExplainView): BarsSpec {
  const { metric, metricLabel, score, rows, columns } = view;
  const bars = columns.flatMap(({ name, drop, std }): Bar[] =>
    drop === null ? [] : [{ name, value: drop, spread: [drop - (std ?? 0), drop + (std ?? 0)] }],
  );
  return {
    kind: 'bars',
    title: 'Permutation importance',
    note:
      `${metricLabel} is ${formatMetric(metric, score)} on ${pluralize(rows, 'row')}; ` +
      'whiskers are one standard deviation over the shuffles',
    category: 'Column',
    value: { label: `How much worse ${metricLabel} gets when the column is shuffled` },
    bars,
  };
}

export function silhouetteChart({ silhouette, clusters }: ClustersView): BarsSpec {
  return {
    kind: 'bars',
    title: `Silhouette ${formatMetric('silhouette', silhouette)}`,
    category: 'Cluster',
    value: { label: 'Mean silhouette' },
    bars: clusters.flatMap(({ rows, silhouette: value }, color): Bar[] =>
      value === null ? [] : [{ name: `Cluster ${color}`, value, color, notes: [['Rows', rows]] }],
    ),
  };
}

/** Undefined without two numeric features. */
export function clusterMap(view: ClustersView, across = 0, down = 1): PlotSpec | undefined {
  const { features = [], clusters: assigned = [] } = view.sample ?? {};
  const [x, y] = [features.at(across), features.at(down)];
  if (!x || !y) return undefined;
  const series = view.clusters.map((_, color): Series => ({
    name: `Cluster ${color}`,
    mark: 'dots',
    color,
    points: assigned.flatMap((cluster, row) =>
      cluster === color ? [{ x: x.values[row], y: y.values[row] }] : [],
    ),
  }));
  return { kind: 'plot', title: 'Clusters', x: { label: x.name }, y: { label: y.name }, series };
}

/** One column per model, the best first. The ranking metric leads, and each row's best is marked. */
export function rankingTable({ metric, columns, models, isComparable }: CompareView): TableSpec {
  const ordered = columns.toSorted((a, b) => Number(b.name === metric) - Number(a.name === metric));
  const baseline = isComparable ? models[0].baseline : null;
  const rows = ordered.map(({ name, label, higherIsBetter }): TableRow => {
    const scores = models.map(({ metrics }) => metrics[name] ?? null);
    const defined = scores.filter((score) => score !== null);
    const best = higherIsBetter ? Math.max(...defined) : Math.min(...defined);
    // Predictions that vary more than the label does are no better for it.
    const hasBest = isComparable && (name !== 'var' || name === metric);
    return {
      cells: [label, ...[...scores, baseline?.metrics[name]].map((own) => formatMetric(name, own))],
      marked: scores.flatMap((score, i) => (hasBest && score === best ? [i + 1] : [])),
      hint: describeBaseline(baseline) || undefined,
    };
  });
  const ranges = models.map(({ intervals }) => formatRange(metric, intervals[metric]));
  const gaps = models.map(({ behindBest }) => {
    if (!behindBest) return '';
    return behindBest.outcome === 'within-noise' ? 'within noise' : 'clearly';
  });
  const hint = 'From a paired comparison on the same rows, at 95%.';
  rows.splice(1, 0, { cells: ['95% interval', ...ranges, ''], look: 'muted' });
  if (gaps.some(Boolean))
    rows.splice(2, 0, { cells: ['Behind the best', ...gaps, ''], look: 'muted', hint });
  const names = models.map(({ title }, rank) => (isComparable ? `${rank + 1}. ${title}` : title));
  const header = ['Metric', ...names, 'Baseline'];
  return { kind: 'table', title: 'Ranking', header, rows, colors: [undefined, ...models.keys()] };
}

export function rankingChart({ metric, columns, models }: CompareView): BarsSpec {
  const label = columns.find(({ name }) => name === metric)?.label ?? metric;
  return {
    kind: 'bars',
    title: `${label} by model`,
    note: 'Whiskers are 95% intervals',
    category: 'Model',
    value: { label },
    bars: models.flatMap(({ title, algorithm, metrics, intervals }, color): Bar[] => {
      const [value, spread] = [metrics[metric], intervals[metric] ?? undefined];
      return typeof value === 'number'
        ? [{ name: title, value, spread, color, notes: [['Kind', algorithm]] }]
        : [];
    }),
  };
}

export function comparedCurves({ models }: CompareView): NamedCurve[] {
  return models.flatMap(({ title, curve }) => (curve ? [{ ...curve, name: title }] : []));
}

export const figures: NodeFigures[] = [
  {
    types: ['evaluate-clusters'],
    coversResult: true,
    fromView(view: ClustersView) {
      const map = clusterMap(view);
      return [silhouetteChart(view), ...(map ? [map] : [])];
    },
  },
  {
    types: ['explain'],
    coversResult: true,
    fromView: (view: ExplainView) => [
      permutationChart(view),
      ...(view.reasons ? reasonCharts(view.reasons) : []),
    ],
  },
  {
    types: ['compare-models'],
    coversResult: true,
    fromView(view: CompareView) {
      const curves = curveCharts(comparedCurves(view));
      return [rankingTable(view), ...(curves.length > 0 ? curves : [rankingChart(view)])];
    },
  },
];
