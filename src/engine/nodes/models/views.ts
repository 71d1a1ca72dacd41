// What the model nodes put in `view`, and stream as `partial`. All of it is plain JSON.

import type { NodeSketch } from '../../../shared/problems';

/** The objective after each iteration or boosting round; the first value may be the start's. */
export interface LossCurve {
  /** The vertical axis, such as "Log loss". */
  measure: string;
  /** The horizontal axis, such as "Iteration" or "Trees". */
  step: string;
  /** The step of the first value; 0, the start, unless given. */
  firstStep?: number;
  values: number[];
}

export interface Coefficient {
  slot: string;
  value: number;
  /** The slot's standard deviation: `value * featureStd` compares slots of different units. */
  featureStd: number;
  /** For a one-hot slot, the column whose entry in `references` it is measured against. */
  column?: string;
  /** These three are present where an unpenalised fit can estimate them. */
  standardError?: number;
  /** 95%. */
  interval?: [number, number];
  pValue?: number;
  /** Two-class logistic regression only; absent where it overflows. */
  oddsRatio?: number;
}

export interface Equation {
  /** The class whose score this is; absent for regression. */
  className?: string;
  intercept: Coefficient;
  /** In slot order. */
  coefficients: Coefficient[];
}

/** Linear regression, logistic regression and the linear SVM. */
export interface LinearView {
  kind: 'linear';
  /** What a coefficient adds to. */
  scale: 'label' | 'log-odds' | 'margin';
  /** Such as `ln(price)`, if the model learned a transformed label. */
  learned?: string;
  /** One, or above two classes one a class. */
  equations: Equation[];
  /** For each one-hot column, the levels that have no slot. */
  references: { column: string; levels: string[] }[];
  /** Absent where the fit is solved directly. */
  loss?: LossCurve;
}

export interface Importance {
  slot: string;
  share: number;
}

export interface DrawnNode {
  /** The weight of the training rows that reach it: their number, unless they are weighted. */
  rows: number;
  /** A class, or a number. */
  prediction: string | number;
  /** In the order of `TreesView.classNames`; absent in regression and boosting trees. */
  shares?: number[];
  /** Rows that meet the condition, such as "age ≤ 33.5" or "sex is Male", go to `yes`. */
  split?: { condition: string; yes: DrawnNode; no: DrawnNode };
  /** The tree goes on below this node, too deep to draw. */
  isCut?: boolean;
}

/** Decision tree, random forest and gradient boosting. */
export interface TreesView {
  kind: 'trees';
  /** Largest first. */
  importances: Importance[];
  /** The tree, or the first of an ensemble. */
  tree: DrawnNode;
  treeCount: number;
  classNames?: string[];
  /** Boosted trees hold numbers and no `classNames`, even where they classify. */
  isBoostedClassifier?: boolean;
  /** See `LinearView`. */
  learned?: string;
  /** Boosting only. */
  loss?: LossCurve;
}

export interface ClustersView {
  kind: 'clusters';
  slots: string[];
  /** By slot over all rows, to show how far a centre lies from the usual. */
  means: number[];
  stds: number[];
  /** In the order of the predicted cluster numbers. */
  clusters: { size: number; center: number[] }[];
  loss?: LossCurve;
}

export interface BayesView {
  kind: 'bayes';
  modelType: 'multinomial' | 'complement' | 'bernoulli' | 'gaussian';
  slots: string[];
  /** What `values` holds, such as "Mean" or "Probability". */
  measure: string;
  /** `values` and, for the Gaussian kind, `stds` are by slot. */
  classes: { name: string; prior: number; values: number[]; stds?: number[] }[];
}

/** By the name of a metric. */
type Scores = Partial<Record<string, number | null>>;

export interface Leaderboard {
  /** The first is the loss by which the members are ranked. */
  metrics: { name: string; label: string }[];
  folds: number;
  /** How many rows the folds held out. */
  rows: number;
  /** A member has `scores` once it is validated, and the rest once all are. */
  members: { name: string; scores?: Scores; weight?: number; node?: NodeSketch }[];
  blend?: Scores;
}

/** Auto model. */
export interface BlendView {
  kind: 'blend';
  leaderboard: Leaderboard;
  /** Largest first. */
  importances: Importance[];
  isClassifier: boolean;
}

export interface LeaderboardPartial {
  kind: 'leaderboard';
  leaderboard: Leaderboard;
}

export type ModelView = LinearView | TreesView | BlendView | ClustersView | BayesView;

/** What a model streams while it trains. */
export interface TrainingPartial {
  kind: 'training';
  loss: LossCurve;
}
