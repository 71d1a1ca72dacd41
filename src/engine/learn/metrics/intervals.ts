import { findCriticalValue } from '../distributions';
import { sum } from '../vectors';
import { confusionMetrics, type Confusion, type ConfusionMetrics } from './confusion';
import { computeCellTerms } from './error-terms';

/** At 95%. */
export type Interval = [low: number, high: number];
export type RateIntervals = Record<keyof ConfusionMetrics, Interval | null>;

const Z = findCriticalValue();

/**
 * Wilson's interval for a metric between 0 and 1, at the number of trials that would give a
 * proportion this variance. At 0 and 1 the variance says nothing, and `rows` is taken instead.
 */
export function computeWilsonInterval(share: number, variance: number, rows: number): Interval {
  const spread = share * (1 - share);
  const pull = Z * Z * (spread > 1e-14 ? variance / spread : 1 / rows);
  const center = (share + pull / 2) / (1 + pull);
  const half = Math.sqrt(pull * Math.max(0, spread) + (pull * pull) / 4) / (1 + pull);
  return [Math.max(0, Math.min(share, center - half)), Math.min(1, Math.max(share, center + half))];
}

/** Student's interval. Null below two rows, and where it overflows. */
export function computeStudentInterval(
  value: number,
  variance: number,
  rows: number,
): Interval | null {
  if (rows < 2 || !Number.isFinite(variance)) return null;
  const half = findCriticalValue(rows - 1) * Math.sqrt(variance);
  return [value - half, value + half];
}

/** How many rows a metric rests on. With two classes that is often far fewer than all. */
export function countDecidingRows(name: string, confusion: Confusion): number {
  const supports = confusion.map(sum);
  const rows = sum(supports);
  if (confusion[0].length !== 2 || name === 'accuracy' || name === 'logLoss') return rows;
  if (name === 'precision') return sum(confusion.map((cells) => cells[1]));
  if (name === 'specificity') return rows - supports[1];
  if (name === 'f1') return supports[1] + sum(confusion.map((cells) => cells[1])) - confusion[1][1];
  return name === 'areaUnderROC' ? Math.min(supports[1], rows - supports[1]) : supports[1];
}

export function computeRateIntervals(confusion: Confusion): RateIntervals {
  const entries = Object.entries(confusionMetrics(confusion)).map(([name, rate]) => {
    const terms = computeCellTerms(name as keyof ConfusionMetrics, confusion);
    if (rate === null || !terms) return [name, null];
    const squares = confusion.flatMap((cells, i) => cells.map((n, j) => n * terms[i][j] ** 2));
    return [name, computeWilsonInterval(rate, sum(squares), countDecidingRows(name, confusion))];
  });
  return Object.fromEntries(entries) as RateIntervals;
}
