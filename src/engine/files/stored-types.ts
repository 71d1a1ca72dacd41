import { isRecord } from '../../shared/json';
import type { Reporter } from '../../shared/problems';
import { allocateShared } from '../table/buffers';
import type { NumericData } from '../table/types';

/** What Parquet and Arrow files share: pandas' notes on its index, and values that we convert. */

/** An index that pandas describes in the metadata instead of storing it. */
export interface RangeIndex {
  name: string;
  start: number;
  step: number;
  length: number;
}

/** `indexColumns` is that field of pandas' metadata. An index without a name only counts rows. */
export function findRangeIndex(indexColumns: unknown): RangeIndex | undefined {
  const index: unknown = Array.isArray(indexColumns) ? indexColumns[0] : undefined;
  if (!isRecord(index) || index.kind !== 'range' || (index.name ?? null) === null) return undefined;
  const [start, stop, step] = [index.start, index.stop, index.step].map(Number);
  const length = Math.max(0, Math.ceil((stop - start) / step));
  return { name: String(index.name), start, step, length };
}

export function buildRange({ start, step }: RangeIndex, first: number, rows: number): NumericData {
  const values = allocateShared(Float64Array, rows);
  for (let row = 0; row < rows; row++) values[row] = start + (first + row) * step;
  return { type: 'integer', values };
}

export function noteDuration(name: string, reporter: Reporter): void {
  reporter.note('duration-in-seconds', `"${name}" holds durations, which are read as seconds.`);
}

export function noteRounding(name: string, example: string, reporter: Reporter): void {
  const limit = example.includes(':') ? 'times to the microsecond' : 'about 16 digits';
  reporter.note(
    'lost-digits',
    `"${name}" keeps ${limit}, so values such as ${example} are rounded and may become equal.`,
  );
}
