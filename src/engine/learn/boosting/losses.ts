import { computeMoments } from '../../statistics/moments';
import type { Examples, RowRange } from '../fitting';
import { weightByCode } from '../moments';
import { softplus } from '../probabilities';
import { sum } from '../vectors';
import type { Link } from './ensemble';

/** LightGBM's damping of Poisson steps, whose hessian vanishes where counts are small. */
const POISSON_DAMPING = Math.exp(0.7);
/** Stands in for the share of a class that no training row has. */
const MIN_SHARE = 1e-6;

/** The absolute error is the quantile loss at 0.5, and Poisson is Tweedie with a power of 1. */
export type Loss =
  | { kind: 'logistic' | 'squared' }
  | { kind: 'softmax'; classes: number }
  | { kind: 'quantile'; quantile: number }
  | { kind: 'tweedie'; power: number };

export interface Scored extends Omit<Examples, 'design'> {
  /** One array, or for softmax one for each class. */
  margins: Float64Array[];
}

const LINKS: Record<Loss['kind'], Link> = {
  logistic: 'logit',
  softmax: 'softmax',
  squared: 'identity',
  quantile: 'identity',
  tweedie: 'log',
};

export const getLink = (loss: Loss): Link => LINKS[loss.kind];

/** The smallest value with at least this share of the weight at or below it. It reorders `values`. */
export function findQuantile(values: Float64Array, share: number, weights?: Float64Array): number {
  let wanted = share * (weights ? sum(weights) : values.length);
  let [low, high] = [0, values.length];
  const swap = (array: Float64Array, a: number, b: number): void => {
    const kept = array[a];
    array[a] = array[b];
    array[b] = kept;
  };
  for (;;) {
    const pivot = values[(low + high) >> 1];
    let [less, more, below, equal] = [low, high, 0, 0];
    for (let i = low; i < more;) {
      const value = values[i];
      const weight = weights ? weights[i] : 1;
      const other = value < pivot ? less++ : value > pivot ? --more : i;
      swap(values, i, other);
      if (weights) swap(weights, i, other);
      if (value > pivot) continue;
      if (value < pivot) below += weight;
      else equal += weight;
      i++;
    }
    if (wanted <= below && less > low) high = less;
    else if (wanted <= below + equal || more === high) return pivot;
    else [low, wanted] = [more, wanted - below - equal];
  }
}

/** The constant margins with the least loss. */
export function fitIntercepts(
  loss: Loss,
  { targets, weights }: Omit<Examples, 'design'>,
): number[] {
  if (loss.kind === 'quantile')
    return [findQuantile(targets.slice(), loss.quantile, weights?.slice())];
  if (loss.kind === 'squared') return [computeMoments(targets, weights).mean];
  if (loss.kind === 'tweedie')
    return [Math.log(computeMoments(targets, weights).mean || Number.EPSILON)];
  const totals = weightByCode(targets, loss.kind === 'softmax' ? loss.classes : 2, weights);
  const logs = Array.from(totals, (own) => Math.log(Math.max(own / sum(totals), MIN_SHARE)));
  return loss.kind === 'softmax' ? logs : [logs[1] - logs[0]];
}

function fillSoftmaxPairs(
  { margins, targets, weights }: Scored,
  pairs: Float64Array[],
  { start, end }: RowRange,
): void {
  const classes = margins.length;
  const odds = new Float64Array(classes);
  // Every class takes a step at once, and one of them is redundant.
  const damping = classes / (classes - 1);
  for (let row = start; row < end; row++) {
    let largest = -Infinity;
    for (let k = 0; k < classes; k++) largest = Math.max(largest, margins[k][row]);
    let total = 0;
    for (let k = 0; k < classes; k++) total += odds[k] = Math.exp(margins[k][row] - largest);
    const weight = weights ? weights[row] : 1;
    for (let k = 0; k < classes; k++) {
      const share = odds[k] / total;
      pairs[k][2 * row] = weight * damping * share * (1 - share);
      pairs[k][2 * row + 1] = weight * (+(targets[row] === k) - share);
    }
  }
}

/** Sets each row's pair for each margin: its hessian, and its residual (the negative gradient). */
export function fillPairs(loss: Loss, rows: Scored, pairs: Float64Array[], range: RowRange): void {
  if (loss.kind === 'softmax') return fillSoftmaxPairs(rows, pairs, range);
  const { targets, weights } = rows;
  const { start, end } = range;
  const margins = rows.margins[0];
  const own = pairs[0];
  if (loss.kind === 'logistic') {
    for (let row = start; row < end; row++) {
      const share = 1 / (1 + Math.exp(-margins[row]));
      own[2 * row] = share * (1 - share);
      own[2 * row + 1] = targets[row] - share;
    }
  } else if (loss.kind === 'quantile') {
    for (let row = start; row < end; row++) {
      const error = targets[row] - margins[row];
      own[2 * row] = 1;
      own[2 * row + 1] = error === 0 ? 0 : loss.quantile - +(error < 0);
    }
  } else if (loss.kind === 'tweedie') {
    const { power } = loss;
    for (let row = start; row < end; row++) {
      const mean = Math.exp(margins[row]);
      const scale = power === 1 ? 1 : Math.exp((1 - power) * margins[row]);
      own[2 * row] =
        power === 1
          ? mean * POISSON_DAMPING
          : scale * ((power - 1) * targets[row] + (2 - power) * mean);
      own[2 * row + 1] = scale * (targets[row] - mean);
    }
  } else {
    for (let row = start; row < end; row++) {
      own[2 * row] = 1;
      own[2 * row + 1] = targets[row] - margins[row];
    }
  }
  if (weights) for (let at = 2 * start; at < 2 * end; at++) own[at] *= weights[at >> 1];
}

function computeDeviance(power: number, actual: number, margin: number): number {
  const mean = Math.exp(margin);
  if (power === 1) return 2 * (mean - actual + (actual && actual * (Math.log(actual) - margin)));
  const [a, b] = [1 - power, 2 - power];
  return 2 * (actual ** b / (a * b) + Math.exp(a * margin) * (mean / b - actual / a));
}

function computeRowLoss(loss: Loss, { margins, targets }: Scored, row: number): number {
  const actual = targets[row];
  const margin = margins[0][row];
  switch (loss.kind) {
    case 'squared':
      return (actual - margin) * (actual - margin);
    case 'logistic':
      return softplus(actual ? -margin : margin);
    case 'quantile':
      return (actual - margin) * (loss.quantile - +(actual < margin));
    case 'tweedie':
      return computeDeviance(loss.power, actual, margin);
    case 'softmax': {
      let largest = margin;
      for (const own of margins) largest = Math.max(largest, own[row]);
      let total = 0;
      for (const own of margins) total += Math.exp(own[row] - largest);
      return largest + Math.log(total) - margins[actual][row];
    }
  }
}

/** The weighted mean loss over all rows of all parts. */
export function computeLoss(loss: Loss, parts: Scored[]): number {
  let total = 0;
  let totalWeight = 0;
  for (const part of parts) {
    const { targets, weights } = part;
    for (let row = 0; row < targets.length; row++) {
      const weight = weights ? weights[row] : 1;
      total += weight * computeRowLoss(loss, part, row);
      totalWeight += weight;
    }
  }
  return total / (totalWeight || 1);
}
