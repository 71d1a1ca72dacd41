import type { History } from './history';
import type { Lineage } from './lineage';

export type NumericType = 'integer' | 'number' | 'boolean' | 'date' | 'timestamp';
export type ColumnType = NumericType | 'text' | 'index' | 'vector';

/** What is known of a column without running anything. */
export interface Field {
  name: string;
  type: ColumnType;
  lineage?: Lineage;
  role?: 'weight' | 'row-number';
  /** For a label with two classes: the one that was rarer before Resample balanced them. */
  rarerClass?: string;
  /** Each row's value was fitted on the other folds. It is for training only, so scoring remakes it. */
  outOfFold?: boolean;
}

export interface Schema {
  columns: Field[];
  /** The label that models use unless they name one; a formula sets it. */
  label?: string;
  /** A run will add columns whose names depend on the data. */
  open?: boolean;
  /** Their type, where a Pivot adds them. */
  pivotType?: ColumnType;
  /** The tables that led to this one. Nodes leave it to the code that runs them. */
  history?: History;
}

/** Positions in a buffer. Without a selection a column is its whole buffer, in order. */
export type Selection = Uint32Array;

/**
 * NaN is missing. A boolean is 0 or 1, a date counts days since 1970, and a timestamp counts
 * microseconds, without a zone.
 */
export interface NumericData {
  type: NumericType;
  values: Float64Array;
  /** The same values in full, present only where some do not fit a double. */
  exact?: BigInt64Array;
  rows?: Selection;
}

export const MICROSECONDS_PER_DAY = 86_400e6;

/** Distinct strings, as the two buffers of an Arrow Utf8 array. */
export interface Dictionary {
  offsets: Int32Array;
  bytes: Uint8Array;
}

/** Code -1 is missing. The dictionary may hold strings that no selected row uses. */
export interface TextData {
  type: 'text';
  codes: Int32Array;
  dictionary: Dictionary;
  rows?: Selection;
}

/** Code -1 is missing. */
export interface IndexData {
  type: 'index';
  codes: Int32Array;
  levels: string[];
  rows?: Selection;
}

/**
 * One element of a vector: `(raw - center) * scale + offset`. Raw is the source's number or code,
 * or, with `level`, 1 where the source has that code and 0 elsewhere.
 */
export interface Slot {
  name: string;
  source: number;
  level?: number;
  center: number;
  scale: number;
  offset: number;
}

/** Named after the column that it stands for: the source of the slot `sex=Male` is `sex`. */
export type SlotSource = Field & (NumericData | IndexData) & SlotOrigin;

/** How a source was made, for models that can use it. */
export interface SlotOrigin {
  /** Like `values`, but with NaN where a missing value was filled in. */
  withGaps?: Float64Array;
  /** It is 1 where another source was filled in. */
  isGapFlag?: boolean;
  isTargetEncoded?: boolean;
}

export interface VectorData {
  type: 'vector';
  length: number;
  slots: Slot[];
  sources: SlotSource[];
}

export type ColumnData = NumericData | TextData | IndexData | VectorData;
export type Column = Field & ColumnData;

/** The row of a loaded file, or of an aggregate or query, behind each row of a table. */
export interface SourceRows {
  source: string;
  rows?: Selection;
  /** The source's columns as they were loaded, for advice that needs one that was dropped. */
  columns?: Column[];
  /** The table's rows only drew on these rows, as on those of a joined price list. */
  isLookup?: boolean;
}

export interface RowIds extends SourceRows {
  others?: SourceRows[];
}

/** The rank of each row's value in a column that a Split used, or -1. */
export interface SplitKey {
  name: string;
  codes: Int32Array;
  rows?: Selection;
}

/** How a table was split. It outlasts the columns, so that folds can be cut in the same way. */
export interface SplitKeys {
  /** The names of the columns at the Split. */
  columns: string[];
  group?: SplitKey;
  time?: SplitKey;
}

/** Immutable plain data over shared memory, so posting it to a worker copies no cells. */
export interface Table extends Schema {
  columns: Column[];
  rowCount: number;
  rowIds?: RowIds;
  split?: SplitKeys;
}

/** A value as reports show it: dates are ISO text, an index its code, a huge integer text. */
export type Scalar = null | boolean | number | string;
export type Cell = Scalar | (number | null)[];

export interface Linked<T> {
  /** The id of the node at the other end, and the output's name unless it is the first. */
  from: string;
  /** What the canvas calls that node. */
  title?: string;
  value: T;
  /** For Tune: what that node reported, in case its model wins. */
  shown?: { result?: Record<string, unknown>; view?: unknown };
}

export type ValueType = NumericType | 'text';
