import { fail } from '../../../shared/problems';
import { computeMoments } from '../../statistics/moments';
import type { Design } from '../../table/design';
import type { TaskGroup } from '../../threads/thread-pool';
import {
  cellCount,
  choosePool,
  evenRanges,
  rowRanges,
  withTaskGroup,
  type FitContext,
  type RowRange,
} from '../fitting';
import { logOddsToProbabilities } from '../probabilities';
import { sum } from '../vectors';
import { getRoutines, type Arena } from '../wasm';
import { drawRows, randomForTree } from './bagging';
import { withBins, type TreeExamples } from './bin-cache';
import type { Binned } from './binned';
import { boostingJobs, type BoostingData, type BoostingJob } from './boosting-jobs';
import { Grower } from './grower';
import { sumTreeValues, type TreeNode } from './tree';
import {
  allocateWorkspace,
  fillHistogram,
  MAX_PARTS,
  partCount,
  type TreeSettings,
} from './workspace';

export interface BoostedState {
  /** A classifier's trees add up to half the log-odds. */
  isClassifier: boolean;
  /** The factor of every tree but the first, whose factor is 1. */
  stepSize: number;
  /** One, or above two classes one for each against the rest. */
  ensembles: TreeNode[][];
}

export interface BoostingSettings extends TreeSettings {
  maxIter: number;
  stepSize: number;
  /** The loss after each round costs a pass over the rows. */
  tracksLoss: boolean;
}

/** Grows one tree after another, while the threads share the rows of each. */
class Booster {
  private readonly grower: Grower;

  constructor(
    private readonly data: BoostingData,
    private readonly settings: BoostingSettings,
    private readonly group: TaskGroup<BoostingJob, number>,
    private readonly ranges: RowRange[],
    private readonly context: FitContext,
  ) {
    this.grower = new Grower(data.binned, data.workspace, settings);
  }

  async nextTree(ensemble: number, round: number): Promise<TreeNode> {
    const { binned, workspace, targets, weights, positives, drawn } = this.data;
    const { seed, subsamplingRate, stepSize } = this.settings;
    const random = randomForTree(seed, round);
    drawRows(drawn, weights, { rate: subsamplingRate, withReplacement: false }, random);
    let offset: number | undefined;
    if (round === 0) offset = positives.length > 0 ? 0 : computeMoments(targets, weights).mean;
    const jobs = this.ranges.map(
      (range) => ({ ...range, kind: 'targets', ensemble, offset }) as const,
    );
    const magnitude = sum(await this.group.map(jobs));
    if (!Number.isFinite(magnitude))
      fail('infinite-values', 'The label is too large to work with. Rescale it.');
    const scores = this.data.scores[ensemble];
    return this.grower.grow({
      rows: binned.rows,
      magnitude,
      offset: offset ?? 0,
      random,
      fill: (range, histogram) => this.fill(range, histogram),
      onLeaf({ start, end }, { value }) {
        const { order } = workspace;
        const step = (round === 0 ? 1 : stepSize) * value[0];
        for (let i = start; i < end; i++) scores[order[i]] += step;
      },
    });
  }

  async totalLoss(): Promise<number> {
    const jobs = this.data.scores.flatMap((_, ensemble) =>
      this.ranges.map((range) => ({ ...range, kind: 'loss', ensemble }) as const),
    );
    return sum(await this.group.map(jobs));
  }

  private async fill({ start, end }: RowRange, histogram: Float64Array): Promise<void> {
    const { binned, workspace, parts } = this.data;
    const count = partCount(binned, end - start);
    if (count < 2)
      return fillHistogram(binned, workspace, start, end, histogram, this.context.checkCancelled);
    const ranges = evenRanges({ start, end }, count);
    await this.group.map(ranges.map((range, part) => ({ ...range, kind: 'histogram', part })));
    const { addPairs } = getRoutines(binned.memory);
    histogram.fill(0);
    for (const part of parts.slice(0, count))
      addPairs(histogram.byteOffset, part.byteOffset, part.byteLength);
  }
}

function allocate(
  arena: Arena,
  binned: Binned,
  examples: TreeExamples,
  settings: BoostingSettings,
): BoostingData {
  const { targets, weights } = examples;
  const { classes } = settings;
  const positives = classes === 2 ? [1] : Array.from({ length: classes }, (_, k) => k);
  const workspace = allocateWorkspace(
    arena,
    binned,
    { ...settings, classes: 0 },
    weights !== undefined,
  );
  const arrays = (count: number, length: number): Float64Array[] =>
    Array.from({ length: count }, () => arena.allocate(Float64Array, length).fill(0));
  return {
    binned,
    workspace,
    targets,
    weights,
    positives,
    scores: arrays(Math.max(1, positives.length), binned.rows),
    drawn: arena.allocate(Uint8Array, binned.rows),
    parts: arrays(partCount(binned, binned.rows), workspace.histograms[0].length),
  };
}

export function fitBoosting(
  examples: TreeExamples,
  settings: BoostingSettings,
  context: FitContext,
): Promise<{ state: BoostedState; losses: number[] }> {
  const { design, weights } = examples;
  const { maxIter, stepSize, classes } = settings;
  return withBins(examples, settings, context, (binned, arena) => {
    const data = allocate(arena, binned, examples, settings);
    return withTaskGroup(
      choosePool(cellCount(design), context),
      boostingJobs,
      data,
      async (group) => {
        const booster = new Booster(
          data,
          { ...settings, classes: 0 },
          group,
          rowRanges(design, MAX_PARTS),
          context,
        );
        const ensembles: TreeNode[][] = data.scores.map(() => []);
        const totalWeight = ensembles.length * (weights ? sum(weights) : design.rows);
        const losses = [];
        for (let round = 0; round < maxIter; round++) {
          for (const [ensemble, trees] of ensembles.entries())
            trees.push(await booster.nextTree(ensemble, round));
          if (settings.tracksLoss) losses.push((await booster.totalLoss()) / totalWeight);
          context.report((round + 1) / maxIter, losses);
        }
        return { state: { isClassifier: classes > 0, stepSize, ensembles }, losses };
      },
    );
  });
}

export function scoreBoosted(
  { isClassifier, stepSize, ensembles }: BoostedState,
  design: Design,
): Float64Array[] {
  const scale = isClassifier ? 2 : 1;
  const scores = ensembles.map(
    (trees) => sumTreeValues(trees, (round) => scale * (round === 0 ? 1 : stepSize), design)[0],
  );
  return isClassifier ? logOddsToProbabilities(scores) : scores;
}
