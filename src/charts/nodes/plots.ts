import type {
  Bars,
  Boxes,
  Histogram,
  Measure,
  PlotView,
  Points,
} from '../../engine/nodes/explore/plot-view';
import type { Box } from '../../engine/statistics/order';
import { pluralize } from '../../shared/wording';
import type { NodeFigures } from '../figures';
import { formatCount, formatShare } from '../format';
import { formatValue } from '../layout';
import type {
  Axis,
  Bar,
  BarsSpec,
  ChartSpec,
  LegendEntry,
  Notes,
  PlotSpec,
  Point,
  Range,
  Series,
  Tile,
} from '../spec';

/** Counts by label and class: one list for each class. */
export interface Stacks extends Bars {
  title: string;
  note?: string;
  classes: string[];
  /** By label. */
  totals: number[];
}

const BOX_HALF_WIDTH = 0.28;

const sumCounts = (counts: number[]): number => counts.reduce((sum, count) => sum + count, 0);

export function toAxis({ name, type }: Measure): Axis {
  if (type === 'date' || type === 'timestamp') return { label: name, time: type };
  return { label: name, format: type === 'number' ? undefined : 'integer' };
}

/** A bare 0 or true in a legend says nothing, so such a class is named with its column. */
export function classNames(column: string, values: string[]): string[] {
  return values.map((value) =>
    /^(-?[\d.]+|true|false|yes|no)$/i.test(value) ? `${column} = ${value}` : value,
  );
}

export function legendOfClasses({ color, classes }: PlotView): LegendEntry[] {
  return color === undefined
    ? []
    : classNames(color, classes).map((name, i) => ({ name, color: i }));
}

/** Says how many rows a chart stands for, and whether they are a sample. */
export function rowsNote(view: PlotView, shown: number, usable = shown): string {
  const { rows, sampledFrom } = view;
  const left = usable < rows ? `; ${formatCount(rows - usable)} without a finite value` : '';
  if (sampledFrom !== undefined && sampledFrom > rows) {
    return `Sample of ${formatCount(shown)} from ${pluralize(sampledFrom, 'row')}`;
  }
  const sample = shown < usable ? `Sample of ${formatCount(shown)} from ` : '';
  return `${sample}${pluralize(usable, 'row')}${left}`;
}

export function histogramSpec(histogram: Histogram, view: PlotView): PlotSpec {
  const { name, type, bins, counts } = histogram;
  const x = toAxis(histogram);
  // A bin of one whole number is drawn around that number.
  const isSingle = type !== 'number' && bins.width === 1;
  const edge = (bin: number): number => bins.start + bin * bins.width - (isSingle ? 0.5 : 0);
  const text = (value: number): string =>
    x.time ? formatValue(x, value) : String(Number(value.toPrecision(14)));
  const gap = bins.width * 0.04;
  const tiles: Tile[] = [];
  const points = Array.from({ length: bins.count }, (_, bin): Point => {
    const across: Range = [edge(bin) + gap, edge(bin + 1) - gap];
    let height = 0;
    counts.forEach((own, color) => {
      if (own[bin] > 0)
        tiles.push({ x: across, y: [height, height + own[bin]], color, opacity: 0.9 });
      height += own[bin];
    });
    const end = bin === bins.count - 1 && type === 'number' ? 'to' : 'to under';
    const notes: Notes = isSingle
      ? []
      : [['Bin', `${text(edge(bin))} ${end} ${text(edge(bin + 1))}`]];
    notes.push(
      ...legendOfClasses(view).map((each, i): Notes[number] => [each.name, counts[i][bin]]),
    );
    return { x: (edge(bin) + edge(bin + 1)) / 2, y: height, notes };
  });
  const heights = points.map(({ y }) => y);
  return {
    kind: 'plot',
    title: name,
    note: rowsNote(view, sumCounts(heights)),
    legend: legendOfClasses(view),
    x: { ...x, domain: [edge(0), edge(bins.count)] },
    y: { label: 'Rows', format: 'integer', domain: [0, Math.max(1, ...heights) * 1.05] },
    series: [{ name, mark: 'none', color: 0, points }],
    tiles,
  };
}

function boxSeries(box: Box, position: number, name: string, y: Axis): Series[] {
  const figure = (value: number): string | number => (y.time ? formatValue(y, value) : value);
  const notes: Notes = [
    ['Lower quartile', figure(box.q1)],
    ['Upper quartile', figure(box.q3)],
    ['Rows', box.count],
    ['Outliers', box.outlierCount],
  ];
  const median: Point = { x: position, y: box.median, spread: [box.low, box.high], notes };
  const outliers = box.outliers.map((value) => ({ x: position, y: value }));
  return [
    { name: `Median of ${name}`, mark: 'dots', color: position, points: [median] },
    { name: `Outlier of ${name}`, mark: 'dots', color: position, points: outliers },
  ];
}

export function boxSpec(column: Boxes, view: PlotView): PlotSpec {
  const y = toAxis(column);
  const boxes = column.boxes.flatMap((box, position) => (box ? [{ box, position }] : []));
  const isThinned = boxes.some(({ box }) => box.outliers.length < box.outlierCount);
  const note = rowsNote(view, sumCounts(boxes.map(({ box }) => box.count)));
  return {
    kind: 'plot',
    title: column.name,
    note: isThinned ? `${note}; not every outlier is drawn` : note,
    legend: view.classes.length > 3 ? legendOfClasses(view) : [],
    x: { label: view.color ?? '', names: view.classes },
    y,
    series: boxes.flatMap(({ box, position }) =>
      boxSeries(box, position, view.classes[position], y),
    ),
    tiles: boxes.flatMap(({ box, position: color }): Tile[] => {
      const x: Range = [color - BOX_HALF_WIDTH, color + BOX_HALF_WIDTH];
      return [
        { x, y: [box.q1, box.median], color, opacity: 0.5 },
        { x, y: [box.median, box.q3], color, opacity: 0.3 },
      ];
    }),
  };
}

/** One series for each class, of the points that have both axes. */
export function toDotSeries(
  points: Points,
  across: number,
  down: number,
  classes: string[],
): Series[] {
  const series = classes.map((name, color): Series => ({ name, mark: 'dots', color, points: [] }));
  points.classes.forEach((own, i) => {
    const [x, y] = [points.axes[across].values[i], points.axes[down].values[i]];
    if (x !== null && y !== null) series[own].points.push({ x, y });
  });
  // The rare classes come last, and so lie on top.
  return series.sort((a, b) => b.points.length - a.points.length);
}

export function scatterSpec(points: Points, view: PlotView, across = 0, down = 1): PlotSpec {
  const [x, y] = [points.axes[across], points.axes[down]];
  return {
    kind: 'plot',
    title: `${y.name} against ${x.name}`,
    note: rowsNote(view, points.classes.length, points.among),
    legend: legendOfClasses(view),
    x: toAxis(x),
    y: toAxis(y),
    series: toDotSeries(points, across, down, view.classes),
  };
}

export function toStacks(bars: Bars, view: PlotView): Stacks {
  const totals = bars.labels.map((_, label) => sumCounts(bars.counts.map((own) => own[label])));
  const note = rowsNote(view, view.rows);
  return {
    ...bars,
    title: bars.name,
    note,
    classes: classNames(view.color ?? '', view.classes),
    totals,
  };
}

/** The totals as bars, with the classes in their notes. */
export function stacksSpec({
  title,
  note,
  name,
  labels,
  totals,
  classes,
  counts,
}: Stacks): BarsSpec {
  return {
    kind: 'bars',
    title,
    note,
    category: name,
    value: { label: 'Rows', format: 'integer' },
    bars: labels.map((label, i) => ({
      name: label,
      value: totals[i],
      notes: classes.length > 1 ? classes.map((own, color) => [own, counts[color][i]]) : [],
    })),
  };
}

export type StackScale = 'rows' | 'shares';

/** A bar for each label, divided by class, in rows or in shares of the bar. */
export function stackedChart(stacks: Stacks, scale: StackScale): BarsSpec {
  const { labels, totals, classes, counts } = stacks;
  const spec = stacksSpec(stacks);
  const bars = labels.map((name, i): Bar => {
    const unit = scale === 'shares' ? totals[i] || 1 : 1;
    return {
      name,
      value: totals[i] / unit,
      parts: counts.map((byLabel) => byLabel[i] / unit),
      notes: classes.map((className, k) => [
        className,
        `${formatCount(counts[k][i])} (${formatShare(counts[k][i], totals[i])})`,
      ]),
    };
  });
  return {
    ...spec,
    legend: classes.map((name, color) => ({ name, color })),
    value: scale === 'shares' ? { label: 'Share', format: 'percent', domain: [0, 1] } : spec.value,
    bars,
  };
}

export function plotCharts(view: PlotView): ChartSpec[] {
  switch (view.kind) {
    case 'histogram':
      return view.histograms.map((histogram) => histogramSpec(histogram, view));
    case 'bar':
      return view.bars.map((bars) => stacksSpec(toStacks(bars, view)));
    case 'box':
      return view.boxes.map((boxes) => boxSpec(boxes, view));
    case 'scatter':
    case 'pairs':
      return view.points.axes.flatMap((_, down, axes) =>
        axes.slice(0, down).map((_, across) => scatterSpec(view.points, view, across, down)),
      );
  }
}

export const figures: NodeFigures = { types: ['plot'], fromView: plotCharts };
