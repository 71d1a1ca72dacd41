import { computeMoments } from '../../statistics/moments';
import type { Design } from '../../table/design';
import { defineKernel } from '../../threads/thread-pool';
import { cellCount, choosePool, withTaskGroup, type FitContext } from '../fitting';
import { drawRows, randomForTree } from './bagging';
import { withBins, type TreeExamples } from './bin-cache';
import type { Binned } from './binned';
import { Grower } from './grower';
import { sumTreeValues, type TreeNode } from './tree';
import { allocateWorkspace, fillHistogram, type TreeSettings, type Workspace } from './workspace';

/** A decision tree is a forest of one. */
export interface ForestState {
  trees: TreeNode[];
}

export interface ForestSettings extends TreeSettings {
  numTrees: number;
  bootstrap: boolean;
}

interface ForestData {
  binned: Binned;
  targets: Float64Array;
  weights?: Float64Array;
  offset: number;
  settings: ForestSettings;
  /** Each thread takes the next one. */
  workspaces: Workspace[];
  taken: Int32Array;
}

/** Lists the drawn rows in the workspace, with what each adds to a histogram. */
function loadRows(
  { targets, weights, offset, settings }: ForestData,
  { order, pairs, planes, countPairs }: Workspace,
  counts: Uint8Array,
): { rows: number; magnitude: number } {
  let rows = 0;
  let magnitude = 0;
  for (let row = 0; row < counts.length; row++) {
    if (counts[row] === 0) continue;
    order[rows++] = row;
    const weight = counts[row] * (weights ? weights[row] : 1);
    if (countPairs) countPairs[2 * row] = counts[row];
    if (settings.classes === 0) {
      pairs[2 * row] = weight;
      pairs[2 * row + 1] = weight * (targets[row] - offset);
      magnitude += Math.abs(pairs[2 * row + 1]);
    } else {
      const side = targets[row] & 1;
      pairs[2 * row + side] = weight;
      pairs[2 * row + 1 - side] = 0;
      if (planes) planes[row] = targets[row] >> 1;
      magnitude += weight;
    }
  }
  return { rows, magnitude };
}

const growForestTree = defineKernel<ForestData, number, TreeNode>({
  name: 'forest-tree',
  prepare(data, { checkCancelled }) {
    const { binned, settings, offset } = data;
    const workspace = data.workspaces[Atomics.add(data.taken, 0, 1)];
    const grower = new Grower(binned, workspace, settings);
    const counts = new Uint8Array(binned.rows);
    const drawing = { rate: settings.subsamplingRate, withReplacement: settings.bootstrap };
    return (tree) => {
      const random = randomForTree(settings.seed, tree);
      drawRows(counts, data.weights, drawing, random);
      return grower.grow({
        ...loadRows(data, workspace, counts),
        offset,
        random,
        fill: (range, histogram) =>
          fillHistogram(binned, workspace, range.start, range.end, histogram, checkCancelled),
      });
    };
  },
});

/** Threads grow whole trees side by side. */
export function fitForest(
  data: TreeExamples,
  settings: ForestSettings,
  context: FitContext,
): Promise<ForestState> {
  const { design, targets, weights } = data;
  const { numTrees } = settings;
  return withBins(data, settings, context, async (binned, arena) => {
    const pool = choosePool(numTrees > 1 ? cellCount(design) * numTrees : 0, context);
    const workspaces = Array.from({ length: pool.size }, () =>
      allocateWorkspace(arena, binned, settings, weights !== undefined),
    );
    const offset = settings.classes === 0 ? computeMoments(targets, weights).mean : 0;
    const taken = arena.allocate(Int32Array, 1).fill(0);
    const shared = { binned, targets, weights, offset, settings, workspaces, taken };
    let grown = 0;
    const jobs = Array.from({ length: numTrees }, (_, tree) => tree);
    const trees = await withTaskGroup(pool, growForestTree, shared, (group) =>
      group.map(jobs, () => context.report(++grown / numTrees, [])),
    );
    return { trees };
  });
}

/** The mean over the trees of their class shares, or of their predictions. */
export function scoreForest({ trees }: ForestState, design: Design): Float64Array[] {
  const totals = sumTreeValues(trees, () => 1, design);
  for (const own of totals) for (let row = 0; row < own.length; row++) own[row] /= trees.length;
  return totals;
}
