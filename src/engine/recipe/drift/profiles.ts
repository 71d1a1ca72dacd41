import { scalarAt } from '../../table/cells';
import {
  getCodes,
  getColumnLength,
  getNumbers,
  isNumeric,
  type ScalarData,
} from '../../table/columns';
import type { ColumnProfile } from '../../table/history';
import { getLineage, isRename, skipRenames, type Lineage } from '../../table/lineage';
import type { Column, Field, Schema, Selection, TextData } from '../../table/types';

const MAX_SAMPLE_ROWS = 4096;
const MIN_SAMPLE_ROWS = 200;
const SAMPLE_CELLS = 400_000;
const MAX_LISTED_VALUES = 100;
/** With fewer rows for each value than this, text holds names or notes, which are not kept. */
const MIN_ROWS_PER_VALUE = 5;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** The wider the table, the fewer rows. */
export function countSampleRows(columns: number): number {
  return Math.min(MAX_SAMPLE_ROWS, Math.max(MIN_SAMPLE_ROWS, Math.floor(SAMPLE_CELLS / columns)));
}

/** Takes the same rows of each column of a table. */
export function createSampler(columns: number): <T extends ScalarData>(data: T) => T {
  const size = countSampleRows(columns);
  let rows: Selection | undefined;
  return (data) => {
    const length = getColumnLength(data);
    if (length <= size) return data;
    // One row of each stretch, at a place that follows no period in the data.
    rows ??= Uint32Array.from({ length: size }, (_, i) =>
      Math.floor(((i + ((i * GOLDEN_RATIO) % 1)) * length) / size),
    );
    const earlier = data.rows;
    return { ...data, rows: earlier ? rows.map((row) => earlier[row]) : rows };
  };
}

/** The number of rows that have each value, without decoding the rest of the dictionary. */
export function countTexts(data: TextData): Map<string | null, number> {
  const found = new Map<number, { row: number; count: number }>();
  getCodes(data).forEach((code, row) => {
    const entry = found.get(code);
    if (entry) entry.count++;
    else found.set(code, { row, count: 1 });
  });
  const counts = new Map<string | null, number>();
  for (const { row, count } of found.values()) {
    const text = scalarAt(data, row) as string | null;
    counts.set(text, (counts.get(text) ?? 0) + count);
  }
  return counts;
}

function profileText(data: TextData): ColumnProfile {
  const rows = getColumnLength(data);
  const codes = getCodes(data).filter((code) => code >= 0);
  const missing = rows - codes.length;
  if (new Set(codes).size > Math.min(MAX_LISTED_VALUES, codes.length / MIN_ROWS_PER_VALUE))
    return { rows, missing };
  const counts = [...countTexts(data)].filter(([text]) => text !== null);
  const singles = counts.filter(([, count]) => count === 1).length;
  return { rows, missing, values: counts.map(([text]) => String(text)).sort(), singles };
}

function profileColumn(data: ScalarData): ColumnProfile {
  if (data.type === 'text') return profileText(data);
  const numbers = getNumbers(data);
  const rows = numbers.length;
  const missing = numbers.reduce((count, value) => count + Number(Number.isNaN(value)), 0);
  // New rows are expected to have later dates.
  const hasRange = isNumeric(data) && (data.type === 'integer' || data.type === 'number');
  const sorted = hasRange ? numbers.filter(Number.isFinite).sort() : [];
  if (sorted.length === 0) return { rows, missing };
  const [last, tail] = [sorted.length - 1, Math.floor(sorted.length / 20)];
  return { rows, missing, range: [sorted[0], sorted[tail], sorted[last - tail], sorted[last]] };
}

/** The plain columns of `input` that the new steps of `output` read, other than to rename them. */
export function listReadColumns<T extends Field>(input: { columns: T[] }, output: Schema): T[] {
  const present = new Map(input.columns.map((column) => [getLineage(column).id, column]));
  const [read, seen] = [new Set<T>(), new Set<string>()];
  const visit = (lineage: Lineage): void => {
    if (present.has(lineage.id) || seen.has(lineage.id) || lineage.kind !== 'step') return;
    seen.add(lineage.id);
    for (const each of lineage.inputs) {
      const column = present.get(each.id);
      if (!column) visit(each);
      else if (!isRename(lineage)) read.add(column);
    }
  };
  output.columns.map(getLineage).forEach(visit);
  return [...read].filter(({ type }) => type !== 'vector' && type !== 'index');
}

export function profileColumns(columns: Column[]): Record<string, ColumnProfile> {
  const sample = createSampler(columns.length);
  return Object.fromEntries(
    columns.map((column) => [
      skipRenames(getLineage(column)).id,
      profileColumn(sample(column as ScalarData)),
    ]),
  );
}
