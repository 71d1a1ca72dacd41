import type { Examples } from '../fitting';

/** How trees are grown. The names are those of the node's parameters. */
export interface BoostingSettings {
  learningRate: number;
  growth: 'best-first' | 'symmetric';
  maxLeaves: number;
  maxDepth: number;
  minRowsPerLeaf: number;
  l2: number;
  rowShare: number;
  columnShare: number;
  randomThresholds: boolean;
  /** For symmetric trees: the noise on each column's score, in standard errors. */
  splitNoise: number;
  /** Whether a split may send a group of categories one way, or only a single one. */
  groupCategories: boolean;
  maxBins: number;
  seed: number;
  /** Where given, the trees start from a ridge fit of splines with this penalty. */
  splinePenalty?: number;
}

export interface ConstrainedExamples extends Examples {
  /** By slot: 1 where predictions may only rise with it, and -1 where they may only fall. */
  signs?: Record<number, number>;
}
