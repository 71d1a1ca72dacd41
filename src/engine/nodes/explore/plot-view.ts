import { XorShiftRandom } from '../../learn/random';
import { chooseBins, countInBins, findExtent, type Bins } from '../../statistics/bins';
import { computeBox, sortPresentValues, type Box } from '../../statistics/order';
import { getNumbers, type ScalarData } from '../../table/columns';
import { allRows, rowsWhere } from '../../table/select-rows';
import type { Field, NumericData, NumericType, Selection } from '../../table/types';
import { countPairs, groupTopValues, type Groups } from './groups';

const MAX_COLOURS = 8;
const MAX_BARS = 20;
const PAIRS_BINS = 20;
const MAX_POINTS = { scatter: 5000, pairs: 1500 };

/** A date counts days since 1970, and a timestamp microseconds. */
export interface Measure {
  name: string;
  type: NumericType;
}

/** Here and below, the outer list of `counts` or `boxes` has one entry for each class. */
export interface Histogram extends Measure {
  bins: Bins;
  counts: number[][];
}

export interface Bars {
  name: string;
  labels: string[];
  counts: number[][];
}

export interface Boxes extends Measure {
  boxes: (Box | null)[];
}

export interface Points {
  axes: (Measure & { values: (number | null)[] })[];
  /** Each point's position in the plot's `classes`. */
  classes: number[];
  /** How many rows they were drawn from. */
  among: number;
}

export type Figure =
  | { kind: 'histogram'; histograms: Histogram[] }
  | { kind: 'bar'; bars: Bars[] }
  | { kind: 'box'; boxes: Boxes[] }
  | { kind: 'scatter'; points: Points }
  | { kind: 'pairs'; points: Points; histograms: Histogram[] };

export type PlotView = Figure & {
  /** The rows that were read. */
  rows: number;
  /** Where those rows were only a sample: the size of the whole table. */
  sampledFrom?: number;
  color?: string;
  /** Without `color` there is one. */
  classes: string[];
};

export interface PlotRequest {
  kind: Figure['kind'];
  columns: (Field & ScalarData)[];
  color?: Field & ScalarData;
  rows: number;
  bins: number;
  seed: number;
}

type NumericColumn = Field & NumericData;

function buildHistogram(column: NumericColumn, classes: Groups, limit: number): Histogram {
  const { name, type } = column;
  const values = getNumbers(column);
  const bins = chooseBins(findExtent(values) ?? { min: 0, max: 0 }, limit, type !== 'number');
  const counts = countInBins(values, bins, { codes: classes.codes, size: classes.labels.length });
  return { name, type, bins, counts };
}

function buildBars(column: Field & ScalarData, classes: Groups): Bars {
  const groups = groupTopValues(column, MAX_BARS, 'columns');
  return { name: column.name, labels: groups.labels, counts: countPairs(classes, groups) };
}

function buildBoxes(column: NumericColumn, { counts, codes }: Groups): Boxes {
  const values = getNumbers(column);
  const parts = counts.map((count) => new Float64Array(count));
  const lengths = counts.map(() => 0);
  for (let row = 0; row < values.length; row++) {
    if (Number.isFinite(values[row])) parts[codes[row]][lengths[codes[row]]++] = values[row];
  }
  const boxes = parts.map((part, i) => computeBox(sortPresentValues(part.subarray(0, lengths[i]))));
  return { name: column.name, type: column.type, boxes };
}

/** Every subset of that size is equally likely. It reorders `rows`. */
function sampleRows(rows: Selection, size: number, seed: number): number[] {
  if (rows.length <= size) return [...rows];
  const random = new XorShiftRandom(seed);
  for (let i = 0; i < size; i++) {
    const other = i + random.below(rows.length - i);
    [rows[i], rows[other]] = [rows[other], rows[i]];
  }
  return [...rows.subarray(0, size).sort()];
}

function buildPoints(request: PlotRequest, kind: 'scatter' | 'pairs', classes: Groups): Points {
  const columns = request.columns as NumericColumn[];
  const values = columns.map(getNumbers);
  const isWhole = (row: number): boolean => values.every((each) => Number.isFinite(each[row]));
  const among = kind === 'scatter' ? rowsWhere(request.rows, isWhole) : allRows(request.rows);
  const rows = sampleRows(among, MAX_POINTS[kind], request.seed);
  return {
    axes: columns.map(({ name, type }, i) => ({
      name,
      type,
      values: rows.map((row) => (Number.isFinite(values[i][row]) ? values[i][row] : null)),
    })),
    classes: rows.map((row) => classes.codes[row]),
    among: among.length,
  };
}

function buildFigure(request: PlotRequest, classes: Groups): Figure {
  const { kind, columns } = request;
  const numeric = columns as NumericColumn[];
  const histograms = (bins: number): Histogram[] =>
    numeric.map((column) => buildHistogram(column, classes, bins));
  switch (kind) {
    case 'histogram':
      return { kind, histograms: histograms(request.bins) };
    case 'bar':
      return { kind, bars: columns.map((column) => buildBars(column, classes)) };
    case 'box':
      return { kind, boxes: numeric.map((column) => buildBoxes(column, classes)) };
    case 'scatter':
      return { kind, points: buildPoints(request, kind, classes) };
    case 'pairs':
      return {
        kind,
        points: buildPoints(request, kind, classes),
        histograms: histograms(PAIRS_BINS),
      };
  }
}

/** Counts and quartiles are of every row; only points are sampled. */
export function buildPlotView(request: PlotRequest): PlotView {
  const { rows, color } = request;
  const classes = color
    ? groupTopValues(color, MAX_COLOURS, 'color')
    : { labels: ['Rows'], counts: [rows], codes: new Int32Array(rows) };
  return { ...buildFigure(request, classes), rows, color: color?.name, classes: classes.labels };
}
