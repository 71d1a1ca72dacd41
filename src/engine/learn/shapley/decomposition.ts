/** What a model's sums measure. `softmax` sums matter only by their differences. */
export type SumScale = 'label' | 'log' | 'probability' | 'log-odds' | 'softmax';

/** A function of one slot. */
export interface Term {
  slot: number;
  apply(value: number): number;
}

/** A node of any kind of tree, bound to the rows that are explained. */
export interface PathNode {
  /** The weight of the training rows that reach it. */
  cover: number;
  /** What a leaf adds to the sum. */
  value: number;
  split?: {
    /** Any slot of the column that it asks about. */
    slot: number;
    values: Float64Array;
    goesLeft(value: number): boolean;
    left: PathNode;
    right: PathNode;
  };
}

export interface Sum {
  intercept: number;
  terms: Term[];
  /** Made one at a time, as a large model has very many nodes. */
  listTrees(): Iterable<PathNode>;
}

/** A model as sums of parts whose Shapley values are known: one sum, or one for each class. */
export interface Decomposition {
  scale: SumScale;
  sums: Sum[];
}
