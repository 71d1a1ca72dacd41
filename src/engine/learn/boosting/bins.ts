import type { Design } from '../../table/design';
import { defineKernel } from '../../threads/thread-pool';
import { cellCount, choosePool, withTaskGroup, type FitContext } from '../fitting';
import { XorShiftRandom } from '../random';
import {
  allocateBins,
  fillBins,
  findModeBin,
  listByRow,
  TOTAL_BIN,
  type Binned,
  type BinnedColumn,
} from '../trees/binned';
import { findMidpoint } from '../trees/candidates';
import { sum } from '../vectors';
import type { Arena } from '../wasm';
import { countCategories, listInputs, readInput, type Input } from './inputs';

const MAX_SAMPLED_ROWS = 30_000;
const MIN_ROWS_PER_BIN = 3;
/** Below this many rows, every value may have a bin of its own. */
const FEW_ROWS = 200;

/** One column for each input. The training rows come first, and only they are listed by row. */
export interface BinnedInputs extends Omit<Binned, 'slots'> {
  inputs: Input[];
  /** With the validation rows. */
  allRows: number;
}

interface Binning {
  designs: Design[];
  inputs: Input[];
  maxBins: number;
  bins: BinnedColumn['bins'][];
}

/** The sorted values of up to `MAX_SAMPLED_ROWS` rows, without the gaps. */
export function sortSample(values: Float64Array): Float64Array {
  const sample = new Float64Array(Math.min(values.length, MAX_SAMPLED_ROWS));
  const stride = values.length / sample.length;
  const random = new XorShiftRandom(0);
  let count = 0;
  for (let i = 0; i < sample.length; i++) {
    const value = values[stride === 1 ? i : Math.floor((i + random.nextDouble()) * stride)];
    if (!Number.isNaN(value)) sample[count++] = value;
  }
  return sample.subarray(0, count).sort();
}

/** Stretches both ends of 0 to 1: in a long tail, bins of equal size would be far too wide. */
function stretchTails(share: number): number {
  return (share + Math.acos(Math.max(-1, 1 - 2 * share)) / Math.PI) / 2;
}

function chooseEdges(values: Float64Array, bins: number): number[] {
  const sorted = sortSample(values);
  const starts = [];
  for (let i = 0; i < sorted.length; i++) if (sorted[i] !== sorted[i - 1]) starts.push(i);
  const counts = starts.map((start, i, all) => (all[i + 1] ?? sorted.length) - start);
  // A frequent value fills one bin, and leaves the others to the remaining values.
  let sizes = counts;
  for (let pass = 0; pass < 4; pass++) {
    const largest = Math.max(1, sum(sizes) / bins);
    sizes = counts.map((count) => Math.min(count, largest));
  }
  const total = sum(sizes);
  const takesAll = starts.length <= bins;
  const minRows = starts.length <= 32 || sorted.length < FEW_ROWS ? 1 : MIN_ROWS_PER_BIN;
  const edges = [];
  for (let i = 1, reached = 0, lastBin = 0, lastStart = 0; i < starts.length; i++) {
    reached += sizes[i - 1];
    const bin = takesAll ? i : Math.floor(bins * stretchTails((reached + sizes[i] / 2) / total));
    if (bin === lastBin || bin >= bins || starts[i] - lastStart < minRows) continue;
    edges.push(findMidpoint(sorted[starts[i] - 1], sorted[starts[i]]));
    [lastBin, lastStart] = [bin, starts[i]];
  }
  return edges;
}

const binInput = defineKernel<Binning, number, Omit<BinnedColumn, 'bins' | 'firstBin'>>({
  name: 'bin-input',
  prepare:
    ({ designs, inputs, maxBins, bins }) =>
    (column) => {
      const input = inputs[column];
      const parts = designs.map((design) => readInput(design, input));
      const hasGaps = input.kind === 'number' && input.hasGaps;
      // The last edge lets a split part the gaps, which have the last bin, from all values.
      const thresholds = hasGaps
        ? [...chooseEdges(parts[0], Math.max(2, maxBins - 2)), Number.MAX_VALUE]
        : input.kind === 'number' && chooseEdges(parts[0], maxBins);
      const binCount =
        input.kind === 'number'
          ? (thresholds as number[]).length + (hasGaps ? 2 : 1)
          : countCategories(input);
      let start = 0;
      for (const values of parts) {
        const own = bins[column].subarray(start, (start += values.length));
        if (thresholds) fillBins(values, thresholds, own);
        else own.set(values);
        if (!hasGaps) continue;
        for (let row = 0; row < own.length; row++)
          if (Number.isNaN(values[row])) own[row] = binCount - 1;
      }
      return {
        binCount,
        modeBin: findModeBin(bins[column], binCount),
        thresholds: thresholds || undefined,
      };
    },
});

/** The first design chooses the bins. A second one holds the validation rows. */
export async function binInputs(
  arena: Arena,
  designs: Design[],
  maxBins: number,
  context: FitContext,
): Promise<BinnedInputs> {
  const [training] = designs;
  const inputs = listInputs(training);
  const allRows = sum(designs.map(({ rows }) => rows));
  const bins = inputs.map((input) =>
    allocateBins(arena, allRows, input.kind === 'number' ? maxBins : countCategories(input)),
  );
  const described = await withTaskGroup(
    choosePool(cellCount(training), context),
    binInput,
    { designs, inputs, maxBins, bins },
    (group) => group.map([...inputs.keys()]),
  );
  let binCount = TOTAL_BIN + 1;
  const columns = described.map(({ binCount: own, modeBin, thresholds }, column) => {
    binCount += own;
    return { bins: bins[column], binCount: own, firstBin: binCount - own, modeBin, thresholds };
  });
  const { rows } = training;
  const byRow = listByRow(arena, columns, rows, binCount, context);
  return { memory: arena.memory, rows, allRows, inputs, columns, binCount, ...byRow };
}
