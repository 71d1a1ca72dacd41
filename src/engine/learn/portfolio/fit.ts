import type { Ensemble } from '../boosting/ensemble';
import { fitBoostedTrees, type BoostingFit } from '../boosting/fit';
import { getLink, type Loss } from '../boosting/losses';
import { measureStart } from '../boosting/splines';
import { cellCount, type Examples, type FitContext } from '../fitting';
import { addScaled, sum } from '../vectors';
import { mergeEnsembles } from './blend';
import { defineFitJobs } from './jobs';
import type { Member } from './members';
import type { Blend } from './search';
import { fitLinear } from './validate';

/** More rows bear more rounds, though not in proportion. */
const ROUNDS_EXPONENT = 0.6;

/** For a table too small to validate anything on. */
export function createFallbackBlend(loss: Loss, rows: number): Blend {
  const shifts = new Array<number>(loss.kind === 'softmax' ? loss.classes : 1).fill(0);
  return {
    members: [{ name: 'Linear', kind: 'linear', penalty: 1, weight: 1 }],
    scale: 1,
    shifts,
    rows,
  };
}

/** The member for a table that has `growth` times the rows of a fold. */
export function scaleMember<T extends Member>(member: T, growth: number): T {
  if (member.kind === 'linear') return member;
  return { ...member, rounds: Math.round(member.rounds * growth ** ROUNDS_EXPONENT) };
}

const fitMembers = defineFitJobs(
  'portfolio-member',
  async (
    { examples, loss }: { examples: Examples; loss: Loss },
    member: Member,
    context,
  ): Promise<BoostingFit> => {
    if (member.kind === 'trees')
      return fitBoostedTrees(
        examples,
        loss,
        { ...member.settings, rounds: member.rounds },
        context,
      );
    const starts = await fitLinear(examples, loss, member.penalty, context);
    const margins = starts.map((start) => ({ ...start, trees: [] }));
    const gains = measureStart(starts, examples, loss);
    return { ensemble: { link: getLink(loss), inputs: [], margins }, gains, losses: [] };
  },
);

/** Trains the members that have a weight on all rows, and merges them. */
export async function fitBlend(
  { members, scale, shifts, rows }: Blend,
  { design, targets, weights }: Examples,
  loss: Loss,
  context: FitContext,
): Promise<{ ensemble: Ensemble; gains: Float64Array }> {
  const used = members
    .filter(({ weight }) => weight > 0)
    .map((member) => scaleMember(member, design.rows / rows));
  // Threads take the jobs in order, and the last members take the longest.
  used.reverse();
  const fits = await fitMembers(
    { examples: { design, targets, weights }, loss },
    used,
    cellCount(design),
    context,
  );
  const gains = new Float64Array(design.width);
  fits.forEach((fit, i) => addScaled(gains, fit.gains, used[i].weight / (sum(fit.gains) || 1)));
  const factors = used.map(({ weight }) => weight * scale);
  return {
    ensemble: mergeEnsembles(
      fits.map(({ ensemble }) => ensemble),
      factors,
      shifts,
    ),
    gains,
  };
}
