import type { Stability, TuneProgress, TuneView } from '../../engine/tuning/tune-view';
import { isRecord, type Json } from '../../shared/json';
import type { NodeFigures } from '../figures';
import { formatMetric } from '../format';
import type { Bar, BarsSpec, Notes, PlotSpec, Point, Series, TableRow, TableSpec } from '../spec';

type Search = TuneProgress & Partial<Pick<TuneView, 'best'>>;
type Entry = Search['candidates'][number];
type GridAxis = Search['axes'][number];

const MAX_SERIES = 8;
/** Of the gap between two values, the part that the candidates of one value are spread over. */
const FAN = 0.5;

export function formatSetting(value: Json | undefined): string {
  if (Array.isArray(value)) return value.map(formatSetting).join(', ');
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

export function axisName({ axes }: Search, { label, node }: GridAxis): string {
  return axes.filter((axis) => axis.label === label).length > 1 ? `${label} (${node})` : label;
}

/** The best first; the declared winner leads its ties. */
export function rankCandidates({ candidates, higherIsBetter, best }: Search): Entry[] {
  const sortKey = ({ mean }: Entry): number => {
    if (mean === null) return -Number.MAX_VALUE;
    return higherIsBetter ? mean : -mean;
  };
  const isBest = ({ position }: Entry): number => Number(position === best);
  return candidates.toSorted(
    (a, b) => isBest(b) - isBest(a) || sortKey(b) - sortKey(a) || a.position - b.position,
  );
}

export function candidateTable(search: Search): TableSpec {
  const { axes, metric, metricLabel, candidates } = search;
  // Lists of columns are long, and would push the other settings out of sight.
  const holdsLists = ({ key }: GridAxis): number =>
    Number(Array.isArray(candidates.at(0)?.params[key]));
  const shown = axes.toSorted((a, b) => holdsLists(a) - holdsLists(b));
  const rows = rankCandidates(search).map(({ params, mean, std, folds }, rank): TableRow => ({
    cells: [
      String(rank + 1),
      formatMetric(metric, mean),
      formatMetric(metric, std),
      ...shown.map(({ key }) => formatSetting(params[key])),
    ],
    look: rank === 0 ? 'strong' : undefined,
    hint: `By fold: ${folds.map((score) => formatMetric(metric, score)).join(', ')}`,
  }));
  const header = ['#', metricLabel, '± std', ...shown.map((axis) => axisName(search, axis))];
  return { kind: 'table', title: 'Candidates', header, rows, wordColumns: header.length };
}

function toPoint(search: Search, { params, mean, std }: Entry, x: number): Point {
  const y = mean ?? NaN;
  const notes: Notes = search.axes.map((axis) => [
    axisName(search, axis),
    formatSetting(params[axis.key]),
  ]);
  return { x, y, spread: [y - (std ?? 0), y + (std ?? 0)], notes };
}

function foldChart({ candidates, metricLabel }: Search): PlotSpec {
  const { folds = [], mean } = candidates.at(0) ?? {};
  const points = folds.flatMap((y, x) => (y === null ? [] : [{ x, y }]));
  return {
    kind: 'plot',
    title: `${metricLabel} by fold`,
    note: 'The dashed line is the mean',
    x: { label: 'Fold', names: folds.map((_, fold) => String(fold + 1)) },
    y: { label: metricLabel },
    series: [{ name: metricLabel, mark: 'dots', color: 0, points }],
    guide: mean ?? undefined,
  };
}

type Layout = Pick<PlotSpec, 'x' | 'series' | 'marker'>;

function byRank(search: Search, entries: Entry[]): Layout {
  const points = entries.map((entry, rank) => toPoint(search, entry, rank + 1));
  return {
    x: { label: 'Rank', format: 'integer', domain: [0.5, search.total + 0.5] },
    series: [{ name: 'Candidate', mark: 'dots', color: 0, points }],
    marker: points[0],
  };
}

/** One line for each combination of the other parameters, where those are few. */
function bySetting(search: Search, entries: Entry[], axis: GridAxis): Layout {
  const inOrder = entries.toSorted((a, b) => a.position - b.position);
  const names = [...new Set(inOrder.map(({ params }) => formatSetting(params[axis.key])))];
  const others = search.axes.filter((other) => other !== axis);
  const describeOthers = ({ params }: Entry): string =>
    others
      .map((other) => `${axisName(search, other)} ${formatSetting(params[other.key])}`)
      .join(', ');
  const rests = [...new Set(inOrder.map(describeOthers))];
  const place = (entry: Entry): Point => {
    const shift = ((rests.indexOf(describeOthers(entry)) + 0.5) / rests.length - 0.5) * FAN;
    return toPoint(search, entry, names.indexOf(formatSetting(entry.params[axis.key])) + shift);
  };
  const series: Series[] =
    rests.length > MAX_SERIES
      ? [{ name: 'Candidate', mark: 'dots', color: 0, points: inOrder.map(place) }]
      : rests.map((rest, color) => ({
          name: rest || 'Candidate',
          mark: 'dotted-line',
          color,
          points: inOrder.filter((entry) => describeOthers(entry) === rest).map(place),
        }));
  const marker = entries.length > 0 ? place(entries[0]) : undefined;
  return { x: { label: axisName(search, axis), names }, series, marker };
}

/** A small grid reads best along its first parameter, a large one by rank. */
export function firstAxisKey({ axes, total }: Search): string | undefined {
  return total <= 2 * MAX_SERIES ? axes.at(0)?.key : undefined;
}

/** Along the parameter `key`, or by rank without one. */
export function candidateChart(search: Search, key: string | undefined): PlotSpec {
  if (search.axes.length === 0) return foldChart(search);
  const entries = rankCandidates(search).filter(({ mean }) => mean !== null);
  const axis = search.axes.find((candidate) => candidate.key === key);
  return {
    kind: 'plot',
    title: `${search.metricLabel} across folds`,
    note: 'Mean ± std',
    y: { label: search.metricLabel },
    ...(axis ? bySetting(search, entries, axis) : byRank(search, entries)),
  };
}

export function stabilityChart({ kind, slots }: Stability): BarsSpec {
  const bars = slots.flatMap(({ name, folds }): Bar[] => {
    const values = folds.filter((value) => value !== null);
    if (values.length === 0) return [];
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const value = values.reduce((sum, own) => sum + own, 0) / values.length;
    const notes: Notes = folds.map((own, fold) => [`Fold ${fold + 1}`, own]);
    return [{ name, value, spread: [low, high], color: low < 0 && high > 0 ? 1 : 0, notes }];
  });
  const signs = [
    { name: 'Keeps its sign', color: 0 },
    { name: 'Changes sign between folds', color: 1 },
  ];
  const isLinear = kind === 'coefficients';
  return {
    kind: 'bars',
    title: `${isLinear ? 'Coefficients' : 'Importances'} across folds`,
    note: 'For the winner; whiskers run from the lowest fold to the highest',
    legend: isLinear ? signs : undefined,
    category: 'Feature',
    value: isLinear ? { label: 'Mean coefficient' } : { label: 'Mean share', format: 'percent' },
    bars: bars.sort((a, b) => Math.abs(b.value) - Math.abs(a.value)),
  };
}

export const figures: NodeFigures = {
  types: ['tune'],
  coversResult: true,
  embeds: ({ winner }: TuneView, { model }) =>
    winner && {
      title: 'Winner',
      node: { type: winner.type, category: 'models' },
      view: winner.view,
      result: isRecord(model) ? model : {},
    },
  fromView: (view: TuneView) => [
    candidateTable(view),
    candidateChart(view, firstAxisKey(view)),
    ...(view.stability ? [stabilityChart(view.stability)] : []),
  ],
};
