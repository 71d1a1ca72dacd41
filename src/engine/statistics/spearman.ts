import { sortRowIndices } from '../table/sort';
import { buildSymmetricMatrix, clampCorrelation, type ReportProgress } from './pearson';

/** Equal values share a code, codes ascend with the values, and 0 is no finite value. */
interface Ties {
  codes: Uint32Array;
  size: number;
  /** The rows that have a value. */
  present: Uint32Array;
  /** By code, over all of those rows. */
  ranking: Ranking;
}

interface Ranking {
  /** Average ranks minus their mean, by code. */
  ranks: Float64Array;
  squares: number;
}

/** Turns counts by code into ranks, in place. */
function countsToRanks(counts: Float64Array, total: number): Ranking {
  let before = 0;
  let squares = 0;
  counts[0] = 0;
  for (let code = 1; code < counts.length; code++) {
    const count = counts[code];
    counts[code] = before + (count - total) / 2;
    squares += count * counts[code] * counts[code];
    before += count;
  }
  return { ranks: counts, squares };
}

function groupTies(values: Float64Array): Ties {
  const codes = new Uint32Array(values.length);
  let size = 1;
  let previous = NaN;
  for (const row of sortRowIndices(values.length, [{ data: { type: 'number', values } }])) {
    if (!Number.isFinite(values[row])) continue;
    if (values[row] !== previous) size++;
    previous = values[row];
    codes[row] = size - 1;
  }
  const counts = new Float64Array(size);
  const rows = new Uint32Array(values.length);
  let total = 0;
  for (let row = 0; row < codes.length; row++) {
    counts[codes[row]]++;
    if (codes[row] > 0) rows[total++] = row;
  }
  return { codes, size, present: rows.slice(0, total), ranking: countsToRanks(counts, total) };
}

/** Ranks `own` among the rows that `other` has too. */
function rankSharedRows(own: Ties, other: Ties, scratch: Float64Array): Ranking {
  const { codes } = own;
  const { present } = other;
  if (present.length === codes.length) return own.ranking;
  const counts = scratch.subarray(0, own.size).fill(0);
  for (let i = 0; i < present.length; i++) counts[codes[present[i]]]++;
  return countsToRanks(counts, present.length - counts[0]);
}

function rankCorrelation(x: Ties, y: Ties, scratch: Float64Array[]): number {
  const { ranks: xRanks, squares: xx } = rankSharedRows(x, y, scratch[0]);
  const { ranks: yRanks, squares: yy } = rankSharedRows(y, x, scratch[1]);
  if (xx === 0 || yy === 0) return NaN;
  if (x === y) return 1;
  const rows = x.present.length < y.present.length ? x.present : y.present;
  const [xCodes, yCodes] = [x.codes, y.codes];
  let xy = 0;
  for (let i = 0; i < rows.length; i++) xy += xRanks[xCodes[rows[i]]] * yRanks[yCodes[rows[i]]];
  return clampCorrelation(xy / Math.sqrt(xx * yy));
}

/** Each pair is ranked anew among the rows where both are finite. Ties get their average rank. */
export function spearmanMatrix(columns: Float64Array[], report: ReportProgress): number[][] {
  const ties = columns.map((values, i) => {
    report(i / columns.length / 2);
    return groupTies(values);
  });
  const longest = Math.max(0, ...ties.map(({ size }) => size));
  const scratch = [new Float64Array(longest), new Float64Array(longest)];
  return buildSymmetricMatrix(columns.length, (a, b) => {
    report((1 + (a / columns.length) ** 2) / 2);
    return rankCorrelation(ties[a], ties[b], scratch);
  });
}
