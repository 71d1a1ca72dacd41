import { pluralize } from '../../../shared/wording';
import type { Trained } from '../../kit/define-model';
import type { RunContext } from '../../kit/definition';
import type { ForestState } from '../../learn/trees/forest';
import { computeImportances, type TreeNode } from '../../learn/trees/tree';
import type { TrainingSet } from '../../recipe/model/training-set';
import { drawTree } from './draw-tree';
import { bySlot, classNames, nameLearned, showsView } from './training';
import type { LossCurve, TreesView } from './views';

function countLeaves({ split }: TreeNode): number {
  return split ? countLeaves(split.left) + countLeaves(split.right) : 1;
}

/** Boosting gives its loss curve; its trees predict numbers, and count by the size of their gains. */
export function buildTreesOutput(
  trees: TreeNode[],
  data: TrainingSet,
  context: RunContext,
  boosting?: LossCurve,
): Omit<Trained<unknown>, 'state'> {
  if (context.isTrial) return {};
  const { slots } = data;
  const shares = computeImportances(trees, slots.length, !boosting);
  const shown = {
    result: { importances: bySlot(slots, shares) },
    headline:
      trees.length > 1
        ? pluralize(trees.length, 'tree')
        : pluralize(countLeaves(trees[0]), 'leaf', 'leaves'),
  };
  if (!showsView(context)) return shown;
  const names = data.classes && !boosting ? classNames(data) : undefined;
  const view: TreesView = {
    kind: 'trees',
    importances: slots
      .map((slot, i) => ({ slot, share: shares[i] }))
      .sort((a, b) => b.share - a.share),
    tree: drawTree(trees[0], data.features, names),
    treeCount: trees.length,
    classNames: names,
    isBoostedClassifier: boosting && data.classes !== undefined,
    learned: nameLearned(data),
    loss: boosting,
  };
  return { ...shown, view };
}

export function buildForestOutput(
  state: ForestState,
  data: TrainingSet,
  context: RunContext,
): Trained<ForestState> {
  return { state, ...buildTreesOutput(state.trees, data, context) };
}
