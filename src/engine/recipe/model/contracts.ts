import type { Eventually } from '../../../shared/eventually';
import type { Json } from '../../../shared/json';
import type { Reporter } from '../../../shared/problems';
import type { Decomposition } from '../../learn/shapley/decomposition';
import type { Design } from '../../table/design';
import type { Column, ColumnData } from '../../table/types';
import type { DriftCheck } from '../drift/drift';

export interface ApplyContext extends Reporter {
  rowCount: number;
  /** The step makes the true label of rows that are scored, so no class may become another. */
  isLabel?: boolean;
  signal: AbortSignal;
}

export interface Replayable<State = Json> {
  /** Makes one column, row by row, from its inputs and plain JSON: no parameters, no statistics. */
  apply(state: State, inputs: Column[], context: ApplyContext): Eventually<ColumnData>;
  /** Marks a step that only fills missing values, and says how many it filled in the rows it was fitted on. */
  filledRows?(state: State): number;
  /** It changes a column's name or type but not what its values mean. */
  keepsValues?: boolean;
  /** It also takes text where it was fitted on numbers or dates, and reports what it cannot read. */
  readsText?: boolean;
}

export interface Learner<State = Json> {
  /**
   * For a classifier, one array of probabilities per class, in the order of `Classes.values`. Else a
   * single array of predicted numbers or cluster numbers.
   */
  score(state: State, design: Design): Float64Array[];
  /** The same model as sums of terms and trees, for exact Shapley values, or why it has none. */
  decompose: ((state: State, design: Design) => Decomposition) | { refusal: string };
  /**
   * A parameter that only counts rounds, such as boosting's `maxIter`. `truncate` gives the state
   * that fewer rounds would have given, so that one fit serves Tune for every count.
   */
  rounds?: { param: string; truncate(state: State, rounds: number): State };
  /** Parameters to add for training again on more rows, so that the model repeats no search. */
  refitParams?(state: State): Record<string, unknown>;
}

/** The part of the node registry that replaying and scoring need. */
export interface RecipeRegistry {
  get(type: string): { type: string; title: string; step?: Replayable; learner?: Learner };
}

export interface RecipeContext {
  registry: RecipeRegistry;
}

export interface ReplayContext extends RecipeContext, Reporter {
  signal: AbortSignal;
  /** Of several ways to read the columns, the rawest is taken. */
  assumesRaw?: boolean;
  /** Collects how the rows differ from the training rows, for the caller to report. */
  drift?: DriftCheck;
}
