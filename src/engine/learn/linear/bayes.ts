import type { Design } from '../../table/design';
import type { KernelContext } from '../../threads/thread-pool';
import { classTotals, squaredDistances, type ClassTotals } from '../centers';
import type { Examples } from '../fitting';
import type { Moments } from '../moments';
import { softmax } from '../probabilities';
import { addScaled, sum } from '../vectors';
import { computeMargins, type LinearEquation } from './equation';

export type BayesType = 'multinomial' | 'complement' | 'bernoulli' | 'gaussian';

/** Stands in for a probability of zero, whose logarithm JSON cannot hold. */
const MIN_PROBABILITY = 1e-300;
/** Each variance gains this share of the largest one, so that none is zero. */
const VARIANCE_FLOOR = 1e-9;

/** MLlib's `pi`, `theta` and `sigma`, by class and then by slot. */
export interface BayesState {
  modelType: BayesType;
  /** The logarithms of the priors. */
  pi: number[];
  /** Means for the Gaussian kind; else logarithms of probabilities, negated for the complement. */
  theta: number[][];
  /** The Gaussian kind's variances. */
  sigma?: number[][];
}

export interface BayesSettings {
  modelType: BayesType;
  smoothing: number;
  classes: number;
}

function logShare(part: number, whole: number): number {
  return Math.log(Math.max(whole > 0 ? part / whole : 0, MIN_PROBABILITY));
}

function fitCountTheta(
  { weights, sums }: ClassTotals,
  { modelType, smoothing }: BayesSettings,
): number[][] {
  const overall = sums.reduce((all, own) => addScaled(all, own), new Float64Array(sums[0].length));
  const isComplement = modelType === 'complement';
  return sums.map((own, k) => {
    const counts = isComplement ? addScaled(overall.slice(), own, -1) : own;
    const whole =
      modelType === 'bernoulli'
        ? weights[k] + 2 * smoothing
        : sum(counts) + counts.length * smoothing;
    return Array.from(
      counts,
      (count) => (isComplement ? -1 : 1) * logShare(count + smoothing, whole),
    );
  });
}

export function fitBayes(
  { design, targets, weights }: Examples,
  moments: Moments,
  settings: BayesSettings,
  { checkCancelled }: KernelContext,
): BayesState {
  const { modelType, classes } = settings;
  const totalsAbout = (centers?: number[][]): ClassTotals =>
    classTotals(
      design,
      { start: 0, end: design.rows },
      { classOfRow: targets, classes, weights },
      checkCancelled,
      centers,
    );
  const totals = totalsAbout();
  const smoothing = modelType === 'gaussian' ? 0 : settings.smoothing;
  const pi = Array.from(totals.weights, (weight) =>
    logShare(weight + smoothing, moments.totalWeight + classes * smoothing),
  );
  if (modelType !== 'gaussian') return { modelType, pi, theta: fitCountTheta(totals, settings) };

  const computeMeans = ({ sums }: ClassTotals, added: number): number[][] =>
    sums.map((own, k) => Array.from(own, (total) => total / (totals.weights[k] || 1) + added));
  const largest = moments.slots.reduce((max, { variance }) => Math.max(max, variance), 0);
  const theta = computeMeans(totals, 0);
  return {
    modelType,
    pi,
    theta,
    sigma: computeMeans(totalsAbout(theta), VARIANCE_FLOOR * (largest || 1)),
  };
}

/** Except for the Gaussian kind, a class's log-likelihood is linear in the slots. */
export function getBayesEquation({ modelType, pi, theta }: BayesState, k: number): LinearEquation {
  if (modelType !== 'bernoulli') {
    return { intercept: modelType === 'complement' ? 0 : pi[k], coefficients: theta[k] };
  }
  const whenOff = theta[k].map((logOn) => logShare(-Math.expm1(logOn), 1));
  return {
    intercept: pi[k] + sum(whenOff),
    coefficients: theta[k].map((logOn, slot) => logOn - whenOff[slot]),
  };
}

export function bayesProbabilities(state: BayesState, design: Design): Float64Array[] {
  const { pi, theta, sigma } = state;
  const scores = pi.map((prior, k) => {
    if (!sigma) return computeMargins(getBayesEquation(state, k), design);
    const precisions = sigma[k].map((variance) => 1 / variance);
    const constant = prior - sum(sigma[k].map(Math.log)) / 2;
    const distances = squaredDistances(
      design,
      { start: 0, end: design.rows },
      theta[k],
      precisions,
    );
    return distances.map((distance) => constant - distance / 2);
  });
  return softmax(scores);
}
