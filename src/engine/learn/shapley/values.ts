import type { Design } from '../../table/design';
import { addScaled, sum } from '../vectors';
import type { Decomposition, PathNode, Sum, SumScale, Term } from './decomposition';
import { computeExpectation, TreeExplainer } from './tree-values';

/** Groups of slots that are known or unknown together. */
export interface Players {
  names: string[];
  bySlot: number[];
}

/** For each row, `base` and the players' values add up to the model's sum. */
export interface ShapleyValues {
  base: number;
  /** By player, and then by row. */
  values: Float64Array[];
}

/** The terms' values by row. Those of a one-hot column are added up, under its first slot. */
function* evaluateTerms(terms: Term[], design: Design): Generator<[number, Float64Array]> {
  if (terms.length === 0) return;
  const bySlot: Term[][] = Array.from({ length: design.width }, () => []);
  for (const term of terms) bySlot[term.slot].push(term);
  const evaluate = (slot: number, value: number): number =>
    bySlot[slot].reduce((total, term) => total + term.apply(value), 0);
  for (const { slot, values } of design.numbers) {
    const totals = new Float64Array(design.rows);
    for (const { apply } of bySlot[slot])
      for (let row = 0; row < totals.length; row++) totals[row] += apply(values[row]);
    yield [slot, totals];
  }
  for (const { codes, slotOfCode } of design.groups) {
    const slots = [...slotOfCode].filter((slot) => slot >= 0);
    const allOff = sum(slots.map((slot) => evaluate(slot, design.off[slot])));
    const changes = Array.from(slotOfCode, (slot) =>
      slot < 0 ? 0 : evaluate(slot, design.on[slot]) - evaluate(slot, design.off[slot]),
    );
    yield [slots[0], Float64Array.from(codes, (code) => allOff + (changes[code] ?? 0))];
  }
}

export function hasTerms({ sums }: Decomposition): boolean {
  return sums.some(({ terms }) => terms.length > 0);
}

/** The time that explaining a row takes grows with this. */
export function countSplits({ sums }: Decomposition): number {
  const count = ({ split }: PathNode): number =>
    split ? 1 + count(split.left) + count(split.right) : 0;
  let total = 0;
  for (const { listTrees } of sums) for (const tree of listTrees()) total += count(tree);
  return total;
}

/** By sum and slot, the mean of the terms over these rows. */
export function computeTermMeans({ sums }: Decomposition, design: Design): number[][] {
  return sums.map(({ terms }) => {
    const means = new Array<number>(design.width).fill(0);
    for (const [slot, values] of evaluateTerms(terms, design))
      means[slot] = sum(values) / design.rows;
    return means;
  });
}

function explainSum(
  { intercept, terms, listTrees }: Sum,
  design: Design,
  { names, bySlot }: Players,
  means: number[],
  checkCancelled: () => void,
): ShapleyValues {
  const values = names.map(() => new Float64Array(design.rows));
  let base = intercept;
  for (const [slot, own] of evaluateTerms(terms, design)) {
    const totals = values[bySlot[slot]];
    for (let row = 0; row < own.length; row++) totals[row] += own[row] - means[slot];
    base += means[slot];
  }
  const explainer = new TreeExplainer(bySlot, values);
  for (const tree of listTrees()) {
    checkCancelled();
    explainer.add(tree);
    base += computeExpectation(tree);
  }
  return { base, values };
}

function addValues(target: ShapleyValues, added: ShapleyValues, factor: number): void {
  target.base += factor * added.base;
  target.values.forEach((own, player) => addScaled(own, added.values[player], factor));
}

/** One output for a quantity or the positive of two classes, and else one for each class. */
export function computeShapleyValues(
  { scale, sums }: Decomposition,
  design: Design,
  players: Players,
  termMeans: number[][],
  checkCancelled: () => void,
): { scale: SumScale; outputs: ShapleyValues[] } {
  const outputs = sums.map((own, k) =>
    explainSum(own, design, players, termMeans[k], checkCancelled),
  );
  if (scale !== 'softmax') return { scale, outputs };
  if (outputs.length <= 2) {
    if (outputs.length === 2) addValues(outputs[1], outputs[0], -1);
    return { scale: 'log-odds', outputs: outputs.slice(-1) };
  }
  // What moves all classes alike changes no probability.
  const mean = { base: 0, values: players.names.map(() => new Float64Array(design.rows)) };
  for (const own of outputs) addValues(mean, own, 1 / outputs.length);
  for (const own of outputs) addValues(own, mean, -1);
  return { scale, outputs };
}
