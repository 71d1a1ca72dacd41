import type * as engine from '../engine/runtime/report';
import type { Scalar } from '../engine/table/types';
import type { Problem as KnownProblem } from '../shared/problems';

export type { Pipeline, PipelineNode } from '../shared/pipeline';
export type { TableReport } from '../engine/runtime/report';
export type { Cell, ColumnType, Scalar } from '../engine/table/types';
export type { ProblemCode } from '../shared/problem-codes';

export interface Problem extends Omit<KnownProblem, 'code'> {
  /** A `ProblemCode`. The type is open, because later versions add codes. */
  code: string;
}

export interface NodeReport extends Omit<engine.NodeReport, 'problems'> {
  problems: Problem[];
}

export interface Report<Node extends NodeReport = NodeReport> extends Omit<
  engine.Report,
  'problems' | 'nodes'
> {
  /** About the file or the run as a whole. A cancelled run has one with the code "cancelled". */
  problems: Problem[];
  nodes: Record<string, Node>;
}

/** Shaped like the report of a run, with each table's columns but no rows. */
export interface CheckReport extends Omit<Report, 'nodes'> {
  nodes: Record<
    string,
    Omit<engine.CheckReport['nodes'][string], 'problems'> & { problems: Problem[] }
  >;
}

export interface RunSettings {
  /** How many rows of each table the report holds. Default: 10. */
  head?: number;
  /** Cancels the run. */
  signal?: AbortSignal;
}

/** Raw values by column name. Dates are ISO text, and any value may be text as the training file had it; a missing value is null or left out. */
export type Row = Record<string, Scalar | undefined>;

export interface Scored {
  /** For each row, `prediction` and, from a classifier, `probability_CLASS`. */
  rows: Record<string, Scalar>[];
  /** Warnings and notes, such as about a category that training did not have. */
  problems: Problem[];
}
