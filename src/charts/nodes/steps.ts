import { pluralize } from '../../shared/wording';
import type { NodeFigures } from '../figures';
import type { Bar, BarsSpec, PlotSpec } from '../spec';

export interface Selection {
  selected: string[];
  /** Null where a figure is infinite or undefined. */
  scores: Record<string, { statistic: number | null; pValue: number | null }>;
}

export interface Components {
  explainedVariance: number[];
  components?: Record<string, number>[];
}

const KEPT = 0;
const DROPPED = 6;

export function scoresSpec({ selected, scores }: Selection): BarsSpec {
  const kept = new Set(selected);
  const bars = Object.entries(scores).map(([name, { statistic, pValue }]): Bar => ({
    name: statistic === null ? `${name} (no finite score)` : name,
    value: statistic ?? 0,
    color: kept.has(name) ? KEPT : DROPPED,
    notes: [
      ['p-value', pValue],
      ['Selected', kept.has(name) ? 'yes' : 'no'],
    ],
  }));
  return {
    kind: 'bars',
    title: 'Feature scores',
    note: `${selected.length} of ${pluralize(bars.length, 'feature')} selected`,
    legend: [
      { name: 'Selected', color: KEPT },
      { name: 'Left out', color: DROPPED },
    ],
    category: 'Feature',
    value: { label: 'Test statistic' },
    bars: bars.sort((a, b) => Number(a.color) - Number(b.color) || b.value - a.value),
  };
}

export function varianceSpec({ explainedVariance }: Components): PlotSpec {
  let sum = 0;
  const own = explainedVariance.map((share, i) => ({ x: i + 1, y: share }));
  const together = own.map(({ x, y }) => ({ x, y: (sum += y) }));
  return {
    kind: 'plot',
    title: 'Explained variance',
    x: { label: 'Component', format: 'integer' },
    y: { label: 'Share of variance', format: 'percent', domain: [0, 1] },
    series: [
      { name: 'Per component', mark: 'columns', color: 0, points: own },
      { name: 'Cumulative', mark: 'dotted-line', color: 1, points: together },
    ],
  };
}

export function loadingsSpec(loadings: Record<string, number>): BarsSpec {
  return {
    kind: 'bars',
    title: 'Loadings',
    category: 'Feature',
    value: { label: 'Weight in the component' },
    bars: Object.entries(loadings)
      .map(([name, value]) => ({ name, value, color: value < 0 ? 1 : 0 }))
      .sort((a, b) => Math.abs(b.value) - Math.abs(a.value)),
  };
}

export function weightsSpec(weights: Record<string, number>): BarsSpec {
  return {
    kind: 'bars',
    title: 'Class weights',
    category: 'Class',
    value: { label: 'Weight of each row' },
    bars: Object.entries(weights).map(([name, value], color) => ({ name, value, color })),
  };
}

// A bypassed node has an empty result.
export const figures: NodeFigures[] = [
  {
    types: ['select-features'],
    fromResult: (result) => (result.scores ? [scoresSpec(result as unknown as Selection)] : []),
  },
  {
    types: ['pca'],
    fromResult: (result) =>
      result.explainedVariance ? [varianceSpec(result as unknown as Components)] : [],
  },
];
