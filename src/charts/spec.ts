// A chart as plain data. The window and the HTML report draw it with the same code.

export type Range = [from: number, to: number];

/** Further lines of a tooltip, and further columns of the CSV file. */
export type Notes = [name: string, value: string | number | null][];

export interface Axis {
  label: string;
  /** Default: the data's range, rounded outwards. */
  domain?: Range;
  format?: 'percent' | 'integer';
  /** Names the positions 0, 1, 2 and so on. */
  names?: string[];
  /** The values are days, or microseconds, since 1970. */
  time?: 'date' | 'timestamp';
}

export interface Point {
  x: number;
  y: number;
  /** Drawn as a vertical whisker. */
  spread?: Range;
  notes?: Notes;
}

export interface Series {
  name: string;
  /** `columns` stand on zero, as wide as the first gap. `none` only feeds tooltips and the CSV. */
  mark: 'line' | 'dotted-line' | 'dots' | 'columns' | 'none';
  /** An index into the palette. */
  color: number;
  points: Point[];
}

/** A rectangle behind the series. */
export interface Tile {
  x: Range;
  y: Range;
  color: number;
  opacity: number;
}

export interface LegendEntry {
  name: string;
  color: number;
}

interface Titled {
  title: string;
  /** A remark beside the title. */
  note?: string;
  legend?: LegendEntry[];
}

export interface PlotSpec extends Titled {
  kind: 'plot';
  x: Axis;
  y: Axis;
  series: Series[];
  /** A dashed line to compare with: y = x, or a level. */
  guide?: 'diagonal' | number;
  /** One point that stands out. */
  marker?: Point;
  tiles?: Tile[];
}

export interface Bar {
  name: string;
  value: number;
  spread?: Range;
  color?: number;
  /** Divides the bar: one length for each colour. They add up to `value`. */
  parts?: number[];
  notes?: Notes;
}

/** Horizontal bars, from the top down. */
export interface BarsSpec extends Titled {
  kind: 'bars';
  /** What each bar stands for, such as "Feature". */
  category: string;
  value: Axis;
  bars: Bar[];
}

export type ChartSpec = PlotSpec | BarsSpec;

/** A small table of finished text. Each row's first cell names it. */
export interface TableSpec {
  kind: 'table';
  title: string;
  header: string[];
  rows: TableRow[];
  /** How many columns, from the left, hold words and not figures. One unless given. */
  wordColumns?: number;
  /** By column: the colour of its series in the charts, for its heading and marked cells. */
  colors?: (number | undefined)[];
}

export interface TableRow {
  cells: string[];
  look?: 'strong' | 'muted';
  /** Explains the row, on hover. */
  hint?: string;
  /** The positions of cells that stand out. */
  marked?: number[];
}

export interface Size {
  width: number;
  height: number;
}
