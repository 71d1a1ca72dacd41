import { findNormalization, type Normalization, type PairSums } from '../statistics/pearson';
import { defineKernel } from '../threads/thread-pool';
import { choosePool, evenRanges, withTaskGroup, type RowRange, type WorkContext } from './fitting';
import { addScaled } from './vectors';
import { getRoutines, scratchArena } from './wasm';

const TILE_ROWS = 256;
/** As in assembly/pair-sums.ts. */
const PANEL_ROWS = 64;
const MAX_JOBS = 16;
const MIN_JOB_ROWS = 8192;
/** The center only has to be near the mean. */
const CENTER_ROWS = 4096;

interface Frame extends Normalization {
  hasGaps: boolean;
}

const padWidth = (columns: number): number => Math.ceil(columns / 8) * 8;

const measureColumns = defineKernel<Float64Array[], number, Frame>({
  name: 'pair-frames',
  prepare: (columns) => (position) => {
    const values = columns[position];
    let row = 0;
    while (row < values.length && Number.isFinite(values[row])) row++;
    const step = Math.ceil(values.length / CENTER_ROWS);
    return { ...findNormalization(values, step), hasGaps: row < values.length };
  },
});

const sumRows = defineKernel<{ columns: Float64Array[]; frames: Frame[] }, RowRange, Float64Array>({
  name: 'pair-sums',
  prepare:
    ({ columns, frames }, { checkCancelled }) =>
    ({ start, end }) => {
      const arena = scratchArena();
      const { addPairSums } = getRoutines(arena.memory);
      const allocate = (length: number): Float64Array =>
        arena.allocate(Float64Array, length).fill(0);
      const width = padWidth(columns.length);
      const [values, scaling] = [allocate(columns.length * TILE_ROWS), allocate(2 * width)];
      scaling.set(frames.flatMap(({ center, spread }) => [center, spread]));
      const isSummed = arena
        .allocate(Uint8Array, width + 1)
        .fill(0)
        .fill(1, width);
      isSummed.set(frames.map(({ hasGaps }) => Number(hasGaps)));
      const [masks, panel] = [allocate(width + 1), allocate(PANEL_ROWS * width)];
      const totals = allocate(4 * (width + 1) * width);
      const addresses = [scaling, isSummed, masks, panel, totals].map((own) => own.byteOffset);
      for (let row = start; row < end; row += TILE_ROWS) {
        checkCancelled();
        const count = Math.min(TILE_ROWS, end - row);
        columns.forEach((column, a) =>
          values.set(column.subarray(row, row + count), a * TILE_ROWS),
        );
        addPairSums(values.byteOffset, TILE_ROWS, count, columns.length, ...addresses);
      }
      return totals.slice();
    },
});

/** What Pearson's correlation needs of every two columns, over the rows where both are finite. */
export async function computePairSums(
  columns: Float64Array[],
  context: WorkContext & { progress(share: number): void },
): Promise<PairSums> {
  const rows = columns.at(0)?.length ?? 0;
  const pool = choosePool(rows * columns.length, context);
  const frames = await withTaskGroup(pool, measureColumns, columns, (group) =>
    group.map([...columns.keys()]),
  );
  const jobs = Math.max(1, Math.min(MAX_JOBS, Math.floor(rows / MIN_JOB_ROWS)));
  let finished = 0;
  const parts = await withTaskGroup(pool, sumRows, { columns, frames }, (group) =>
    group.map(evenRanges({ start: 0, end: rows }, jobs), () => context.progress(++finished / jobs)),
  );
  const totals = parts.reduce((total, part) => addScaled(total, part));
  const width = padWidth(columns.length);
  const read = (matrix: number, row: number, column: number): number =>
    totals[(matrix * (width + 1) + row) * width + column];
  return (a, b) => {
    const row = frames[b].hasGaps ? b : width;
    const product = read(0, Math.max(a, b), Math.min(a, b));
    return { product, count: read(1, row, a), sum: read(2, row, a), squares: read(3, row, a) };
  };
}
