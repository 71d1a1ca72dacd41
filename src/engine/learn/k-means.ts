import type { Design } from '../table/design';
import { defineKernel, singleThreadPool } from '../threads/thread-pool';
import { squaredDistances } from './centers';
import {
  cellCount,
  choosePool,
  rowRanges,
  withTaskGroup,
  type FitContext,
  type RowRange,
} from './fitting';
import {
  findNearestCenters,
  sumByNearestCenter,
  type Assignment,
  type Points,
} from './nearest-centers';
import { XorShiftRandom } from './random';
import { addScaled, sum } from './vectors';

const MAX_STARTS = 10;
/** The starts together may compare about this many values in one iteration. */
const START_WORK = 2e7;
const SAMPLE_ROWS = 5000;

export interface ClustersState {
  /** By cluster, largest first, and then by slot. */
  centers: number[][];
}

export interface KMeansSettings {
  k: number;
  maxIter: number;
  tol: number;
  seed: number;
}

export interface KMeansFit extends ClustersState {
  /** The weight of each cluster's rows. */
  sizes: number[];
  /** The weighted sum of squared distances, at the start and after each iteration. */
  costs: number[];
}

const assignRows = defineKernel<Points, RowRange & ClustersState, Assignment>({
  name: 'k-means',
  prepare: (points, context) => (job) =>
    sumByNearestCenter(points, job, job.centers, context.checkCancelled),
});

/** Lloyd's iteration, until no center moves further than the tolerance. */
function refine(
  points: Points,
  start: number[][],
  settings: KMeansSettings,
  context: FitContext,
): Promise<KMeansFit> {
  const { design, weights } = points;
  const ranges = rowRanges(design);
  const pool = choosePool(cellCount(design), context);
  return withTaskGroup(pool, assignRows, { design, weights }, async (group) => {
    const costs: number[] = [];
    for (let centers = start, hasMoved = true; ;) {
      const [total, ...others] = await group.map(ranges.map((range) => ({ ...range, centers })));
      for (const other of others) {
        total.cost += other.cost;
        addScaled(total.weights, other.weights);
        total.sums.forEach((own, cluster) => addScaled(own, other.sums[cluster]));
      }
      const sizes = Array.from(total.weights);
      costs.push(total.cost);
      if (!hasMoved || costs.length > settings.maxIter) return { centers, sizes, costs };
      context.report(costs.length / (settings.maxIter + 1), costs);
      const moved = centers.map((old, cluster) =>
        sizes[cluster] > 0 ? Array.from(total.sums[cluster], (own) => own / sizes[cluster]) : old,
      );
      hasMoved = centers.some(
        (old, cluster) =>
          sum(old.map((value, slot) => (value - moved[cluster][slot]) ** 2)) > settings.tol ** 2,
      );
      centers = moved;
    }
  });
}

function pointAt({ numbers, groups, on, off }: Design, row: number): number[] {
  const point = Array.from(off);
  for (const { slot, values } of numbers) point[slot] = values[row];
  for (const { codes, slotOfCode } of groups) {
    const slot = slotOfCode[codes[row]];
    if (slot >= 0) point[slot] = on[slot];
  }
  return point;
}

/** k-means++: draws rows by their distance from the centers so far, until every row lies on one. */
function drawCenters(
  { design, weights }: Points,
  k: number,
  random: XorShiftRandom,
  context: FitContext,
): number[][] {
  const centers = [];
  const nearest = new Float64Array(design.rows).fill(1);
  while (centers.length < k) {
    context.checkCancelled();
    const chances = weights ? nearest.map((distance, row) => distance * weights[row]) : nearest;
    let rest = random.nextDouble() * sum(chances);
    const row = chances.findIndex((chance) => (rest -= chance) < 0);
    if (row < 0) break;
    const center = pointAt(design, row);
    const distances = squaredDistances(design, { start: 0, end: design.rows }, center);
    const isFirst = centers.push(center) === 1;
    distances.forEach(
      (distance, i) => (nearest[i] = isFirst ? distance : Math.min(nearest[i], distance)),
    );
  }
  return centers;
}

function samplePoints(points: Points, count: number, random: XorShiftRandom): Points {
  const { design, weights } = points;
  if (design.rows <= count) return points;
  const rows = Int32Array.from(
    { length: count },
    (_, i) => ((i + random.nextDouble()) * design.rows) / count,
  );
  const pick = (values: Float64Array): Float64Array =>
    Float64Array.from(rows, (row) => values[row]);
  const numbers = design.numbers.map((feature) => ({ ...feature, values: pick(feature.values) }));
  const groups = design.groups.map((group) => ({
    ...group,
    codes: rows.map((row) => group.codes[row]),
  }));
  return { design: { ...design, rows: count, numbers, groups }, weights: weights && pick(weights) };
}

/** One start often ends in a poor optimum, so several are compared on a sample of the rows. */
async function findBestStart(
  points: Points,
  settings: KMeansSettings,
  context: FitContext,
): Promise<number[][]> {
  const { k } = settings;
  const random = new XorShiftRandom(settings.seed);
  const sample = samplePoints(points, Math.max(SAMPLE_ROWS, 20 * k), random);
  const quiet = { ...context, pool: singleThreadPool(context), report: () => undefined };
  const starts = Math.min(MAX_STARTS, START_WORK / (cellCount(sample.design) * k));
  let best: number[][] = [];
  let minCost = Infinity;
  for (let start = 0; start < starts; start++) {
    const drawn = drawCenters(sample, k, random, context);
    if (drawn.length < k) return drawCenters(points, k, random, context);
    const { centers, costs } = await refine(sample, drawn, settings, quiet);
    if (costs[costs.length - 1] >= minCost) continue;
    [best, minCost] = [sample === points ? drawn : centers, costs[costs.length - 1]];
  }
  return best;
}

/** Gives fewer than `k` clusters where there are fewer distinct rows. */
export async function fitKMeans(
  points: Points,
  settings: KMeansSettings,
  context: FitContext,
): Promise<KMeansFit> {
  const { centers, sizes, costs } = await refine(
    points,
    await findBestStart(points, settings, context),
    settings,
    context,
  );
  const order = [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]);
  return {
    centers: order.map((cluster) => centers[cluster]),
    sizes: order.map((cluster) => sizes[cluster]),
    costs,
  };
}

export function nearestClusters({ centers }: ClustersState, design: Design): Float64Array[] {
  return [findNearestCenters(design, centers)];
}
