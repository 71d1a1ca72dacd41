import { getSlotValues, type Design } from '../../table/design';
import { LEAF, type Ensemble, type Link, type Tree } from '../boosting/ensemble';
import { readInput } from '../boosting/inputs';
import { getBayesEquation, type BayesState } from '../linear/bayes';
import type { LinearEquation, LinearState } from '../linear/equation';
import type { BoostedState } from '../trees/boosting';
import type { ForestState } from '../trees/forest';
import { meetsCondition, type TreeNode } from '../trees/tree';
import { sum } from '../vectors';
import type { Decomposition, PathNode, Sum, SumScale, Term } from './decomposition';

const LINK_SCALES: Record<Link, SumScale> = {
  identity: 'label',
  log: 'log',
  logit: 'log-odds',
  softmax: 'softmax',
};

function toLinearSum({ intercept, coefficients }: LinearEquation): Sum {
  const terms = coefficients.map((factor, slot): Term => ({ slot, apply: (x) => factor * x }));
  return { intercept, terms, listTrees: () => [] };
}

export function decomposeLinear({ equations }: LinearState, scale: SumScale): Decomposition {
  return { scale, sums: equations.map(toLinearSum) };
}

export function decomposeBayes(state: BayesState): Decomposition {
  const { pi, theta, sigma } = state;
  const sums = pi.map((prior, k): Sum => {
    if (!sigma) return toLinearSum(getBayesEquation(state, k));
    return {
      intercept: prior - sum(sigma[k].map(Math.log)) / 2,
      terms: theta[k].map((mean, slot) => ({
        slot,
        apply: (x) => -((x - mean) ** 2) / sigma[k][slot] / 2,
      })),
      listTrees: () => [],
    };
  });
  return { scale: 'softmax', sums };
}

function toTreeSum(
  trees: TreeNode[],
  design: Design,
  readLeaf: (value: number[], position: number) => number,
): Sum {
  const columns: (Float64Array | undefined)[] = [];
  const convert = ({ weight, value, split }: TreeNode, position: number): PathNode => ({
    cover: weight,
    value: readLeaf(value, position),
    split: split && {
      slot: split.slot,
      values: (columns[split.slot] ??= getSlotValues(design, split.slot)),
      goesLeft: (x) => meetsCondition(split, x),
      left: convert(split.left, position),
      right: convert(split.right, position),
    },
  });
  return {
    intercept: 0,
    terms: [],
    *listTrees() {
      for (const [position, tree] of trees.entries()) yield convert(tree, position);
    },
  };
}

export function decomposeForest({ trees }: ForestState, design: Design): Decomposition {
  const { length } = trees[0].value;
  const outputs = length === 2 ? [1] : [...trees[0].value.keys()];
  return {
    scale: length === 1 ? 'label' : 'probability',
    sums: outputs.map((k) => toTreeSum(trees, design, (value) => value[k] / trees.length)),
  };
}

export function decomposeBoosted(
  { isClassifier, stepSize, ensembles }: BoostedState,
  design: Design,
): Decomposition {
  const readLeaf = ([value]: number[], round: number): number =>
    value * (isClassifier ? 2 : 1) * (round === 0 ? 1 : stepSize);
  return {
    scale: isClassifier ? 'log-odds' : 'label',
    sums: ensembles.map((trees) => toTreeSum(trees, design, readLeaf)),
  };
}

/** A blend's weights and its calibration are already in its margins. */
export function decomposeEnsemble(
  { link, inputs, margins }: Ensemble,
  design: Design,
): Decomposition {
  const columns: (Float64Array | undefined)[] = [];
  const convert = (tree: Tree, node: number): PathNode => {
    const [cover, value, position] = [tree.cover[node], tree.value[node], tree.input[node]];
    if (position === LEAF) return { cover, value, split: undefined };
    const input = inputs[position];
    const set = input.kind === 'number' ? undefined : new Set(tree.sets?.[value]);
    const sendsGapsLeft = tree.gapsLeft?.includes(node) ?? false;
    const split = {
      slot: input.kind === 'one-hot' ? input.slots[0] : input.slot,
      values: (columns[position] ??= readInput(design, input)),
      goesLeft: (x: number) =>
        set ? set.has(x) : x <= value || (sendsGapsLeft && Number.isNaN(x)),
      left: convert(tree, node + 1),
      right: convert(tree, tree.right[node]),
    };
    return { cover, value, split };
  };
  const sums = margins.map(({ intercept, coefficients = [], ramps = [], trees }): Sum => {
    const splines = ramps.map(({ slot, low, high, slope }): Term => ({
      slot,
      apply: (x) => slope * Math.min(Math.max(x, low), high),
    }));
    return {
      intercept,
      terms: [...toLinearSum({ intercept, coefficients }).terms, ...splines],
      *listTrees() {
        for (const tree of trees) yield convert(tree, 0);
      },
    };
  });
  return { scale: LINK_SCALES[link], sums };
}
