import { LEAF, roundLeaf, type Tree } from './ensemble';
import type { GrowingNode } from './nodes';
import type { Workspace } from './workspace';

/** The weight of a leaf's rows, in a fit without validation rows. */
function computeCover(leaf: GrowingNode, { order, rest, weights }: Workspace): number {
  if (!weights) return leaf.end - leaf.start + leaf.restEnd - leaf.restStart;
  let cover = 0;
  for (let i = leaf.start; i < leaf.end; i++) cover += weights[order[i]];
  for (let i = leaf.restStart; i < leaf.restEnd; i++) cover += weights[rest[i]];
  return cover;
}

/** Writes down the tree that was just grown, and adds its gains to those by slot. */
export function flattenTree(root: GrowingNode, workspace: Workspace, gains: Float64Array): Tree {
  const { inputs, columns } = workspace.binned;
  const tree: Tree = { input: [], value: [], right: [], cover: [] };
  const add = (node: GrowingNode): number => {
    const at = tree.input.push(node.split?.rule.column ?? LEAF) - 1;
    tree.right.push(0);
    tree.cover.push(0);
    if (!node.split) {
      tree.value.push(roundLeaf(node.value));
      return (tree.cover[at] = computeCover(node, workspace));
    }
    const { rule, gain } = node.split;
    let { left, right } = node.split;
    const { binCount, thresholds = [] } = columns[rule.column];
    const input = inputs[rule.column];
    let set = rule.categories?.toSorted((a, b) => a - b);
    if (set?.at(-1) === binCount - 1) {
      const sent = new Set(set);
      set = [...new Array(binCount).keys()].filter((category) => !sent.has(category));
      [left, right] = [right, left];
    }
    tree.value.push(set ? (tree.sets ??= []).push(set) - 1 : thresholds[rule.bin] || 0);
    if (rule.gapsLeft) (tree.gapsLeft ??= []).push(at);
    if (input.kind !== 'one-hot') gains[input.slot] += gain;
    else set?.forEach((category, _, all) => (gains[input.slots[category]] += gain / all.length));
    const leftCover = add(left);
    tree.right[at] = tree.input.length;
    return (tree.cover[at] = leftCover + add(right));
  };
  add(root);
  return tree;
}
