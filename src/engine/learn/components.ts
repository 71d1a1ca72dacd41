import { getSlotValues, type Design } from '../table/design';
import { computeSlotMoments } from './moments';

export interface Components {
  /** One unit vector over the slots per component, in order of decreasing variance. */
  loadings: number[][];
  explainedVariance: number[];
}

const BLOCK_ROWS = 2048;

function dot(a: Float64Array, b: Float64Array, length: number): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += a[i] * b[i];
  return sum;
}

function sliceRows(design: Design, start: number, end: number): Design {
  return {
    ...design,
    rows: end - start,
    numbers: design.numbers.map((feature) => ({
      ...feature,
      values: feature.values.subarray(start, end),
    })),
    groups: design.groups.map((group) => ({ ...group, codes: group.codes.subarray(start, end) })),
  };
}

/** Sums of centred products. Only a block of rows is expanded at a time. */
function computeScatterMatrix(design: Design, checkCancelled: () => void): number[][] {
  const means = computeSlotMoments(design).map(({ mean }) => mean);
  const scatter = means.map(() => means.map(() => 0));
  for (let start = 0; start < design.rows; start += BLOCK_ROWS) {
    const block = sliceRows(design, start, Math.min(design.rows, start + BLOCK_ROWS));
    const centred = means.map((mean, slot) =>
      getSlotValues(block, slot).map((value) => value - mean),
    );
    for (let a = 0; a < design.width; a++) {
      checkCancelled();
      for (let b = 0; b <= a; b++)
        scatter[b][a] = scatter[a][b] += dot(centred[a], centred[b], block.rows);
    }
  }
  return scatter;
}

/** A component's sign is arbitrary, so its largest loading is made positive. */
export function orientLoading(loading: number[]): number[] {
  const largest = loading.reduce(
    (best, value) => (Math.abs(value) > Math.abs(best) + 1e-12 ? value : best),
    0,
  );
  return largest < 0 ? loading.map((value) => 0 - value) : loading;
}

export async function principalComponents(
  design: Design,
  count: number,
  checkCancelled: () => void,
): Promise<Components> {
  const { EigenvalueDecomposition } = await import('ml-matrix');
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    computeScatterMatrix(design, checkCancelled),
    { assumeSymmetric: true },
  );
  const variances = realEigenvalues.map((value) => Math.max(0, value));
  const total = variances.reduce((sum, value) => sum + value, 0);
  const chosen = [...variances.keys()].sort((a, b) => variances[b] - variances[a]).slice(0, count);
  return {
    loadings: chosen.map((column) => orientLoading(eigenvectorMatrix.getColumn(column))),
    explainedVariance: chosen.map((column) => (total > 0 ? variances[column] / total : 0)),
  };
}

/** Writes each row's product with `loading` into `scores`. As in MLlib, rows are not centred. */
export function project(design: Design, loading: readonly number[], scores: Float64Array): void {
  for (const { slot, values } of design.numbers) {
    for (let row = 0; row < scores.length; row++) scores[row] += loading[slot] * values[row];
  }
  for (const { codes, slotOfCode } of design.groups) {
    const allOff = slotOfCode.reduce(
      (sum, slot) => (slot < 0 ? sum : sum + loading[slot] * design.off[slot]),
      0,
    );
    const byCode = Float64Array.from(slotOfCode, (slot) =>
      slot < 0 ? allOff : allOff + loading[slot] * (design.on[slot] - design.off[slot]),
    );
    for (let row = 0; row < scores.length; row++) scores[row] += byCode[codes[row]];
  }
}
