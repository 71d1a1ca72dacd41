import type { Examples, FitContext } from '../fitting';
import { Booster, type BoostingTask } from './booster';
import type { Ensemble, Tree } from './ensemble';
import { flattenTree } from './flatten';
import { computeLoss, getLink, type Loss, type Scored } from './losses';
import type { BoostingSettings, ConstrainedExamples } from './settings';
import { measureStart } from './splines';

export interface ExampleFold {
  training: ConstrainedExamples;
  validation: Examples;
}

export interface BoostingFit {
  ensemble: Ensemble;
  /** By slot, twice the fall in the training loss that it brought. */
  gains: Float64Array;
  /** The training loss after each round, if it was asked for. */
  losses: number[];
}

export interface Stopping {
  maxRounds: number;
  /** Stop after this many rounds without a lower validation loss. */
  patience: number;
  /** Rounds between two looks at the loss. */
  step: number;
}

export interface Validated {
  rounds: number;
  /** By fold, the validation rows after that many rounds. */
  scored: Scored[];
  /** The validation loss at the start and after each step. */
  losses: number[];
}

/** A smaller fall, as a share of the loss, is not worth more trees. */
const MIN_IMPROVEMENT = 1e-5;

export function fitBoostedTrees(
  training: ConstrainedExamples,
  loss: Loss,
  settings: BoostingSettings & { rounds: number; tracksLoss?: boolean },
  context: FitContext,
): Promise<BoostingFit> {
  const { rounds, splinePenalty, learningRate } = settings;
  return Booster.with([{ training }], loss, settings, context, async ([booster]) => {
    const { workspace } = booster;
    const trees = workspace.margins.map((): Tree[] => []);
    const gains = new Float64Array(training.design.width);
    const losses = [];
    for (let round = 1; round <= rounds; round++) {
      await booster.addRound((root, k) => trees[k].push(flattenTree(root, workspace, gains)));
      if (settings.tracksLoss) losses.push(computeLoss(loss, [workspace]));
      context.report(round / rounds, losses);
    }
    const margins = booster.start.map((margin, k) => ({ ...margin, trees: trees[k] }));
    const startGains =
      splinePenalty === undefined ? undefined : measureStart(booster.start, training, loss);
    return {
      ensemble: { link: getLink(loss), inputs: workspace.binned.inputs, margins },
      // A shortened step brings only this share of a split's gain.
      gains: gains.map(
        (gain, slot) => gain * learningRate * (2 - learningRate) + (startGains?.[slot] ?? 0),
      ),
      losses,
    };
  });
}

/** Boosts all folds in step, and finds the one number of rounds with the least validation loss. */
export function validateBoosting(
  folds: (ExampleFold & BoostingTask)[],
  loss: Loss,
  settings: BoostingSettings & Stopping,
  context: FitContext,
): Promise<Validated> {
  const { maxRounds, patience, step } = settings;
  return Booster.with(folds, loss, settings, context, async (boosters) => {
    const current = folds.map(({ training, validation: { targets, weights } }, i) => ({
      targets,
      weights,
      margins: boosters[i].workspace.margins.map((own) => own.subarray(training.design.rows)),
    }));
    const copy = (): Scored[] =>
      current.map((part) => ({ ...part, margins: part.margins.map((own) => own.slice()) }));
    const losses = [computeLoss(loss, current)];
    let best = { rounds: 0, scored: copy(), loss: losses[0] };
    for (let rounds = 0; rounds < maxRounds && rounds - best.rounds < patience;) {
      const count = Math.min(step, maxRounds - rounds);
      for (const booster of boosters) for (let i = 0; i < count; i++) await booster.addRound();
      rounds += count;
      const found = computeLoss(loss, current);
      losses.push(found);
      if (found < best.loss * (1 - MIN_IMPROVEMENT)) best = { rounds, scored: copy(), loss: found };
      context.report(rounds / Math.min(maxRounds, 2 * best.rounds + patience), losses);
    }
    return { rounds: best.rounds, scored: best.scored, losses };
  });
}
