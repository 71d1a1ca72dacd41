import type { NodeOutcome, Report } from '../engine/runtime/report';
import type { Exported } from '../engine/spark/engine';
import type { Pipeline } from '../shared/pipeline';

/** A window never gets a secret back: a stored one is shown as dots, and dots keep it. */
export interface SparkSettings {
  kind: 'local' | 'master' | 'remote';
  master: string;
  remote: string;
  token: string;
  python: string;
  /** One NAME=VALUE a line. */
  properties: string;
}

export interface SparkStatus {
  settings: SparkSettings;
  /** The tested version, and whether Kindling's private copy of it is there. */
  pyspark: { version: string; isInstalled: boolean };
}

export interface SparkRequests {
  sparkStatus(args: null): SparkStatus;
  /** Null if the user cancels. */
  saveSparkSettings(args: SparkSettings): SparkStatus | null;
  /** Runs one small job with the saved settings, and gives Spark's version. */
  testSpark(args: null): string;
  installPySpark(args: null): SparkStatus;
  /** Like `run`, with the same events and the same `cancel`. */
  runOnSpark(args: { pipeline: Pipeline; run: number }): Report<NodeOutcome>;
  leaveSpark(args: null): null;
  sparkCode(args: { pipeline: Pipeline }): Exported;
}
