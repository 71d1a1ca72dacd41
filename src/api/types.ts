import type { Scalar } from '../engine/table/types';
import type { Problem } from '../shared/problems';

export type { Pipeline, PipelineNode } from '../shared/pipeline';
export type { CheckReport, NodeReport, Report, TableReport } from '../engine/runtime/report';
export type { Cell, ColumnType, Scalar } from '../engine/table/types';
export type { Problem };

export interface RunSettings {
  /** How many rows of each table the report holds; 10 unless given. */
  head?: number;
  /** Cancels the run. */
  signal?: AbortSignal;
}

/** Raw values by column name. Dates are ISO text; a missing value is null or left out. */
export type Row = Record<string, Scalar | undefined>;

export interface Scored {
  /** For each row, `prediction` and, from a classifier, `probability_CLASS`. */
  rows: Record<string, Scalar>[];
  /** Warnings and notes, such as of a category that training did not have. */
  problems: Problem[];
}
