import { scaleLinear } from 'd3-scale';
import { formatNumber, formatPercent } from './format';
import type {
  Axis,
  Bar,
  BarsSpec,
  ChartSpec,
  LegendEntry,
  PlotSpec,
  Range,
  Series,
  Tile,
} from './spec';
import { formatTime, timeTicks } from './time';

export type Scale = (value: number) => number;

export interface AxisLayout {
  domain: Range;
  ticks: number[];
  text(value: number): string;
}

/** A rough width of one character of a label, in pixels. */
export const CHARACTER_WIDTH = 6.4;
const MAX_BARS = 100;
const PALETTE_SIZE = 8;
const compact = new Intl.NumberFormat('en-US', {
  notation: 'compact',
  maximumSignificantDigits: 12,
});

export function seriesColor(position: number): string {
  return `var(--series-${(position % PALETTE_SIZE) + 1})`;
}

export function shorten(text: string, max: number): string {
  if (text.length <= max) return text;
  // Slots of one column differ at their ends.
  const tail = Math.floor((max - 1) / 2);
  return `${text.slice(0, max - 1 - tail)}…${text.slice(text.length - tail)}`;
}

export function formatValue({ format, names, time }: Axis, value: number): string {
  if (time) return formatTime(time, value);
  if (names) return names[Math.round(value)] ?? '';
  return format === 'percent' ? formatPercent(value) : formatNumber(value);
}

function findRange(values: number[]): Range {
  const finite = values.filter(Number.isFinite);
  if (finite.length === 0) return [0, 1];
  const low = finite.reduce((least, value) => Math.min(least, value));
  const high = finite.reduce((max, value) => Math.max(max, value));
  const margin = high - low > Math.abs(high) * 1e-9 ? 0 : Math.abs(high) / 10 || 1;
  return [low - margin, high + margin];
}

/** The range and the ticks of an axis that is about `count` ticks long. */
export function layOutAxis(axis: Axis, values: number[], count: number): AxisLayout {
  const { names, format, time } = axis;
  if (time) {
    const domain = axis.domain ?? findRange(values);
    const ticks = timeTicks(time, domain, Math.max(2, count * 0.6));
    return { domain, ticks, text: (value) => formatTime(time, value) };
  }
  if (names) {
    const stride = Math.ceil(names.length / (2 * count));
    const ticks = [...names.keys()].filter((position) => position % stride === 0);
    const max = Math.max(6, Math.floor((count * 11) / ticks.length));
    const text = (value: number): string => shorten(names[value] ?? '', max);
    return { domain: [-0.5, names.length - 0.5], ticks, text };
  }
  const scale = scaleLinear().domain(axis.domain ?? findRange(values));
  if (!axis.domain) scale.nice(2 * count);
  const ticks = scale.ticks(count).filter((tick) => format !== 'integer' || Number.isInteger(tick));
  const isLarge = ticks.some((tick) => Math.abs(tick) >= 1e4 && Math.abs(tick) < 1e15);
  const text = (value: number): string => {
    if (format === 'percent') return `${formatNumber(value * 100)}%`;
    return isLarge ? compact.format(value) : String(Number(value.toPrecision(12)));
  };
  return { domain: scale.domain() as Range, ticks, text };
}

/** How many ticks fit so many pixels, across and down. */
function tickCounts(width: number, height: number): [number, number] {
  const within = (count: number): number => Math.max(2, Math.min(10, Math.round(count)));
  return [within((width - 50) / 75), within((height - 45) / 42)];
}

export function columnTiles({ points, color, mark }: Series): Tile[] {
  if (mark !== 'columns') return [];
  const half = (points.length > 1 ? points[1].x - points[0].x : 1) * 0.46;
  return points.map(({ x, y }) => ({ x: [x - half, x + half], y: [0, y], color, opacity: 0.9 }));
}

const NAME_HEIGHT = 10;

export function layOutAxes(
  spec: PlotSpec,
  width: number,
  height: number,
): [AxisLayout, AxisLayout] {
  const points = spec.series.flatMap((series) => series.points);
  const columns = spec.series.flatMap(columnTiles);
  const xs = [...points.map(({ x }) => x), ...columns.flatMap(({ x }) => x)];
  const ys = points.flatMap(({ y, spread = [] }) => [y, ...spread]);
  if (columns.length > 0) ys.push(0);
  if (typeof spec.guide === 'number') ys.push(spec.guide);
  const [across, down] = tickCounts(width, height);
  const [x, y] = [layOutAxis(spec.x, xs, across), layOutAxis(spec.y, ys, down)];
  const { names } = spec.y;
  if (!names || names.length * NAME_HEIGHT > height - 45) return [x, y];
  // Down the side, a name takes one line however long it is.
  const max = Math.max(6, Math.floor(width / 4 / CHARACTER_WIDTH));
  return [x, { ...y, ticks: [...names.keys()], text: (at) => shorten(names[at] ?? '', max) }];
}

export function tickWidth({ ticks, text }: AxisLayout): number {
  return Math.ceil(Math.max(1, ...ticks.map((tick) => text(tick).length)) * CHARACTER_WIDTH);
}

export function guideEnds(
  guide: NonNullable<PlotSpec['guide']>,
  across: Range,
  down: Range,
): [{ x: number; y: number }, { x: number; y: number }] {
  const isLevel = guide !== 'diagonal';
  const from = isLevel ? across[0] : Math.max(across[0], down[0]);
  const to = isLevel ? across[1] : Math.min(across[1], down[1]);
  return [
    { x: from, y: isLevel ? guide : from },
    { x: to, y: isLevel ? guide : to },
  ];
}

export interface BarsLayout {
  bars: Bar[];
  layout: AxisLayout;
  /** The room for the names, in pixels and in characters. */
  nameWidth: number;
  nameLength: number;
}

export function layOutBars(spec: BarsSpec, width: number): BarsLayout {
  const bars = spec.bars.slice(0, MAX_BARS);
  const longest = Math.max(4, ...bars.map(({ name }) => name.length));
  const nameLength = Math.min(longest, Math.floor((width * 0.4) / CHARACTER_WIDTH));
  const nameWidth = Math.ceil(nameLength * CHARACTER_WIDTH) + 14;
  // One very wide interval must not flatten every bar.
  const reach = 2 * Math.max(...bars.map(({ value }) => Math.abs(value)));
  const ends = bars.flatMap(({ value, spread = [] }) => [
    value,
    ...spread.map((end) => Math.max(-reach, Math.min(reach, end))),
  ]);
  const values = reach > 0 ? [0, ...ends] : [0, 1];
  const layout = layOutAxis(spec.value, values, tickCounts(width - nameWidth, 0)[0]);
  return { bars, layout, nameWidth, nameLength };
}

export function getNote(spec: ChartSpec): string | undefined {
  if (spec.kind !== 'bars' || spec.bars.length <= MAX_BARS) return spec.note;
  return [`First ${MAX_BARS} of ${spec.bars.length}`, spec.note].filter(Boolean).join('. ');
}

export function getLegend(spec: ChartSpec): LegendEntry[] {
  return spec.legend ?? (spec.kind === 'plot' && spec.series.length > 1 ? spec.series : []);
}
