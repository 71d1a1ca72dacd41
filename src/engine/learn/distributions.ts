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

/** The half-width of a 95% interval in standard errors: Student's, or else the normal one. */
export function findCriticalValue(degreesOfFreedom?: number): number {
  let [low, high] = [1, 16];
  while (high - low > 1e-10) {
    const middle = (low + high) / 2;
    const tail =
      degreesOfFreedom === undefined
        ? normalTwoSided(middle)
        : studentTwoSided(middle, degreesOfFreedom);
    if (tail > 0.05) low = middle;
    else high = middle;
  }
  return high;
}
