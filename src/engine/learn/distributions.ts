import betainc from '@stdlib/math-base-special-betainc';
import gammainc from '@stdlib/math-base-special-gammainc';

// Upper tails are computed directly, so tiny p-values do not round to zero as 1 - CDF does.

export function chiSquaredTail(statistic: number, degreesOfFreedom: number): number {
  return statistic === Infinity ? 0 : gammainc(statistic / 2, degreesOfFreedom / 2, true, true);
}

export function fisherTail(statistic: number, numerator: number, denominator: number): number {
  const share = denominator / (denominator + numerator * statistic);
  return betainc(share, denominator / 2, numerator / 2);
}

export function studentTwoSided(statistic: number, degreesOfFreedom: number): number {
  return fisherTail(statistic * statistic, 1, degreesOfFreedom);
}

export function normalTwoSided(statistic: number): number {
  return chiSquaredTail(statistic * statistic, 1);
}
