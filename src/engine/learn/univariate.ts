import { computeMoments } from '../statistics/moments';
import { chiSquaredTail, fisherTail } from './distributions';

/** Both are NaN where the test is undefined, as for a constant feature in an F test. */
export interface TestScore {
  statistic: number;
  pValue: number;
}

const UNDEFINED: TestScore = { statistic: NaN, pValue: NaN };

/** Pearson's test of independence, without continuity correction. Codes count from 0. */
export function chiSquaredTest(
  codes: Int32Array,
  levels: number,
  labels: Int32Array,
  classes: number,
): TestScore {
  const degreesOfFreedom = (levels - 1) * (classes - 1);
  if (degreesOfFreedom <= 0) return { statistic: 0, pValue: 1 };
  const observed = new Float64Array(levels * classes);
  const levelTotals = new Float64Array(levels);
  const classTotals = new Float64Array(classes);
  for (let row = 0; row < codes.length; row++) {
    observed[codes[row] * classes + labels[row]]++;
    levelTotals[codes[row]]++;
    classTotals[labels[row]]++;
  }
  const statistic = observed.reduce((sum, count, cell) => {
    const expected =
      (levelTotals[Math.floor(cell / classes)] * classTotals[cell % classes]) / codes.length;
    return sum + (count - expected) ** 2 / expected;
  }, 0);
  return { statistic, pValue: chiSquaredTail(statistic, degreesOfFreedom) };
}

export function anovaTest(values: Float64Array, labels: Int32Array, classes: number): TestScore {
  const { mean, std } = computeMoments(values);
  const degreesOfFreedom = values.length - classes;
  if (std === 0 || classes < 2 || degreesOfFreedom < 1) return UNDEFINED;
  const sums = new Float64Array(classes);
  const counts = new Float64Array(classes);
  for (let row = 0; row < values.length; row++) {
    sums[labels[row]] += (values[row] - mean) / std;
    counts[labels[row]]++;
  }
  const between = sums.reduce((total, sum, label) => total + (sum * sum) / counts[label], 0);
  const within = Math.max(0, values.length - 1 - between);
  const statistic = between / (classes - 1) / (within / degreesOfFreedom);
  return { statistic, pValue: fisherTail(statistic, classes - 1, degreesOfFreedom) };
}

/** Returns the F test of a feature's correlation with `targets`. */
export function correlationTest(targets: Float64Array): (values: Float64Array) => TestScore {
  const target = computeMoments(targets);
  const degreesOfFreedom = targets.length - 2;
  return (values) => {
    const { mean, std } = computeMoments(values);
    if (std === 0 || target.std === 0 || degreesOfFreedom < 1) return UNDEFINED;
    let products = 0;
    for (let row = 0; row < values.length; row++)
      products += (values[row] - mean) * (targets[row] - target.mean);
    const explained = Math.min(1, (products / (values.length - 1) / std / target.std) ** 2);
    const statistic = (degreesOfFreedom * explained) / (1 - explained);
    return { statistic, pValue: fisherTail(statistic, 1, degreesOfFreedom) };
  };
}

export type SelectionMode = 'numTopFeatures' | 'percentile' | 'fpr' | 'fdr' | 'fwe';

/** The positions that a mode keeps, ascending. */
export function selectByScore(
  scores: readonly TestScore[],
  mode: SelectionMode,
  threshold: number,
  ties: 'statistic' | 'position',
): number[] {
  // MLlib computes 1 - CDF, which rounds every very small p-value to 0.
  const pValues = scores.map(({ pValue }) =>
    Number.isNaN(pValue) ? 2 : ties === 'position' ? 1 - (1 - pValue) : pValue,
  );
  const stronger = (a: number, b: number): number =>
    (ties === 'statistic' && scores[b].statistic - scores[a].statistic) || 0;
  const ranked = [...scores.keys()].sort((a, b) => pValues[a] - pValues[b] || stronger(a, b));
  const count = {
    numTopFeatures: () => threshold,
    percentile: () => Math.floor(scores.length * threshold),
    fpr: () => pValues.filter((pValue) => pValue < threshold).length,
    fdr: () =>
      1 +
      ranked.findLastIndex(
        (slot, rank) => pValues[slot] <= (threshold * (rank + 1)) / scores.length,
      ),
    fwe: () => pValues.filter((pValue) => pValue < threshold / scores.length).length,
  }[mode]();
  return ranked.slice(0, count).sort((a, b) => a - b);
}
