import type { BoostingSettings } from '../boosting/settings';

export type Effort = 'quick' | 'standard' | 'thorough';

/** A model of the portfolio. Its penalties count in rows, so they carry over to more rows. */
export type Member =
  | { name: string; kind: 'linear'; penalty: number }
  | { name: string; kind: 'trees'; settings: BoostingSettings; rounds: number };

interface Variant {
  name: string;
  /** How many times as many rounds as the first trees it tends to need at the same rate. */
  slowness: number;
  startsFromSplines?: boolean;
  settings: Partial<BoostingSettings>;
}

/** The first trees are quick, and tell how much there is to learn. */
export const FIRST_TREES: BoostingSettings = {
  learningRate: 0.2,
  growth: 'best-first',
  maxLeaves: 16,
  maxDepth: 30,
  minRowsPerLeaf: 10,
  l2: 3,
  rowShare: 0.8,
  columnShare: 0.5,
  randomThresholds: false,
  splitNoise: 1,
  groupCategories: true,
  maxBins: 64,
  seed: 0,
};

const SYMMETRIC = { growth: 'symmetric', maxDepth: 6, minRowsPerLeaf: 1 } as const;
const SMALL = { maxLeaves: 12, maxBins: 255, columnShare: 0.35 };
const RANDOM = {
  maxLeaves: 32,
  minRowsPerLeaf: 3,
  randomThresholds: true,
  columnShare: 0.6,
  maxBins: 128,
};

/** They differ as much as possible, as such models blend best. Less effort takes the first few. */
const VARIANTS: Variant[] = [
  {
    name: 'Symmetric trees on splines',
    slowness: 1.5,
    startsFromSplines: true,
    settings: SYMMETRIC,
  },
  {
    name: 'Large trees',
    slowness: 1,
    settings: { maxLeaves: 24, minRowsPerLeaf: 5, columnShare: 0.35, groupCategories: false },
  },
  {
    name: 'Symmetric trees',
    slowness: 1.6,
    settings: { ...SYMMETRIC, splitNoise: 0, l2: 1, columnShare: 0.25, maxBins: 255 },
  },
  {
    name: 'Trees with random thresholds',
    slowness: 1.2,
    settings: { ...RANDOM, groupCategories: false },
  },
  { name: 'Small trees', slowness: 1.3, settings: SMALL },
  {
    name: 'Deep symmetric trees',
    slowness: 1.6,
    settings: {
      ...SYMMETRIC,
      maxDepth: 7,
      randomThresholds: true,
      columnShare: 1,
      maxBins: 32,
      l2: 1,
      splitNoise: 0,
    },
  },
  { name: 'Small trees on splines', slowness: 1.3, startsFromSplines: true, settings: SMALL },
  {
    name: 'Random thresholds on splines',
    slowness: 1.2,
    startsFromSplines: true,
    settings: RANDOM,
  },
  { name: 'Symmetric trees with noise', slowness: 1.8, settings: SYMMETRIC },
];

/**
 * `rounds` is the number that a variant should come to, and `work` what it may cost, in cells read.
 * Folds are left out once `validatedRows` are reached.
 */
export const EFFORT_LEVELS = {
  quick: { variants: 2, rounds: 100, work: 1e9, validatedRows: 2000 },
  standard: { variants: 4, rounds: 340, work: 5e9, validatedRows: 10_000 },
  thorough: { variants: 9, rounds: 1000, work: 5e10, validatedRows: 200_000 },
};

const RATE_RANGE = [0.01, 0.2];
const MIN_VARIANTS = 2;
/** Searching the bins of a tree's nodes costs about as much as reading this many rows. */
export const ROWS_PER_TREE = 2000;
/** With more classes than this, each round grows so many trees that fewer rounds must do. */
const MANY_CLASSES = 5;
/** Rounds of more trees than this are cut, even on a small table, or the model would be huge. */
const FULL_ROUND_TREES = 6;

export interface Budget {
  variants: Variant[];
  rounds: number;
}

/** A large table gets fewer rounds, and then fewer variants. The clock has no say, so runs repeat. */
export function planBudget(effort: Effort, cellsPerTree: number, outputs: number): Budget {
  const level = EFFORT_LEVELS[effort];
  const affordable = Math.min(level.work / cellsPerTree, level.rounds * FULL_ROUND_TREES) / outputs;
  const fewest = level.rounds * (outputs > MANY_CLASSES ? 0.25 : 0.6);
  const rounds = Math.round(Math.max(fewest, Math.min(level.rounds, affordable)));
  const count = Math.max(
    MIN_VARIANTS,
    Math.round(level.variants * Math.min(1, affordable / rounds)),
  );
  return { variants: VARIANTS.slice(0, count), rounds };
}

/** The rate at which a variant should take about the budget's rounds. */
export function chooseRate({ slowness }: Variant, firstRounds: number, { rounds }: Budget): number {
  const rate = (slowness * firstRounds * FIRST_TREES.learningRate) / rounds;
  return Number(Math.max(RATE_RANGE[0], Math.min(RATE_RANGE[1], rate)).toPrecision(2));
}
