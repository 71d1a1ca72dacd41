import { z } from 'zod';
import { classifierParams, supervisedParams, taskParam } from '../../kit/define-model';
import type { ParsedParams } from '../../kit/definition';
import { param, withControl } from '../../kit/params';
import { MAX_TREE_BINS } from '../../learn/trees/binned';
import { MAX_TREE_DEPTH } from '../../learn/trees/tree';
import type { TreeSettings } from '../../learn/trees/workspace';
import type { TrainingSet } from '../../recipe/model/training-set';
import { classNames } from './training';

export const MAX_TREES = 10_000;

/** Spread these first into a tree model's parameters, and `growthParams` last. */
export const treeParams = {
  ...supervisedParams,
  task: taskParam,
  maxDepth: param
    .integer({
      label: 'Maximum depth',
      help: 'How many questions a tree may ask in a row. Deeper trees fit more detail, and more noise.',
      min: 0,
      max: MAX_TREE_DEPTH,
    })
    .default(5),
};

export const growthParams = {
  minInstancesPerNode: param
    .integer({
      label: 'Minimum rows per leaf',
      help: 'A split must leave at least this many rows on each side.',
      min: 1,
    })
    .default(1),
  ...classifierParams,
  maxBins: param
    .integer({
      label: 'Bins',
      help: 'Each number is cut into at most this many ranges, between which a tree can split.',
      min: 2,
      max: MAX_TREE_BINS,
      advanced: true,
    })
    .default(32),
  minInfoGain: param
    .number({
      label: 'Minimum gain',
      help: 'A split must lower the impurity by at least this much.',
      min: 0,
      advanced: true,
    })
    .default(0),
  seed: param.seed(),
};

export const impurity = param
  .choice({
    label: 'Impurity',
    help: 'How a classifier measures the mixing of classes. Regression uses the variance.',
    options: { gini: 'Gini', entropy: 'Entropy' },
    advanced: true,
  })
  .default('gini');

export const subsamplingRate = param
  .number({
    label: 'Share of rows per tree',
    help: 'Each tree learns from a random sample of this size.',
    min: 0.001,
    max: 1,
    advanced: true,
  })
  .default(1);

const SUBSET = /^(auto|all|sqrt|log2|onethird|[1-9]\d*|0?\.\d*[1-9]\d*|1\.0+)$/;
const SUBSET_HINT = 'expected auto, all, sqrt, log2, onethird, a count, or a share up to 1.0';

export const featureSubsetStrategy = withControl(
  z.union([z.string(), z.number()]).refine((value) => SUBSET.test(String(value)), SUBSET_HINT),
  {
    label: 'Features per split',
    help: 'How many random features each split chooses from: auto, all, sqrt, log2, onethird, a count or a share.',
    advanced: true,
  },
  { kind: 'scalar' },
);

function slotsPerNode(strategy: string, width: number): number {
  switch (strategy) {
    case 'all':
      return width;
    case 'sqrt':
      return Math.ceil(Math.sqrt(width));
    case 'log2':
      return Math.max(1, Math.ceil(Math.log2(width)));
    case 'onethird':
      return Math.ceil(width / 3);
    default:
      return strategy.includes('.') ? Math.ceil(Number(strategy) * width) : Number(strategy);
  }
}

type GivenSettings = ParsedParams<typeof treeParams & typeof growthParams> &
  Partial<Pick<TreeSettings, 'impurity' | 'subsamplingRate'>> & {
    featureSubsetStrategy?: string | number;
  };

/** `auto` is the subset strategy that the parameter's value "auto" stands for. */
export function toTreeSettings(
  params: GivenSettings,
  data: TrainingSet,
  auto = 'all',
): TreeSettings {
  const { maxDepth, maxBins, minInstancesPerNode, minInfoGain, seed } = params;
  const strategy = String(params.featureSubsetStrategy ?? 'auto');
  return {
    maxDepth,
    maxBins,
    minInstancesPerNode,
    minInfoGain,
    seed,
    classes: classNames(data).length,
    impurity: params.impurity ?? 'gini',
    subsamplingRate: params.subsamplingRate ?? 1,
    slotsPerNode: slotsPerNode(strategy === 'auto' ? auto : strategy, data.slots.length),
  };
}
