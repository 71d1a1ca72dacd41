import {
  LEAF,
  roundLeaf,
  type Ensemble,
  type Margin,
  type Ramp,
  type Tree,
} from '../boosting/ensemble';
import { computeLoss, type Loss, type Scored } from '../boosting/losses';
import { addScaled, argMax, sum } from '../vectors';

const STEPS = 12;

/** All folds' rows as one. */
export function concatScored(parts: Scored[]): Scored {
  const rows = sum(parts.map(({ targets }) => targets.length));
  const concat = (read: (part: Scored) => Float64Array | undefined): Float64Array => {
    const all = new Float64Array(rows).fill(1);
    let start = 0;
    for (const part of parts) {
      all.set(read(part) ?? [], start);
      start += part.targets.length;
    }
    return all;
  };
  return {
    targets: concat(({ targets }) => targets),
    weights: concat(({ weights }) => weights),
    margins: parts[0].margins.map((_, k) => concat(({ margins }) => margins[k])),
  };
}

export function mixScored(members: Scored[], weights: number[]): Scored {
  const margins = members[0].margins.map((first, k) => {
    const total = new Float64Array(first.length);
    members.forEach(
      (member, i) => weights[i] > 0 && addScaled(total, member.margins[k], weights[i]),
    );
    return total;
  });
  return { ...members[0], margins };
}

/**
 * Caruana's ensemble selection: adds, again and again, the member that lowers the loss of the
 * average most. The coarse weights overfit little, and leave weak members out altogether.
 */
export function chooseWeights(members: Scored[], loss: Loss): number[] {
  const counts = members.map(() => 0);
  let blend = members[0];
  for (let step = 1; step <= STEPS; step++) {
    const add = (member: Scored): Scored => mixScored([blend, member], [1 - 1 / step, 1 / step]);
    const merits = members.map((member) => -computeLoss(loss, [add(member)]));
    const best = argMax(merits.map((merit) => (Number.isNaN(merit) ? -Infinity : merit)));
    counts[best]++;
    blend = add(members[best]);
  }
  return counts.map((count) => count / STEPS);
}

function scaleTree(tree: Tree, factor: number): Tree {
  const value = tree.value.map((own, node) =>
    tree.input[node] === LEAF ? roundLeaf(own * factor) : own,
  );
  return { ...tree, value };
}

function mergeMargins(margins: Margin[], factors: number[], shift: number): Margin {
  const merged: Margin = { intercept: shift, trees: [] };
  const ramps = new Map<string, Ramp>();
  margins.forEach(({ intercept, coefficients, ramps: own = [], trees }, i) => {
    const factor = factors[i];
    merged.intercept += factor * intercept;
    if (coefficients) {
      const before = merged.coefficients;
      merged.coefficients = coefficients.map(
        (value, slot) => (before?.[slot] ?? 0) + factor * value,
      );
    }
    for (const ramp of own) {
      const key = `${ramp.slot} ${ramp.low} ${ramp.high}`;
      ramps.set(key, { ...ramp, slope: (ramps.get(key)?.slope ?? 0) + factor * ramp.slope });
    }
    for (const tree of trees) merged.trees.push(scaleTree(tree, factor));
  });
  return ramps.size > 0 ? { ...merged, ramps: [...ramps.values()] } : merged;
}

/** One ensemble whose margins are the weighted sum of theirs. All must come from the same design. */
export function mergeEnsembles(
  ensembles: Ensemble[],
  factors: number[],
  shifts: number[],
): Ensemble {
  const [{ link }] = ensembles;
  const inputs = ensembles.find((ensemble) => ensemble.inputs.length > 0)?.inputs ?? [];
  const margins = shifts.map((shift, k) =>
    mergeMargins(
      ensembles.map((ensemble) => ensemble.margins[k]),
      factors,
      shift,
    ),
  );
  return { link, inputs, margins };
}
