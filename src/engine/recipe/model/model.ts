import type { Json } from '../../../shared/json';
import type { History } from '../../table/history';
import type { Lineage } from '../../table/lineage';
import type { ColumnType, Scalar, Table } from '../../table/types';
import type { LabelTransform } from './label-transform';

export type Task = 'classification' | 'regression' | 'clustering';

/** What is known of a model before it is trained. */
export interface ModelSchema {
  /** The node type that trains and scores it. */
  algorithm: string;
  /** Unknown until the run for an integer label. */
  task?: Task;
  features: Lineage;
  label?: Lineage;
  /** The tables on the way to the model. A model of format 1 has none. */
  history?: History;
  /** The share of true values that its prediction intervals should hold, if it gives any. */
  coverage?: number;
}

export interface Classes {
  type: Exclude<ColumnType, 'vector'>;
  /** Ascending, but of two classes the positive one is always the second. */
  values: Scalar[];
  /** All levels of a label that is an index. */
  levels?: string[];
}

/** A trained model with its recipe. Everything but `training` is plain JSON. */
export interface Model extends ModelSchema {
  task: Task;
  state: Json;
  slots: string[];
  classes?: Classes;
  /** Of two classes, the positive one is predicted where its probability is above this. */
  threshold: number;
  /** `state` predicts this function of the label. */
  labelTransform?: LabelTransform;
  /** With `coverage`: half the width of an interval, on the scale that `state` predicts. */
  radius?: number;
  /** By sum and slot, the training mean of its terms; see `withTermMeans`. */
  termMeans?: number[][];
  /** The rows it was trained on; a loaded model has none. */
  training?: Table;
  /** From Tune: the nodes that trained it, with the winning parameters. It is not saved. */
  tunedChain?: { id: string; type: string; params: Record<string, unknown> }[];
}
