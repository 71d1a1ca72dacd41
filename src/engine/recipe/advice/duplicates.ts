import { HashIndex, mixHash, type Hasher } from '../../table/cell-hashes';
import { allRows, pickEvenRows } from '../../table/select-rows';
import type { Selection } from '../../table/types';

/** A column that the training rows and the test rows both have. */
export interface ComparedColumn {
  training: Hasher;
  test: Hasher;
  /** Roughly how many values it has. */
  distinct: number;
  isLabel: boolean;
}

const SAMPLE_ROWS = 2000;
const MIN_COPIES = 5;
/** A row that training holds more often is a common case, not a copy. */
const MAX_REPEATS = 12;
/** How many equal training rows a copy may expect, if the columns were independent. */
const MAX_EXPECTED = 0.1;

interface Sides {
  columns: ComparedColumn[];
  trainingRows: number;
  sample: number[];
}

// A row's hash is the sum of its cells', so that one column can be taken out again.
const hashCell = (hash: Hasher, row: number, position: number): number =>
  mixHash(hash(row) + position);

/** For each hash, the position of its first occurrence. */
function indexHashes(hashes: Int32Array): HashIndex {
  const index = new HashIndex(hashes.length);
  for (let i = hashes.length - 1; i >= 0; i--) index.set(hashes[i], i);
  return index;
}

/**
 * How many training rows equal each sampled row. It narrows them column by column, and gives up
 * once too few are left, which in most tables is after one or two.
 */
function countTwins(
  { columns, trainingRows, sample }: Sides,
  needed: number,
): Int32Array | undefined {
  let rows: Selection = allRows(trainingRows);
  const [sums, tested] = [new Int32Array(trainingRows), new Int32Array(sample.length)];
  let twins = new Int32Array(0);
  for (const [position, { training, test }] of columns.entries()) {
    sample.forEach((row, i) => (tested[i] += hashCell(test, row, position)));
    const index = indexHashes(tested);
    const counts = new Int32Array(sample.length);
    let kept = 0;
    for (let i = 0; i < rows.length; i++) {
      sums[rows[i]] += hashCell(training, rows[i], position);
      const found = index.get(sums[rows[i]]);
      if (found < 0) continue;
      counts[found]++;
      rows[kept++] = rows[i];
    }
    rows = rows.subarray(0, kept);
    twins = tested.map((hash) => counts[index.get(hash)]);
    if (twins.filter(Boolean).length < needed) return undefined;
  }
  return twins;
}

function sumCells(
  columns: ComparedColumn[],
  side: 'training' | 'test',
  rows: ArrayLike<number>,
): Int32Array {
  const sums = new Int32Array(rows.length);
  columns.forEach((column, position) => {
    for (let i = 0; i < rows.length; i++) sums[i] += hashCell(column[side], rows[i], position);
  });
  return sums;
}

/** For each sampled row and one column: how many training rows have its value, and all its others. */
function countInColumn(
  { columns, trainingRows, sample }: Sides,
  position: number,
  [sums, tested]: Int32Array[],
): { withValue: Int32Array; withOthers: Int32Array } {
  const { training, test } = columns[position];
  const cells = Int32Array.from(sample, (row) => hashCell(test, row, position));
  const others = tested.map((sum, i) => sum - cells[i]);
  const [byCell, byOthers] = [indexHashes(cells), indexHashes(others)];
  // The counts start at 1, after one place for all that is not found.
  const [ofCell, ofOthers] = [new Int32Array(sample.length + 1), new Int32Array(sample.length + 1)];
  for (let row = 0; row < trainingRows; row++) {
    const cell = hashCell(training, row, position);
    ofCell[byCell.get(cell) + 1]++;
    ofOthers[byOthers.get((sums[row] - cell) | 0) + 1]++;
  }
  return {
    withValue: cells.map((cell) => ofCell[byCell.get(cell) + 1]),
    withOthers: others.map((sum) => ofOthers[byOthers.get(sum) + 1]),
  };
}

/**
 * The share of the test rows that repeat a training row, or 0 if chance leaves less than `minShare`
 * unexplained. Rows that repeat by chance have common values, or come with rows that differ in just
 * one column.
 */
export function measureDuplicates(
  compared: ComparedColumn[],
  trainingRows: number,
  testRows: number,
  minShare: number,
): number {
  if (compared.length < 2) return 0;
  const columns = compared.toSorted((a, b) => b.distinct - a.distinct);
  const sample = pickEvenRows(testRows, SAMPLE_ROWS);
  const sides = { columns, trainingRows, sample };
  const needed = Math.max(MIN_COPIES, minShare * sample.length);
  const twins = countTwins(sides, needed);
  if (!twins) return 0;

  const sums = [
    sumCells(columns, 'training', allRows(trainingRows)),
    sumCells(columns, 'test', sample),
  ];
  const expected = new Float64Array(sample.length).fill(trainingRows);
  let copies = [...sample.keys()].filter((i) => twins[i] > 0 && twins[i] <= MAX_REPEATS);
  for (const [position, { isLabel }] of columns.entries()) {
    const { withValue, withOthers } = countInColumn(sides, position, sums);
    withValue.forEach((count, i) => (expected[i] *= count / trainingRows));
    copies = copies.filter((i) => withOthers[i] === twins[i]);
    if (copies.length < needed) return 0;
    if (!isLabel) continue;
    // Copies share their label. Rows that only look alike differ in it as any two rows do.
    let [differing, byChance] = [0, 0];
    withOthers.forEach((count, i) => {
      if (count === 0) return;
      differing += 1 - twins[i] / count;
      byChance += 1 - withValue[i] / trainingRows;
    });
    if (differing > byChance / 3) return 0;
  }
  if (copies.filter((i) => expected[i] <= MAX_EXPECTED).length < needed) return 0;
  return twins.filter(Boolean).length / sample.length;
}
