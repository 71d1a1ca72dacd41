import { balanceFolds } from '../boosting/balance';
import type { ExampleFold, Stopping } from '../boosting/fit';
import type { Loss, Scored } from '../boosting/losses';
import { cellCount, reportPart, type FitContext } from '../fitting';
import { sum } from '../vectors';
import { chooseWeights, concatScored, mixScored } from './blend';
import { calibrate, type Calibration } from './calibration';
import { defineFitJobs } from './jobs';
import {
  chooseRate,
  FIRST_TREES,
  planBudget,
  ROWS_PER_TREE,
  type Budget,
  type Effort,
  type Member,
} from './members';
import { runTrial, type Tested, type Trial } from './validate';

/** Above this many cells for all folds and classes, linear models try a single penalty. */
const MAX_SEARCHED_CELLS = 2e7;
/** A variant may take this many times its planned rounds. */
const MAX_OVERRUN = 2;
/** A leaf may hold a single row of a table with fewer rows than this. */
const ROWS_PER_LEAF_ROW = 30;

/** What a search chose. Part of the model format. */
export interface Blend extends Calibration {
  members: (Member & { weight: number })[];
  /** The number of training rows for which the members' rounds were chosen. */
  rows: number;
}

export interface Search {
  /** Every member that was tried, with its weight, which may be 0. */
  blend: Blend;
  /** The validation rows of all folds, with the calibrated margins of the blend. */
  scored: Scored;
}

export interface SearchSettings {
  effort: Effort;
  seed: number;
  /** Called with the names of all models, before any is tried. */
  onPlan(names: string[]): void;
  onTested(member: Member, scored: Scored): void;
}

const runTrials = defineFitJobs(
  'portfolio-trial',
  ({ folds, loss }: { folds: ExampleFold[]; loss: Loss }, trial: Trial, context) =>
    runTrial(trial, folds, loss, context),
);

function planStopping(rounds: number): Stopping {
  return { maxRounds: MAX_OVERRUN * rounds, patience: rounds / 6, step: Math.ceil(rounds / 40) };
}

function planVariants(
  budget: Budget,
  [splines, first]: Tested[],
  fit: (rows: number) => number,
  seed: number,
): Trial[] {
  const firstRounds = first.member.kind === 'trees' ? first.member.rounds : 0;
  const splinePenalty =
    splines.member.kind === 'trees' ? splines.member.settings.splinePenalty : undefined;
  return budget.variants.map((variant, i) => {
    const own = { ...FIRST_TREES, ...variant.settings };
    const settings = {
      ...own,
      minRowsPerLeaf: fit(own.minRowsPerLeaf),
      learningRate: chooseRate(variant, firstRounds, budget),
      seed: seed + 100 * (i + 1),
      ...(variant.startsFromSplines && { splinePenalty }),
    };
    const starts = variant.startsFromSplines ? splines.starts : undefined;
    return {
      name: variant.name,
      kind: 'trees',
      settings,
      stopping: planStopping(budget.rounds),
      starts,
    };
  });
}

/** Cross-validates the portfolio, and chooses how to blend and calibrate its members. */
export async function searchPortfolio(
  realFolds: ExampleFold[],
  loss: Loss,
  { effort, seed, onPlan, onTested }: SearchSettings,
  context: FitContext,
): Promise<Search> {
  const outputs = loss.kind === 'softmax' ? loss.classes : 1;
  const isClassifier = loss.kind !== 'squared';
  const folds = isClassifier ? balanceFolds(realFolds, Math.max(2, outputs)) : realFolds;
  const designs = folds.map(({ training }) => training.design);
  const rows = Math.round(sum(designs.map((design) => design.rows)) / folds.length);
  const cells = sum(designs.map(cellCount)) / folds.length;
  const budget = planBudget(
    effort,
    (folds.length + 1) * cells * (1 + ROWS_PER_TREE / rows),
    outputs,
  );
  const fitLeaf = (wanted: number): number => Math.min(wanted, Math.ceil(rows / ROWS_PER_LEAF_ROW));
  const isBrief = effort === 'quick' || folds.length * cells * outputs > MAX_SEARCHED_CELLS;
  const opening: Trial[] = [
    { name: 'Splines', kind: 'splines', isBrief },
    {
      name: 'Quick trees',
      kind: 'trees',
      settings: { ...FIRST_TREES, minRowsPerLeaf: fitLeaf(FIRST_TREES.minRowsPerLeaf), seed },
      stopping: { maxRounds: budget.rounds, patience: 15, step: 3 },
    },
    { name: 'Linear', kind: 'linear', isBrief },
  ];
  onPlan([...opening, ...budget.variants].map(({ name }) => name));
  const run = (trials: Trial[], from: number, to: number): Promise<Tested[]> =>
    runTrials({ folds, loss }, trials, cells, reportPart(context, from, to), ({ member, scored }) =>
      onTested(member, concatScored(scored)),
    );
  const tested = await run(opening, 0, 0.2);
  tested.push(...(await run(planVariants(budget, tested, fitLeaf, seed), 0.2, 1)));

  const scored = tested.map((own) => concatScored(own.scored));
  const weights = chooseWeights(scored, loss);
  const mixed = mixScored(scored, weights);
  const real = concatScored(realFolds.map(({ validation }) => ({ ...validation, margins: [] })));
  const { scale, shifts } = isClassifier
    ? calibrate(mixed, real.weights)
    : { scale: 1, shifts: [0] };
  const margins = mixed.margins.map((own, k) => own.map((margin) => scale * margin + shifts[k]));
  const members = tested.map(({ member }, i) => ({ ...member, weight: weights[i] }));
  return { blend: { members, scale, shifts, rows }, scored: { ...real, margins } };
}
