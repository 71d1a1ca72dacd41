import { computeMoments } from '../../statistics/moments';
import { computeStart, type Start } from '../boosting/ensemble';
import { validateBoosting, type ExampleFold, type Stopping } from '../boosting/fit';
import { computeLoss, type Loss, type Scored } from '../boosting/losses';
import type { BoostingSettings } from '../boosting/settings';
import { fitRidge, prepareSplines } from '../boosting/splines';
import type { Examples, FitContext } from '../fitting';
import { FIRST_TREES, type Member } from './members';

/** Strongest first, because those fits are the quickest. */
const LINEAR_PENALTIES = [5000, 1000, 200, 40, 8, 1];
const SPLINE_PENALTIES = [100, 25, 6, 1.5, 0.4];

export type Trial =
  | { name: string; kind: 'linear' | 'splines'; isBrief: boolean }
  | {
      name: string;
      kind: 'trees';
      settings: BoostingSettings;
      stopping: Stopping;
      starts?: Start[][];
    };

export interface Tested {
  member: Member;
  /** By fold, the validation rows with their margins. */
  scored: Scored[];
  loss: number;
  /** For splines: each fold's fit, for trees to start from. */
  starts?: Start[][];
}

/** MLlib's `regParam` for a penalty that counts in rows. Its least squares divides by the label's deviation. */
export function toRegParam(
  penalty: number,
  { design, targets, weights }: Examples,
  loss: Loss,
): number {
  const unit = loss.kind === 'squared' ? Math.sqrt(computeMoments(targets, weights).variance) : 1;
  return Number(((penalty * (unit || 1)) / design.rows).toPrecision(3));
}

export function fitLinear(
  examples: Examples,
  loss: Loss,
  penalty: number,
  context: FitContext,
): Promise<Start[]> {
  const regParam = toRegParam(penalty, examples, loss);
  return fitRidge(examples, loss, { regParam, standardization: true }, context);
}

/** Weakens the penalty for as long as the validation loss falls. */
async function searchPenalty(
  folds: ExampleFold[],
  loss: Loss,
  penalties: number[],
  fitters: ((penalty: number) => Promise<Start[]>)[],
): Promise<Omit<Tested, 'member'> & { penalty: number }> {
  const test = async (penalty: number): Promise<Omit<Tested, 'member'> & { penalty: number }> => {
    const starts: Start[][] = [];
    for (const fit of fitters) starts.push(await fit(penalty));
    const scored = folds.map(({ validation: { design, targets, weights } }, fold) => ({
      targets,
      weights,
      margins: starts[fold].map((start) => computeStart(start, design)),
    }));
    return { penalty, starts, scored, loss: computeLoss(loss, scored) };
  };
  let best = await test(penalties[0]);
  for (const penalty of penalties.slice(1)) {
    const next = await test(penalty);
    if (!(next.loss < best.loss)) break;
    best = next;
  }
  return best;
}

/** Cross-validates one model, and chooses its penalty or its number of rounds. */
export async function runTrial(
  trial: Trial,
  folds: ExampleFold[],
  loss: Loss,
  context: FitContext,
): Promise<Tested> {
  const { name } = trial;
  if (trial.kind === 'trees') {
    const { settings, stopping, starts } = trial;
    const tasks = folds.map((fold, i) => ({ ...fold, start: starts?.[i] }));
    const { rounds, scored } = await validateBoosting(
      tasks,
      loss,
      { ...settings, ...stopping },
      context,
    );
    return {
      member: { name, kind: 'trees', settings, rounds },
      scored,
      loss: computeLoss(loss, scored),
    };
  }
  const isLinear = trial.kind === 'linear';
  const all = isLinear ? LINEAR_PENALTIES : SPLINE_PENALTIES;
  const fitters = folds.map(({ training }) =>
    isLinear
      ? (penalty: number) => fitLinear(training, loss, penalty, context)
      : prepareSplines(training, loss, context),
  );
  const penalties = trial.isBrief ? [all[Math.floor(all.length / 2)]] : all;
  const { penalty, starts, ...found } = await searchPenalty(folds, loss, penalties, fitters);
  if (isLinear) return { ...found, member: { name, kind: 'linear', penalty } };
  const settings = { ...FIRST_TREES, splinePenalty: penalty };
  return { ...found, starts, member: { name, kind: 'trees', settings, rounds: 0 } };
}
