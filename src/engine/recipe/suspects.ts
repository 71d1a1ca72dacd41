import { codesOf, numbersOf } from '../table/columns';
import type { SlotSource } from '../table/types';
import { lineageOf, rootsOf } from './lineage';

/** On fewer rows a perfect predictor or a column without repeats may be chance. */
export const FEWEST_TELLING_ROWS = 50;

const NEARLY_ALL = 0.999;
const ROWS_A_VALUE = 10;
const GLANCE_ROWS = 600;
const GLANCE_SLACK = 12;
const IDENTIFIER_NAME = /(^|[^a-z])(id|uuid|key)([^a-z]|$)|^(index|row|unnamed: 0)$/i;
const CAMEL_CASE_ID = /[a-z](Id|ID)$/;

/** A column's numbers, or the codes of its categories. */
export type Values = Float64Array | Int32Array;

export function valuesOf(source: SlotSource): Values {
  return source.type === 'index' ? codesOf(source) : numbersOf(source);
}

/** Whether each value of the source, or each side of one cut through it, holds a single class. */
function givesClassAway(values: Values, targets: Float64Array, classes: number): boolean {
  const totals = new Array<number>(classes).fill(0);
  const byValue = new Map<number, number[]>();
  for (let row = 0; row < values.length; row++) {
    let counts = byValue.get(values[row]);
    if (!counts) byValue.set(values[row], (counts = new Array<number>(classes).fill(0)));
    counts[targets[row]]++;
    totals[targets[row]]++;
  }
  // Against a very rare class, always naming the common one is "all but perfect" too.
  const others = values.length - Math.max(...totals);
  if (others < ROWS_A_VALUE) return false;
  const allowed = Math.min((1 - NEARLY_ALL) * values.length, others / 10);
  if (byValue.size * ROWS_A_VALUE <= values.length) {
    let right = 0;
    for (const counts of byValue.values()) right += Math.max(...counts);
    return values.length - right <= allowed;
  }
  if (classes > 2 || values instanceof Int32Array) return false;
  let wrong = totals[0];
  for (const [, [negatives, positives]] of [...byValue].sort(([a], [b]) => a - b)) {
    wrong += positives - negatives;
    if (Math.min(wrong, values.length - wrong) <= allowed) return true;
  }
  return false;
}

function givesNumberAway(values: Values, targets: Float64Array): boolean {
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

/** A cheap look at a spread of rows, which clears nearly every honest column. */
function mightGiveClassAway(values: Values, targets: Float64Array): boolean {
  const stride = Math.floor(values.length / GLANCE_ROWS);
  if (stride < 2) return true;
  const rows = Array.from({ length: GLANCE_ROWS }, (_, i) => i * stride);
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
  return distinct > GLANCE_ROWS * 0.9 ? changes <= GLANCE_SLACK : clashes <= GLANCE_SLACK;
}

/** Whether one column alone predicts the label all but perfectly. A number has no `classes`. */
export function givesAway(values: Values, targets: Float64Array, classes?: number): boolean {
  if (classes === undefined)
    return values instanceof Float64Array && givesNumberAway(values, targets);
  return mightGiveClassAway(values, targets) && givesClassAway(values, targets, classes);
}

export function isIdentifier(source: SlotSource, rows: number): boolean {
  if (source.type === 'index') return source.levels.length >= rows * 0.95;
  if (!rootsOf(lineageOf(source)).every((root) => root.type === 'integer')) return false;
  const glanced = source.rows ? { ...source, rows: source.rows.subarray(0, GLANCE_ROWS) } : source;
  const glance = numbersOf(glanced).subarray(0, GLANCE_ROWS);
  if (new Set(glance).size < glance.length) return false;
  const sorted = numbersOf(source).toSorted();
  const repeats = sorted.reduce((count, value, i) => count + Number(value === sorted[i - 1]), 0);
  if (IDENTIFIER_NAME.test(source.name) || CAMEL_CASE_ID.test(source.name))
    return repeats <= rows * 0.05;
  // Not named like one, it must count the rows: distinct values that leave few gaps.
  return repeats === 0 && sorted[rows - 1] - sorted[0] < 2 * rows;
}
