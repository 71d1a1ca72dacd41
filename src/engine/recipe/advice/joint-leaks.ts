import { solveSystem, submatrix } from '../../learn/linear/cholesky';
import { computeMoments } from '../../statistics/moments';
import { buildSymmetricMatrix, computePearson } from '../../statistics/pearson';
import { getNumbers } from '../../table/columns';
import { pickEvenRows, takeColumnRows } from '../../table/select-rows';
import type { Field, NumericData } from '../../table/types';
import { leaksLabel, MIN_ROWS_FOR_ADVICE } from './suspects';

export type NumericColumn = Field & NumericData;

const SEARCH_ROWS = 400;
const CHECK_ROWS = 5000;
const MAX_SEARCHED_COLUMNS = 300;
const MAX_COLUMNS = 6;
/** Gaps and outliers blur the search, so it lets through far more than the check does. */
const MIN_R2_TO_CHECK = 0.7;
/** Honest features seldom reach this with any weights. */
const MIN_R2 = 0.999;
/** Bookkeeping adds and multiplies with weights of 1 or -1, and may hide a small fee. */
const MIN_R2_OF_IDENTITY = 0.99;
const IDENTITY_TOLERANCE = 0.2;
/** Together the columns must leave at most this share of what the best one leaves alone. */
const MAX_RESIDUAL_SHARE = 0.25;
const PAIRS_TO_CHECK = 3;
/** On fewer rows, an honest ratio can separate two classes. */
const MIN_ROWS_FOR_RATIO = 1000;

type Scale = (value: number) => number;
const keep: Scale = (value) => value;
const log: Scale = (value) => (value > 0 ? Math.log(value) : NaN);
const exp: Scale = (value) => (Math.abs(value) < 30 ? Math.exp(value) : NaN);

/** Sums and products, each also for a label that is their logarithm. */
const SCALES: [columns: Scale, labels: Scale[]][] = [
  [keep, [keep, exp]],
  [log, [log, keep]],
];

interface Sample {
  columns: Float64Array[];
  label: Float64Array;
}

function sampleRows(columns: NumericColumn[], targets: Float64Array, limit: number): Sample {
  const rows = Uint32Array.from(pickEvenRows(targets.length, limit));
  return {
    columns: columns.map((column) => getNumbers(takeColumnRows(column, rows))),
    label: Float64Array.from(rows, (row) => targets[row]),
  };
}

/** Centres the values and scales them to length 1, with 0 in the gaps. */
function normalize(values: Float64Array): Float64Array {
  let [count, sum, squares] = [0, 0, 0];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    count++;
    sum += value;
  }
  const centred = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) squares += (centred[i] = values[i] - sum / count) ** 2;
  }
  const scale = squares > 0 && count * 2 >= values.length ? squares ** -0.5 : 0;
  for (let i = 0; i < values.length; i++) centred[i] *= scale;
  return centred;
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The pairs of normalized columns, by falling R². A difference can hide in two weak columns. */
function rankPairs(columns: Float64Array[], label: Float64Array, count: number): number[][] {
  const withLabel = columns.map((column) => dot(column, label));
  let best: { pair: number[]; r2: number }[] = [];
  for (let a = 0; a < columns.length; a++) {
    for (let b = 0; b < a; b++) {
      const r = dot(columns[a], columns[b]);
      const r2 = withLabel[a] ** 2 + (withLabel[b] - r * withLabel[a]) ** 2 / (1 - r * r);
      if (r * r > 1 - 1e-10 || (best.length === count && r2 <= best[count - 1].r2)) continue;
      best = [...best, { pair: [a, b], r2 }].sort((x, y) => y.r2 - x.r2).slice(0, count);
    }
  }
  return best.map(({ pair }) => pair);
}

/** Forward selection from the best pair. It returns no columns if they fit badly. */
function selectColumns(normalized: Float64Array[], label: Float64Array): number[] {
  const [chosen] = rankPairs(normalized, label, 1);
  if (!chosen) return [];
  const [residual, ...columns] = [label, ...normalized].map((values) => values.slice());
  for (let step = 0; step < MAX_COLUMNS; step++) {
    if (step >= chosen.length) {
      const gains = columns.map((column) => {
        const squares = dot(column, column);
        return squares > 1e-10 ? dot(column, residual) ** 2 / squares : 0;
      });
      if (Math.max(...gains) <= 1e-12) break;
      chosen.push(gains.indexOf(Math.max(...gains)));
    }
    const taken = columns[chosen[step]].slice();
    const squares = dot(taken, taken) || 1;
    for (const values of [residual, ...columns]) {
      const weight = dot(values, taken) / squares;
      for (let i = 0; i < values.length; i++) values[i] -= weight * taken[i];
    }
  }
  return dot(residual, residual) <= 1 - MIN_R2_TO_CHECK ? chosen : [];
}

function listSubsets(size: number): number[][] {
  const members = Array.from({ length: size }, (_, i) => i);
  return Array.from({ length: 2 ** size }, (_, mask) => members.filter((i) => (mask >> i) & 1))
    .filter((subset) => subset.length > 1)
    .sort((a, b) => a.length - b.length);
}

/** The smallest set of these columns whose linear fit all but reproduces the label. */
function findSmallestFit({ columns, label }: Sample): number[] | undefined {
  const all = [...columns, label];
  const isComplete = label.map((_, row) =>
    Number(all.every((values) => Number.isFinite(values[row]))),
  );
  const complete = all.map((values) => values.filter((_, row) => isComplete[row] === 1));
  if (complete[0].length < Math.max(MIN_ROWS_FOR_ADVICE, label.length / 4)) return undefined;
  const correlations = buildSymmetricMatrix(all.length, (a, b) =>
    computePearson(complete[a], complete[b]),
  );
  const matrix = Float64Array.from(correlations.flat());
  const spreads = complete.map((values) => computeMoments(values).std);
  return listSubsets(columns.length).find((subset) => {
    const withLabel = Float64Array.from(subset, (i) => correlations[columns.length][i]);
    const weights = solveSystem(submatrix(matrix, subset), withLabel.slice(), {
      checkCancelled: () => undefined,
    });
    const r2 = dot(weights, withLabel);
    const alone = Math.max(...withLabel.map((r) => r * r));
    const isUnit = (weight: number, i: number): boolean =>
      Math.abs(Math.abs((weight * spreads[columns.length]) / spreads[subset[i]]) - 1) <=
      IDENTITY_TOLERANCE;
    const needed = weights.every(isUnit) ? MIN_R2_OF_IDENTITY : MIN_R2;
    return r2 >= needed && 1 - r2 <= MAX_RESIDUAL_SHARE * (1 - alone);
  });
}

function findNumberLeak(columns: NumericColumn[], targets: Float64Array): number[] | undefined {
  const searched = sampleRows(columns, targets, SEARCH_ROWS);
  for (const [scale, labelScales] of SCALES) {
    const normalized = searched.columns.map((values) => normalize(values.map(scale)));
    for (const labelScale of labelScales) {
      const label = normalize(searched.label.map(labelScale));
      const chosen = dot(label, label) > 0 ? selectColumns(normalized, label) : [];
      if (chosen.length === 0) continue;
      const checked = sampleRows(
        chosen.map((i) => columns[i]),
        targets,
        CHECK_ROWS,
      );
      const found = findSmallestFit({
        columns: checked.columns.map((values) => values.map(scale)),
        label: checked.label.map(labelScale),
      });
      const strength = (i: number): number => Math.abs(dot(normalized[i], label));
      if (found) return found.map((i) => chosen[i]).sort((a, b) => strength(b) - strength(a));
    }
  }
  return undefined;
}

/** Two columns whose difference or ratio decides the class, as "delivered after promised" does. */
function findClassLeak(columns: NumericColumn[], targets: Float64Array): number[] | undefined {
  const searched = sampleRows(columns, targets, SEARCH_ROWS);
  const pairs = rankPairs(
    searched.columns.map(normalize),
    normalize(searched.label),
    PAIRS_TO_CHECK,
  );
  return pairs.find((pair) => {
    const checked = sampleRows(
      pair.map((i) => columns[i]),
      targets,
      CHECK_ROWS,
    );
    const [a, b] = checked.columns;
    const combined = [a.map((value, row) => value - b[row])];
    if (a.length >= MIN_ROWS_FOR_RATIO) combined.push(a.map((value, row) => value / b[row]));
    return combined.some((values) => {
      const isKnown = (_: number, row: number): boolean => Number.isFinite(values[row]);
      const known = values.filter(isKnown);
      return (
        known.length * 2 >= values.length && leaksLabel(known, checked.label.filter(isKnown), 2)
      );
    });
  });
}

/**
 * A few columns that together all but reproduce the label, the likeliest culprit first. Give it no
 * column that does so alone. A number has no `classes`.
 */
export function findJointLeak<T extends NumericColumn>(
  columns: T[],
  targets: Float64Array,
  classes?: number,
): T[] | undefined {
  if (columns.length < 2 || targets.length < MIN_ROWS_FOR_ADVICE || (classes ?? 2) !== 2)
    return undefined;
  const searched = columns.slice(0, MAX_SEARCHED_COLUMNS);
  const found = (classes === undefined ? findNumberLeak : findClassLeak)(searched, targets);
  return found?.map((i) => searched[i]);
}
