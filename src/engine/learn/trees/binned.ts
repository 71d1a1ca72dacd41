import { fail } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import type { Design } from '../../table/design';
import { defineKernel } from '../../threads/thread-pool';
import { cellCount, choosePool, withTaskGroup, type Examples, type FitContext } from '../fitting';
import { argMax } from '../vectors';
import { getRoutines, scratchArena, type Arena } from '../wasm';
import { chooseThresholds, drawCandidateSample, type CandidateSample } from './candidates';

/** A row's entries are padded to whole batches with the first bins, which are never read. */
const BATCH = 8;
/** Every row is added to this bin. */
export const TOTAL_BIN = BATCH;
export const MAX_TREE_BINS = 2 ** 16 - 1;
const SAMPLE_ROWS = 2000;
const BINNED_ROWS = 2048;
const LISTED_CELLS = 500_000;

/** A number feature, or a whole one-hot group, whose bins are its codes. */
export interface BinnedColumn {
  bins: Uint8Array | Uint16Array;
  binCount: number;
  /** Where its bins begin in a histogram. */
  firstBin: number;
  /** The most frequent bin. It is never counted, but derived from the total. */
  modeBin: number;
  /** The upper edges of its bins; absent where the bins are categories. */
  thresholds?: number[];
}

export interface BinnedSlot {
  column: number;
  /**
   * For a one-hot slot: its bin, a threshold that separates it from the rest, and on which side.
   */
  level?: { bin: number; threshold: number; isOnRight: boolean };
}

/**
 * The features as bins, stored twice: by column for partitioning rows, and by row for histograms.
 * Row r has `entries` from `starts[r]` to `starts[r + 1]`: its histogram bins, except each column's
 * mode.
 */
export interface Binned {
  memory: WebAssembly.Memory;
  rows: number;
  columns: BinnedColumn[];
  slots: BinnedSlot[];
  /** The length of a histogram, in bins. */
  binCount: number;
  starts: Uint32Array;
  entries: Uint16Array | Uint32Array;
}

export interface BinSettings {
  maxBins: number;
  seed: number;
}

interface Binning {
  design: Design;
  sample: CandidateSample;
  bins: BinnedColumn['bins'][];
}

type ColumnBinning = Omit<BinnedColumn, 'bins' | 'firstBin'>;

export function fillBins(
  values: Float64Array,
  thresholds: number[],
  bins: BinnedColumn['bins'],
): void {
  const arena = scratchArena();
  const half = 2 ** Math.floor(Math.log2(Math.max(1, thresholds.length)));
  const edges = arena.allocate(Float64Array, 2 * half).fill(Infinity);
  edges.set(thresholds);
  const chunk = arena.allocate(Float64Array, BINNED_ROWS);
  const found = allocateBins(arena, BINNED_ROWS, 2 ** (8 * bins.BYTES_PER_ELEMENT));
  const { findBins } = getRoutines(arena.memory);
  for (let start = 0; start < values.length; start += BINNED_ROWS) {
    const count = Math.min(BINNED_ROWS, values.length - start);
    chunk.set(values.subarray(start, start + count));
    findBins(
      chunk.byteOffset,
      count,
      edges.byteOffset,
      half,
      found.byteOffset,
      found.BYTES_PER_ELEMENT,
    );
    bins.set(found.subarray(0, count), start);
  }
}

export function findModeBin(bins: BinnedColumn['bins'], binCount: number): number {
  const counts = new Int32Array(binCount);
  const stride = Math.ceil(bins.length / SAMPLE_ROWS);
  for (let row = 0; row < bins.length; row += stride) counts[bins[row]]++;
  return argMax(counts);
}

/** Columns are the design's numbers, and then its groups. */
function countCategories({ numbers, groups }: Design, column: number): number | undefined {
  return column < numbers.length
    ? numbers[column].categories
    : groups[column - numbers.length].slotOfCode.length;
}

const binColumn = defineKernel<Binning, number, ColumnBinning>({
  name: 'bin-column',
  prepare:
    ({ design, sample, bins }) =>
    (column) => {
      const { numbers, groups } = design;
      const own = bins[column];
      const categories = countCategories(design, column);
      if (categories !== undefined) {
        own.set(numbers.at(column)?.values ?? groups[column - numbers.length].codes);
        return { binCount: categories, modeBin: findModeBin(own, categories) };
      }
      const thresholds = chooseThresholds(numbers[column].values, sample);
      fillBins(numbers[column].values, thresholds, own);
      const binCount = thresholds.length + 1;
      return { thresholds, binCount, modeBin: findModeBin(own, binCount) };
    },
});

export function allocateBins(arena: Arena, rows: number, binCount: number): BinnedColumn['bins'] {
  if (binCount > MAX_TREE_BINS + 1) {
    const size = `${pluralize(binCount, 'level')}, and the limit for trees is ${pluralize(MAX_TREE_BINS, 'level')}`;
    fail(
      'too-many-levels',
      `An index among the features has ${size}. Leave it out, or group its values.`,
    );
  }
  return binCount <= 256 ? arena.allocate(Uint8Array, rows) : arena.allocate(Uint16Array, rows);
}

function mapSlotsToBins({ width, numbers, groups, on, off }: Design): BinnedSlot[] {
  const slots = new Array<BinnedSlot>(width);
  numbers.forEach(({ slot }, column) => (slots[slot] = { column }));
  groups.forEach(({ slotOfCode }, group) => {
    slotOfCode.forEach((slot, bin) => {
      if (slot < 0) return;
      const level = { bin, threshold: (on[slot] + off[slot]) / 2, isOnRight: on[slot] > off[slot] };
      // A slot that was scaled to a constant gets a bin that no row has.
      slots[slot] = {
        column: numbers.length + group,
        level: on[slot] === off[slot] ? { ...level, bin: -1 } : level,
      };
    });
  });
  return slots;
}

export function listByRow(
  arena: Arena,
  columns: BinnedColumn[],
  rows: number,
  binCount: number,
  context: FitContext,
): Pick<Binned, 'starts' | 'entries'> {
  const table = arena.allocate(Uint32Array, 4 * columns.length);
  columns.forEach(({ bins, firstBin, modeBin }, column) => {
    table.set([bins.byteOffset, bins.BYTES_PER_ELEMENT - 1, firstBin, modeBin], 4 * column);
  });
  const starts = arena.allocate(Uint32Array, rows + 1).fill(0, 0, 1);
  const capacity = rows * Math.ceil(columns.length / BATCH) * BATCH + 1;
  const room =
    binCount <= 2 ** 16
      ? arena.allocate(Uint16Array, capacity)
      : arena.allocate(Uint32Array, capacity);
  const { listEntries } = getRoutines(arena.memory);
  const step = Math.ceil(LISTED_CELLS / columns.length);
  for (let start = 0; start < rows; start += step) {
    context.checkCancelled();
    const end = Math.min(rows, start + step);
    listEntries(
      table.byteOffset,
      columns.length,
      start,
      end,
      starts.byteOffset,
      room.byteOffset,
      room.BYTES_PER_ELEMENT,
    );
  }
  const entries = room.subarray(0, starts[rows]);
  arena.used = entries.byteOffset + entries.byteLength;
  return { starts, entries };
}

export async function binFeatures(
  arena: Arena,
  { design, weights }: Examples,
  { maxBins, seed }: BinSettings,
  context: FitContext,
): Promise<Binned> {
  const { rows } = design;
  const sample = drawCandidateSample(rows, weights, maxBins, seed);
  const jobs = Array.from(
    { length: design.numbers.length + design.groups.length },
    (_, column) => column,
  );
  // Sampling can give one threshold more than the bins would.
  const bins = jobs.map((column) =>
    allocateBins(arena, rows, countCategories(design, column) ?? sample.bins + 1),
  );
  const pool = choosePool(cellCount(design), context);
  const described = await withTaskGroup(pool, binColumn, { design, sample, bins }, (group) =>
    group.map(jobs),
  );
  let binCount = TOTAL_BIN + 1;
  const columns = described.map(({ binCount: own, modeBin, thresholds }, column) => {
    binCount += own;
    return { bins: bins[column], binCount: own, firstBin: binCount - own, modeBin, thresholds };
  });
  const byRow = listByRow(arena, columns, rows, binCount, context);
  return { memory: arena.memory, rows, columns, slots: mapSlotsToBins(design), binCount, ...byRow };
}
