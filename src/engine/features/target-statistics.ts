import { chiSquaredTail } from '../learn/distributions';
import { inferTaskFromValues } from '../recipe/model/training-set';
import { getNumbers } from '../table/columns';
import type { NumericData } from '../table/types';
import { getLevels, type ScalarColumn } from './text-values';

const MAX_CLASSES = 10;
const SMOOTHING_RANGE = [1, 200];

/** A number to average by category: the label, or 1 for the rows of one class. */
export interface Target {
  /** Such as "mean price" or "share of Yes". */
  name: string;
  mean: number;
  /** Each row's distance from the mean; NaN without a label. */
  residuals: Float64Array;
}

/** Each row's fold, and the folds that may inform each. */
export interface EncodingFolds {
  ofRow: Int32Array;
  count: number;
  informs(source: number, fold: number): boolean;
}

/** The positions of the categories or words that a row has. */
export type RowKeys = (row: number) => ArrayLike<number>;

/** By key: the number of labelled rows, and the sum of their residuals. */
export interface Totals {
  counts: Float64Array;
  sums: Float64Array;
}

function createTarget(name: string, values: Float64Array): Target {
  let [sum, count] = [0, 0];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    sum += value;
    count++;
  }
  const mean = count > 0 ? sum / count : 0;
  return { name, mean, residuals: values.map((y) => (Number.isFinite(y) ? y - mean : NaN)) };
}

/** One target for a quantity or two classes. Else one for each of the most frequent classes. */
export function listTargets(label: ScalarColumn): Target[] {
  if (inferTaskFromValues(label) === 'regression')
    return [createTarget(`mean ${label.name}`, getNumbers(label as NumericData))];
  const { codes, values, counts } = getLevels(label);
  const ranked = [...values.keys()].sort((a, b) => counts[b] - counts[a]);
  return (values.length === 2 ? [1] : ranked.slice(0, MAX_CLASSES)).map((own) =>
    createTarget(
      `share of ${values[own]}`,
      Float64Array.from(codes, (code) => (code < 0 ? NaN : Number(code === own))),
    ),
  );
}

function createTotals(size: number): Totals {
  return { counts: new Float64Array(size), sums: new Float64Array(size) };
}

function addTotals(parts: Totals[], size: number): Totals {
  const total = createTotals(size);
  for (const { counts, sums } of parts) {
    for (let key = 0; key < size; key++) {
      total.counts[key] += counts[key];
      total.sums[key] += sums[key];
    }
  }
  return total;
}

/** The totals of all rows, and for each fold those of the rows that may inform it. */
export function sumByKey(
  getKeys: RowKeys,
  size: number,
  { residuals }: Target,
  folds: EncodingFolds,
): { all: Totals; byFold: Totals[] } {
  const own = Array.from({ length: folds.count }, () => createTotals(size));
  for (let row = 0; row < residuals.length; row++) {
    if (Number.isNaN(residuals[row])) continue;
    const { counts, sums } = own[folds.ofRow[row]];
    const keys = getKeys(row);
    for (let i = 0; i < keys.length; i++) {
      counts[keys[i]]++;
      sums[keys[i]] += residuals[row];
    }
  }
  const findSources = (fold: number): Totals[] =>
    own.filter((_, source) => folds.informs(source, fold));
  return {
    all: addTotals(own, size),
    byFold: own.map((_, fold) => addTotals(findSources(fold), size)),
  };
}

/** Each key's mean residual, as if it had `smoothing` more rows at the overall mean. */
export function shrinkMeans({ counts, sums }: Totals, smoothing: number): number[] {
  return Array.from(sums, (sum, key) => (counts[key] > 0 ? sum / (counts[key] + smoothing) : 0));
}

/**
 * The variance within categories over that between them, from a one-way analysis of variance. With
 * it the shrunken means are the best linear predictions of a random-effects model.
 */
export function estimateSmoothing({ counts, sums }: Totals, { residuals }: Target): number {
  const [least, most] = SMOOTHING_RANGE;
  let [rows, squaredCounts, levels, between] = [0, 0, 0, 0];
  counts.forEach((count, key) => {
    if (count === 0) return;
    rows += count;
    squaredCounts += count ** 2;
    levels++;
    between += sums[key] ** 2 / count;
  });
  const total = residuals.reduce((sum, residual) => sum + (residual ** 2 || 0), 0);
  const within = (total - between) / (rows - levels);
  const variance = (between - (levels - 1) * within) / (rows - squaredCounts / rows);
  return variance > 0 ? Math.min(most, Math.max(least, within / variance)) : most;
}

/** The variance of the label, or of a class's indicator. */
export function computeVariance({ residuals }: Target): number {
  const known = residuals.filter((residual) => !Number.isNaN(residual));
  return known.reduce((sum, residual) => sum + residual ** 2, 0) / known.length;
}

function sumAllRows(getKeys: RowKeys, size: number, target: Target): Totals {
  const folds = { ofRow: new Int32Array(target.residuals.length), count: 1, informs: () => false };
  return sumByKey(getKeys, size, target, folds).all;
}

/** For each key, by how many standard errors the label differs in the rows that have it. */
export function scoreKeys(getKeys: RowKeys, size: number, targets: Target[]): Float64Array {
  const scores = new Float64Array(size);
  for (const target of targets) {
    const { counts, sums } = sumAllRows(getKeys, size, target);
    const [variance, rows] = [computeVariance(target), target.residuals.length];
    counts.forEach((count, key) => {
      const error = Math.sqrt(variance * count * (1 - count / rows));
      if (error > 0) scores[key] = Math.max(scores[key], Math.abs(sums[key]) / error);
    });
  }
  return scores;
}

/** The chance that a target would differ this much between the keys if they meant nothing. */
export function testKeys(getKeys: RowKeys, size: number, target: Target): number {
  const { counts, sums } = sumAllRows(getKeys, size, target);
  const levels = counts.filter((count) => count > 0).length;
  const between = sums.reduce((total, sum, key) => total + (sum ** 2 / counts[key] || 0), 0);
  return levels > 1 && between > 0
    ? chiSquaredTail(between / computeVariance(target), levels - 1)
    : 1;
}
