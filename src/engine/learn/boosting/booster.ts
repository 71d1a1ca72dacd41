import { fail } from '../../../shared/problems';
import type { TaskGroup } from '../../threads/thread-pool';
import {
  cellCount,
  choosePool,
  rowRanges,
  type Examples,
  type FitContext,
  type RowRange,
} from '../fitting';
import { XorShiftRandom } from '../random';
import { withArena, type Arena } from '../wasm';
import { BestFirstGrower } from './best-first';
import { binInputs } from './bins';
import { computeStart, type Start } from './ensemble';
import { fitIntercepts, findQuantile, getLink, type Loss } from './losses';
import { NodeBuilder, type GrowingNode } from './nodes';
import type { BoostingSettings, ConstrainedExamples } from './settings';
import { prepareSplines } from './splines';
import { SearchBasis } from './split-search';
import { MAX_SYMMETRIC_DEPTH, SymmetricGrower } from './symmetric';
import { allocateWorkspace, boostingKernel, type BoostingJob, type Workspace } from './workspace';

const MIN_HESSIAN = 1e-3;
/** On a log scale, a larger step only comes from a hessian that has vanished. */
const MAX_LOG_STEP = 4;
const MAX_PAIR_JOBS = 4;

export interface BoostingTask {
  training: ConstrainedExamples;
  validation?: Examples;
  /** Default: splines if the settings ask for them, else the best constants. */
  start?: Start[];
}

/** Adds one round of trees after another to the margins of the training and validation rows. */
export class Booster {
  private readonly basis: SearchBasis;
  private readonly builder: NodeBuilder;
  private readonly grower: BestFirstGrower | SymmetricGrower;

  private constructor(
    readonly workspace: Workspace,
    readonly start: Start[],
    private readonly settings: BoostingSettings,
    private readonly group: TaskGroup<BoostingJob, unknown>,
    private readonly ranges: RowRange[],
    private readonly context: FitContext,
  ) {
    this.basis = new SearchBasis(workspace, settings, new XorShiftRandom(settings.seed));
    this.builder = new NodeBuilder(workspace, group, context.checkCancelled);
    const Grower = settings.growth === 'symmetric' ? SymmetricGrower : BestFirstGrower;
    this.grower = new Grower(this.basis, this.builder);
  }

  /** Calls `use` with a booster for each task. Their arrays are valid only until it returns. */
  static with<T>(
    tasks: BoostingTask[],
    loss: Loss,
    settings: BoostingSettings,
    context: FitContext,
    use: (boosters: Booster[]) => Promise<T>,
  ): Promise<T> {
    return withArena(async (arena) => {
      const boosters: Booster[] = [];
      try {
        for (const task of tasks) {
          const seed = settings.seed + boosters.length;
          boosters.push(await Booster.open(arena, task, loss, { ...settings, seed }, context));
        }
        return await use(boosters);
      } finally {
        for (const { group } of boosters) group.close();
      }
    });
  }

  private static async open(
    arena: Arena,
    { training, validation, start }: BoostingTask,
    loss: Loss,
    settings: BoostingSettings,
    context: FitContext,
  ): Promise<Booster> {
    const { design } = training;
    const designs = validation ? [design, validation.design] : [design];
    const binned = await binInputs(arena, designs, settings.maxBins, context);
    const leaves =
      settings.growth === 'symmetric'
        ? 2 ** (Math.min(settings.maxDepth, MAX_SYMMETRIC_DEPTH) - 1)
        : settings.maxLeaves;
    const workspace = allocateWorkspace(arena, binned, training, loss, leaves);
    if (settings.splinePenalty !== undefined)
      start ??= await prepareSplines(training, loss, context)(settings.splinePenalty);
    start ??= fitIntercepts(loss, training).map((intercept) => ({ intercept }));
    start.forEach((margin, k) => {
      designs.forEach((own, i) =>
        workspace.margins[k].set(computeStart(margin, own), i * design.rows),
      );
    });
    const group = choosePool(cellCount(design), context).open(boostingKernel, workspace);
    return new Booster(
      workspace,
      start,
      settings,
      group,
      rowRanges(design, MAX_PAIR_JOBS),
      context,
    );
  }

  /** Grows one tree for each margin. `onTree` must read it before the next one is grown. */
  async addRound(onTree?: (root: GrowingNode, output: number) => void): Promise<void> {
    const { workspace, basis, settings } = this;
    await this.group.map(this.ranges);
    for (let output = 0; output < workspace.margins.length; output++) {
      this.context.checkCancelled();
      const seed = basis.random.nextInt32();
      const root = await this.builder.createRoot(output, settings.rowShare, seed);
      if (!Number.isFinite(root.residual * root.residual * root.hessian))
        fail('infinite-values', 'The label is too large to work with. Rescale it.');
      // Tiny weights or labels make every hessian small, which must not stop the growth.
      basis.minHessian ||= MIN_HESSIAN * Math.min(1, (10 * root.hessian) / (root.end || 1));
      root.value =
        root.hessian > basis.minHessian ? root.residual / (root.hessian + settings.l2) : 0;
      const leaves =
        root.hessian > 0 ? await this.grower.grow(root, this.measureNoise(root, output)) : [root];
      for (const leaf of leaves) this.applyLeaf(leaf, output);
      onTree?.(root, output);
    }
  }

  /** The root of the gain that a split of pure noise has on average, times `splitNoise`. */
  private measureNoise(root: GrowingNode, output: number): number {
    const { growth, splitNoise } = this.settings;
    if (growth !== 'symmetric' || splitNoise === 0) return 0;
    const { pairs, order } = this.workspace;
    const own = pairs[output];
    let squares = 0;
    for (let i = 0; i < root.end; i++) squares += own[2 * order[i] + 1] * own[2 * order[i] + 1];
    return splitNoise * Math.sqrt(squares / root.hessian);
  }

  /** Turns the leaf's value into its step, and adds that to the margins of its rows. */
  private applyLeaf(leaf: GrowingNode, output: number): void {
    const { loss, margins, order, rest } = this.workspace;
    const { addToRows } = this.basis.routines;
    const value =
      loss.kind === 'quantile' ? this.findLeafQuantile(leaf, loss.quantile) : leaf.value;
    const limit = getLink(loss) === 'identity' ? Infinity : MAX_LOG_STEP;
    leaf.value = Math.max(-limit, Math.min(limit, this.settings.learningRate * value));
    const totals = margins[output].byteOffset;
    addToRows(order.byteOffset + 4 * leaf.start, leaf.end - leaf.start, totals, leaf.value);
    addToRows(
      rest.byteOffset + 4 * leaf.restStart,
      leaf.restEnd - leaf.restStart,
      totals,
      leaf.value,
    );
  }

  /** The quantile loss has no curvature, so its gradients only choose the splits. */
  private findLeafQuantile({ start, end }: GrowingNode, quantile: number): number {
    if (start === end) return 0;
    const { order, targets, weights, margins } = this.workspace;
    const errors = new Float64Array(end - start);
    const own = weights && new Float64Array(end - start);
    for (let i = start; i < end; i++) {
      errors[i - start] = targets[order[i]] - margins[0][order[i]];
      if (own) own[i - start] = weights[order[i]];
    }
    return findQuantile(errors, quantile, own);
  }
}
