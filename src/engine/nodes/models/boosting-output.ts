import { LEAF, type Ensemble, type Tree } from '../../learn/boosting/ensemble';
import type { Input } from '../../learn/boosting/inputs';
import type { Loss } from '../../learn/boosting/losses';
import { sum } from '../../learn/vectors';
import type { TrainingSet } from '../../recipe/model/training-set';
import type { VectorData } from '../../table/types';
import { UNSCALED } from '../../table/vector';
import { describeCondition, DRAWN_DEPTH } from './draw-tree';
import { bySlot, nameLearned, showsView, type ViewContext } from './training';
import type { DrawnNode, Importance, LossCurve, TreesView } from './views';

export function nameLoss(loss: Loss): string {
  if (loss.kind === 'squared') return 'Mean squared error';
  if (loss.kind === 'quantile') return 'Pinball loss';
  return loss.kind === 'tweedie' ? 'Deviance' : 'Log loss';
}

function describeSplit(
  tree: Tree,
  node: number,
  input: Input,
  features: VectorData,
): { text: string; isLeft: boolean } {
  const value = tree.value[node];
  const set = tree.sets?.[value] ?? [];
  if (input.kind === 'index')
    return describeCondition({ slot: input.slot, categories: set }, features);
  if (input.kind === 'one-hot') {
    // Described as the index behind the slots.
    const { slots } = features;
    const index = { ...slots[input.slots[0]], ...UNSCALED, level: undefined };
    const categories = set.map((category) => slots[input.slots[category]].level ?? -1);
    return describeCondition({ slot: 0, categories }, { ...features, slots: [index] });
  }
  if (value === Number.MAX_VALUE)
    return { text: `${features.slots[input.slot].name} is missing`, isLeft: false };
  const { text, isLeft } = describeCondition({ slot: input.slot, threshold: value }, features);
  const takesGaps = input.hasGaps && isLeft === (tree.gapsLeft?.includes(node) ?? false);
  return { text: takesGaps ? `${text} or missing` : text, isLeft };
}

function drawNode(
  tree: Tree,
  node: number,
  inputs: Input[],
  features: VectorData,
  depth = 0,
): DrawnNode {
  const rows = tree.cover[node];
  if (tree.input[node] === LEAF) return { rows, prediction: tree.value[node] };
  const [left, right] = [node + 1, tree.right[node]].map((child) =>
    drawNode(tree, child, inputs, features, depth + 1),
  );
  const total = left.rows * Number(left.prediction) + right.rows * Number(right.prediction);
  const drawn = { rows, prediction: total / (rows || 1) };
  if (depth >= DRAWN_DEPTH) return { ...drawn, isCut: true };
  const { text, isLeft } = describeSplit(tree, node, inputs[tree.input[node]], features);
  return {
    ...drawn,
    split: { condition: text, yes: isLeft ? left : right, no: isLeft ? right : left },
  };
}

/** Each slot's share of the gains: by slot for the result, and largest first for the view. */
export function shareGains(
  gains: ArrayLike<number>,
  slots: string[],
): { bySlot: Record<string, number>; ranked: Importance[] } {
  const total = sum(gains) || 1;
  const shares = Array.from(gains, (gain) => gain / total);
  const ranked = slots.map((slot, i) => ({ slot, share: shares[i] }));
  return { bySlot: bySlot(slots, shares), ranked: ranked.sort((a, b) => b.share - a.share) };
}

export function buildBoostingOutput(
  { inputs, margins }: Ensemble,
  gains: ArrayLike<number>,
  data: TrainingSet,
  context: ViewContext,
  loss?: LossCurve,
): { result: Record<string, unknown>; view?: TreesView } {
  const importances = shareGains(gains, data.slots);
  const result = { importances: importances.bySlot };
  if (!showsView(context)) return { result };
  const [{ trees, intercept }] = margins;
  const view: TreesView = {
    kind: 'trees',
    importances: importances.ranked,
    tree:
      trees.length > 0
        ? drawNode(trees[0], 0, inputs, data.features)
        : { rows: data.design.rows, prediction: intercept },
    treeCount: trees.length * margins.length,
    learned: nameLearned(data),
    isBoostedClassifier: data.classes !== undefined,
    loss,
  };
  return { result, view };
}
