import type { Problem } from '../../shared/problems';
import type { Cell, ColumnType } from '../table/types';

export interface TableReport {
  rows: number;
  columns: { name: string; type: ColumnType }[];
  head: Cell[][];
  /** In the app after a run on Spark: only this many rows can be viewed. */
  sampleRows?: number;
}

export interface NodeReport {
  status: 'done' | 'failed' | 'skipped';
  seconds: number;
  problems: Problem[];
  /** By output port. */
  tables: Record<string, TableReport>;
  result: Record<string, unknown>;
}

/** A node's report with what only the app and the HTML report use. */
export interface NodeOutcome extends NodeReport {
  /** Names the result in `Engine.ask`, and is stale once the check gives another. */
  fingerprint: string;
  cached?: boolean;
  headline?: string;
  view?: unknown;
}

export interface Report<Node extends NodeReport = NodeReport> {
  kindling: 1;
  engine: 'local' | 'spark';
  status: 'done' | 'failed';
  /** About the file or the run as a whole. A cancelled run has one with the code "cancelled". */
  problems: Problem[];
  nodes: Record<string, Node>;
}

export type RunEvent =
  | { kind: 'started'; node: string }
  | { kind: 'progress'; node: string; share: number; partial?: unknown }
  | { kind: 'finished'; node: string; outcome: NodeOutcome };

export function emptyOutcome(
  status: 'failed' | 'skipped',
  fingerprint: string,
  problems: Problem[] = [],
): NodeOutcome {
  return { status, seconds: 0, problems, tables: {}, result: {}, fingerprint };
}

/** The report as scripts get it. */
export function publicReport(report: Report<NodeOutcome>): Report {
  const nodes = Object.entries(report.nodes).map(
    ([id, { status, seconds, problems, tables, result }]) => [
      id,
      { status, seconds, problems, tables, result },
    ],
  );
  return { ...report, nodes: Object.fromEntries(nodes) };
}

export function failedReport(
  problem: Problem,
  engine: Report['engine'] = 'local',
): Report<NodeOutcome> {
  return { kindling: 1, engine, status: 'failed', problems: [problem], nodes: {} };
}

/** Shaped like the report of a run, with each table's columns but no rows. */
export interface CheckReport extends Omit<Report, 'nodes'> {
  nodes: Record<
    string,
    Pick<NodeReport, 'status' | 'problems'> & {
      tables: Record<string, Pick<TableReport, 'columns'>>;
    }
  >;
}
