import { isNumeric, type ScalarData } from './columns';
import { computeLevels } from './levels';
import { allRows } from './select-rows';
import type { Selection } from './types';

export interface SortKey {
  data: ScalarData;
  descending?: boolean;
  missingFirst?: boolean;
}

const SHORT_RUN = 24;

/** A number for each row whose ascending order is the key's order. */
function createRankReader({ data, descending, missingFirst }: SortKey): (row: number) => number {
  const sign = descending ? -1 : 1;
  const missing = missingFirst ? -Infinity : Infinity;
  if (isNumeric(data) && !data.exact) {
    const { values, rows } = data;
    return (row) => {
      const value = values[rows ? rows[row] : row];
      if (Number.isNaN(value)) return missing;
      // Infinities are clamped, so that missing values sort beyond them.
      return sign * Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, value));
    };
  }
  const { codes } = computeLevels(data);
  return (row) => (codes[row] < 0 ? missing : sign * codes[row]);
}

function insertionSort(order: Selection, ranks: Float64Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const row = order[i];
    const rank = ranks[i];
    let j = i;
    for (; j > start && ranks[j - 1] > rank; j--) {
      order[j] = order[j - 1];
      ranks[j] = ranks[j - 1];
    }
    order[j] = row;
    ranks[j] = rank;
  }
}

interface Workspace {
  order: Selection;
  ranks: Float64Array;
  spareOrder: Selection;
  spareRanks: Float64Array;
}

/** Stable, and a single pass over rows that are in order already. */
function mergeSort(space: Workspace, start: number, end: number): void {
  const { order, ranks, spareOrder, spareRanks } = space;
  if (end - start <= SHORT_RUN) return insertionSort(order, ranks, start, end);
  const middle = (start + end) >>> 1;
  mergeSort(space, start, middle);
  mergeSort(space, middle, end);
  if (ranks[middle - 1] <= ranks[middle]) return;
  for (let i = start; i < middle; i++) {
    spareOrder[i] = order[i];
    spareRanks[i] = ranks[i];
  }
  for (let left = start, right = middle, next = start; left < middle; next++) {
    const takeRight = right < end && ranks[right] < spareRanks[left];
    order[next] = takeRight ? order[right] : spareOrder[left];
    ranks[next] = takeRight ? ranks[right++] : spareRanks[left++];
  }
}

/** The rows in stable sorted order. A key is read only for rows that the earlier keys leave tied. */
export function sortRowIndices(rowCount: number, keys: readonly SortKey[]): Selection {
  const order = allRows(rowCount);
  const ranks = new Float64Array(rowCount);
  const space = {
    order,
    ranks,
    spareOrder: new Uint32Array(rowCount),
    spareRanks: new Float64Array(rowCount),
  };
  let ties = [0, rowCount];
  for (const key of keys) {
    if (ties.length === 0) break;
    const getRank = createRankReader(key);
    const remaining: number[] = [];
    for (let tie = 0; tie < ties.length; tie += 2) {
      const end = ties[tie + 1];
      let start = ties[tie];
      for (let i = start; i < end; i++) ranks[i] = getRank(order[i]);
      mergeSort(space, start, end);
      for (let i = start + 1; i <= end; i++) {
        if (i < end && ranks[i] === ranks[start]) continue;
        if (i - start > 1) remaining.push(start, i);
        start = i;
      }
    }
    ties = remaining;
  }
  return order;
}
