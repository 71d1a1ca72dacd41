import { spearmanMatrix } from '../../statistics/spearman';
import { getCodes, getNumbers } from '../../table/columns';
import { findLineageRoots, getLineage } from '../../table/lineage';
import type { SlotSource } from '../../table/types';

/** On fewer rows a perfect predictor or a column without repeats may be chance. */
export const MIN_ROWS_FOR_ADVICE = 50;

const NEARLY_ALL = 0.999;
const MIN_ROWS_PER_VALUE = 10;
const SAMPLE_ROWS = 600;
const SAMPLE_TOLERANCE = 12;
const MAX_RANGES = 10;
const IDENTIFIER_NAME = /(^|[^a-z])(id|uuid|key)([^a-z]|$)|^(index|row|unnamed: 0)$/i;
export const TIME_NAME =
  /(^|[^a-z])(year|quarter|month|week|day|hour|minute|time|period|age|t)s?([^a-z]|$)/i;
const CAMEL_CASE_ID = /[a-z](Id|ID)$/;

/** A column's numbers, or the codes of its categories. */
export type Values = Float64Array | Int32Array;

export function readSourceValues(source: SlotSource): Values {
  return source.type === 'index' ? getCodes(source) : getNumbers(source);
}

/** Whether each value of the source, or each of a few ranges of it, holds a single class. */
function leaksClass(values: Values, targets: Float64Array, classes: number): boolean {
  const totals = new Array<number>(classes).fill(0);
  const byValue = new Map<number, number[]>();
  for (let row = 0; row < values.length; row++) {
    let counts = byValue.get(values[row]);
    if (!counts) byValue.set(values[row], (counts = new Array<number>(classes).fill(0)));
    counts[targets[row]]++;
    totals[targets[row]]++;
  }
  // Against a very rare class, always naming the common one is almost perfect too.
  const others = values.length - Math.max(...totals);
  if (others < MIN_ROWS_PER_VALUE) return false;
  const allowed = Math.min((1 - NEARLY_ALL) * values.length, others / 10);
  if (byValue.size * MIN_ROWS_PER_VALUE <= values.length) {
    let right = 0;
    for (const counts of byValue.values()) right += Math.max(...counts);
    return values.length - right <= allowed;
  }
  if (values instanceof Int32Array || classes > MAX_RANGES) return false;
  const ordered = [...byValue].sort(([a], [b]) => a - b).map(([, counts]) => counts);
  return values.length - countCorrectByRanges(ordered, classes) <= allowed;
}

/** How many rows the best ranges get right, given one range per class. Counts are by rising value. */
function countCorrectByRanges(ordered: number[][], classes: number): number {
  // right[cuts][k]: the most so far, with at most that many cuts and class k in the last range.
  const right = Array.from({ length: classes }, () => new Float64Array(classes));
  const best = new Float64Array(classes);
  for (const counts of ordered) {
    for (let cuts = classes - 1; cuts >= 0; cuts--) {
      const afterCut = cuts > 0 ? best[cuts - 1] : 0;
      for (let k = 0; k < classes; k++) {
        right[cuts][k] = Math.max(right[cuts][k], afterCut) + counts[k];
        best[cuts] = Math.max(best[cuts], right[cuts][k]);
      }
    }
  }
  return best[classes - 1];
}

function isLinear(values: Values, targets: Float64Array): boolean {
  const count = values.length;
  let [meanX, meanY, xx, xy, yy] = [0, 0, 0, 0, 0];
  for (let row = 0; row < count; row++) {
    meanX += values[row] / count;
    meanY += targets[row] / count;
  }
  for (let row = 0; row < count; row++) {
    xx += (values[row] - meanX) ** 2;
    xy += (values[row] - meanX) * (targets[row] - meanY);
    yy += (targets[row] - meanY) ** 2;
  }
  return xx > 0 && yy > 0 && (xy * xy) / (xx * yy) >= NEARLY_ALL;
}

/** Whether there are few values, and they explain almost all the variance of the label. */
function isFixedByValue(values: Values, targets: Float64Array): boolean {
  const groups = new Map<number, { count: number; mean: number }>();
  let [mean, total, within] = [0, 0, 0];
  for (const [row, target] of targets.entries()) {
    let group = groups.get(values[row]);
    if (!group) groups.set(values[row], (group = { count: 0, mean: 0 }));
    if (groups.size * MIN_ROWS_PER_VALUE > values.length) return false;
    const [fromGroup, fromAll] = [target - group.mean, target - mean];
    group.mean += fromGroup / ++group.count;
    mean += fromAll / (row + 1);
    within += fromGroup * (target - group.mean);
    total += fromAll * (target - mean);
  }
  return total > 0 && within <= (1 - NEARLY_ALL) * total;
}

/** Whether the label rises or falls with the values, as their logarithm or their square does. */
function isMonotonic(values: Values, targets: Float64Array): boolean {
  const [[, correlation]] = spearmanMatrix([Float64Array.from(values), targets], () => undefined);
  return correlation ** 2 >= NEARLY_ALL;
}

/** Evenly spaced rows, on which the slower tests rule out most columns quickly. */
function sampleEvenly(values: Values): Float64Array {
  const stride = Math.max(1, values.length / SAMPLE_ROWS);
  const length = Math.min(values.length, SAMPLE_ROWS);
  return Float64Array.from({ length }, (_, i) => values[Math.floor(i * stride)]);
}

function leaksNumber(values: Values, targets: Float64Array): boolean {
  const isOrdered = values instanceof Float64Array;
  if (isOrdered && isLinear(values, targets)) return true;
  const sample = [sampleEvenly(values), sampleEvenly(targets)] as const;
  return (isOrdered ? [isFixedByValue, isMonotonic] : [isFixedByValue]).some(
    (holds) => holds(...sample) && holds(values, targets),
  );
}

/** A quick test on a sample, which rules out most columns. */
function mightLeakClass(values: Values, targets: Float64Array): boolean {
  const stride = Math.floor(values.length / SAMPLE_ROWS);
  if (stride < 2) return true;
  const rows = Array.from({ length: SAMPLE_ROWS }, (_, i) => i * stride);
  rows.sort((a, b) => values[a] - values[b]);
  let changes = 0;
  let clashes = 0;
  let distinct = 1;
  for (let i = 1; i < rows.length; i++) {
    const isNewValue = values[rows[i]] !== values[rows[i - 1]];
    const isNewClass = targets[rows[i]] !== targets[rows[i - 1]];
    distinct += Number(isNewValue);
    changes += Number(isNewClass);
    clashes += Number(isNewClass && !isNewValue);
  }
  return distinct > SAMPLE_ROWS * 0.9 ? changes <= SAMPLE_TOLERANCE : clashes <= SAMPLE_TOLERANCE;
}

/** Whether one column alone predicts the label almost perfectly. A number has no `classes`. */
export function leaksLabel(values: Values, targets: Float64Array, classes?: number): boolean {
  if (classes === undefined) return leaksNumber(values, targets);
  return mightLeakClass(values, targets) && leaksClass(values, targets, classes);
}

export function isNamedLikeId(name: string): boolean {
  return IDENTIFIER_NAME.test(name) || CAMEL_CASE_ID.test(name);
}

export function isIdentifier(source: SlotSource, rows: number): boolean {
  if (source.type === 'index') return source.levels.length >= rows * 0.95;
  if (!findLineageRoots(getLineage(source)).every((root) => root.type === 'integer')) return false;
  const firstRows = source.rows
    ? { ...source, rows: source.rows.subarray(0, SAMPLE_ROWS) }
    : source;
  const sample = getNumbers(firstRows).subarray(0, SAMPLE_ROWS);
  if (new Set(sample).size < sample.length || sample.some((value) => value % 1 > 0)) return false;
  const sorted = getNumbers(source).toSorted();
  const repeats = sorted.reduce((count, value, i) => count + Number(value === sorted[i - 1]), 0);
  if (isNamedLikeId(source.name)) return repeats <= rows * 0.05;
  if (TIME_NAME.test(source.name)) return false;
  // Not named like one, it must count the rows: distinct values that leave few gaps.
  return repeats === 0 && sorted[rows - 1] - sorted[0] < 2 * rows;
}
