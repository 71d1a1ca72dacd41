import type {
  BayesView,
  ClustersView,
  LossCurve,
  ModelView,
  TreesView,
} from '../../engine/nodes/models/views';
import type { FigureSpec, NodeFigures } from '../figures';
import type { Bar, BarsSpec, PlotSpec } from '../spec';
import { coefficientChart, estimatesTable } from './coefficients';
import { leaderboardTable } from './leaderboard';

const bySize = (a: Bar, b: Bar): number => Math.abs(b.value) - Math.abs(a.value);

export function getLoss(view: ModelView): LossCurve | undefined {
  return 'loss' in view && view.loss && view.loss.values.length > 1 ? view.loss : undefined;
}

export function lossChart({ measure, step, firstStep = 0, values }: LossCurve): PlotSpec {
  const points = values.map((y, i) => ({ x: firstStep + i, y }));
  return {
    kind: 'plot',
    title: 'Loss in training',
    x: { label: step, format: 'integer' },
    y: { label: measure },
    series: [
      { name: measure, mark: points.length > 40 ? 'line' : 'dotted-line', color: 0, points },
    ],
  };
}

export function importanceChart({ importances }: Pick<TreesView, 'importances'>): BarsSpec {
  const unused = importances.filter(({ share }) => share === 0).length;
  return {
    kind: 'bars',
    title: 'Feature importance',
    note: unused > 0 ? `Never used: ${unused} of the ${importances.length} features` : undefined,
    category: 'Feature',
    value: { label: 'Share of the gain', format: 'percent' },
    bars: importances.map(({ slot, share }) => ({ name: slot, value: share })),
  };
}

export function clusterSizeChart(sizes: number[]): BarsSpec {
  return {
    kind: 'bars',
    title: 'Cluster sizes',
    category: 'Cluster',
    value: { label: 'Rows', format: 'integer' },
    bars: sizes.map((value, color) => ({ name: `Cluster ${color}`, value, color })),
  };
}

export function centreChart(view: ClustersView, cluster: number): BarsSpec {
  const { slots, means, stds, clusters } = view;
  const bars = clusters[cluster].center.map((value, slot): Bar => ({
    name: slots[slot],
    value: stds[slot] > 0 ? (value - means[slot]) / stds[slot] : 0,
    color: cluster,
    notes: [
      ['Centre', value],
      ['Mean of all rows', means[slot]],
    ],
  }));
  return {
    kind: 'bars',
    title: `Centre of cluster ${cluster}`,
    category: 'Feature',
    value: { label: 'Standard deviations from the mean' },
    bars: bars.sort(bySize),
  };
}

export function priorChart({ classes }: BayesView): BarsSpec {
  return {
    kind: 'bars',
    title: 'Class priors',
    category: 'Class',
    value: { label: 'Prior probability', format: 'percent' },
    bars: classes.map(({ name, prior }, color) => ({ name, value: prior, color })),
  };
}

export function likelihoodChart(
  { slots, measure, classes }: BayesView,
  position: number,
): BarsSpec {
  const { name, values, stds } = classes[position];
  const bars = values.map((value, slot): Bar => ({
    name: slots[slot],
    value,
    spread: stds && [value - stds[slot], value + stds[slot]],
    color: position,
  }));
  return {
    kind: 'bars',
    title: `Features in ${name}`,
    note: stds && '± 1 std',
    category: 'Feature',
    value: { label: measure },
    bars: bars.sort(bySize),
  };
}

/** For a model with a chart for each class or cluster. */
const MAX_GROUPS = 8;
const TREE_DEPTH = 3;

function buildModelFigures(view: ModelView): FigureSpec[] {
  switch (view.kind) {
    case 'linear':
      return view.equations
        .slice(0, MAX_GROUPS)
        .flatMap((equation) => [
          coefficientChart(view, equation, 'unit'),
          estimatesTable(view, equation),
        ]);
    case 'trees':
      return [{ kind: 'tree', view, depth: TREE_DEPTH }, importanceChart(view)];
    case 'blend':
      return [leaderboardTable(view.leaderboard), importanceChart(view)];
    case 'clusters':
      return [
        clusterSizeChart(view.clusters.map(({ size }) => size)),
        ...view.clusters.slice(0, MAX_GROUPS).map((_, k) => centreChart(view, k)),
      ];
    case 'bayes':
      return [
        priorChart(view),
        ...view.classes.slice(0, MAX_GROUPS).map((_, k) => likelihoodChart(view, k)),
      ];
  }
}

export const figures: NodeFigures = {
  category: 'models',
  coversResult: true,
  fromView(view: ModelView) {
    const loss = getLoss(view);
    return [...buildModelFigures(view), ...(loss ? [lossChart(loss)] : [])];
  },
};
