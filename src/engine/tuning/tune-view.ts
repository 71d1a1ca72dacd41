import type { Json } from '../../shared/json';

export interface GridEntry {
  node: string;
  param: string;
  values: Json[];
}

export interface Candidate {
  /** By "node.param". */
  params: Record<string, Json>;
  /** Over the folds where the metric is defined; null where there is none. */
  mean: number | null;
  /** The population standard deviation, as in MLlib. */
  std: number | null;
  folds: (number | null)[];
}

/** Sent as `partial` while the search runs. */
export interface TuneProgress {
  metric: string;
  metricLabel: string;
  higherIsBetter: boolean;
  /** The grid's entries; `key` is their name in a candidate's `params`, and `label` in the form. */
  axes: { node: string; param: string; key: string; label: string }[];
  total: number;
  /** The finished ones, with their position in the grid. */
  candidates: (Candidate & { position: number })[];
}

export interface Stability {
  kind: 'coefficients' | 'importances';
  /** Each slot's value in each fold; null where a fold's model lacks that slot. */
  slots: { name: string; folds: (number | null)[] }[];
}

export interface TuneView extends TuneProgress {
  /** The winner's position in the grid. */
  best: number;
  stability?: Stability;
  /** The type of the winning model's node, and the view that it gives. */
  winner?: { type: string; view: unknown };
}
