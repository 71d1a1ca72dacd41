import type { Design } from '../table/design';
import type { RowRange } from './fitting';

// What naive Bayes and k-means share: the rows' totals by class, and their distances to a point.

/** By class: the weight of its rows, and the weighted sum of each slot over them. */
export interface ClassTotals {
  weights: Float64Array;
  sums: Float64Array[];
}

/** With `centers`, it sums each slot's squared distance from its class's center instead. */
export function classTotals(
  design: Design,
  { start, end }: RowRange,
  {
    classOfRow,
    classes,
    weights,
  }: { classOfRow: Float64Array; classes: number; weights?: Float64Array },
  checkCancelled: () => void,
  centers?: number[][],
): ClassTotals {
  const totals = new Float64Array(classes);
  for (let row = start; row < end; row++) totals[classOfRow[row]] += weights ? weights[row] : 1;
  const sums = Array.from({ length: classes }, () => new Float64Array(design.width));
  for (const { slot, values } of design.numbers) {
    checkCancelled();
    const own = new Float64Array(classes);
    const middles = centers && Float64Array.from(centers, (center) => center[slot]);
    for (let row = start; row < end; row++) {
      const k = classOfRow[row] | 0;
      const term = middles ? (values[row] - middles[k]) ** 2 : values[row];
      own[k] += weights ? weights[row] * term : term;
    }
    own.forEach((total, k) => (sums[k][slot] = total));
  }
  for (const { codes, slotOfCode } of design.groups) {
    checkCancelled();
    for (let row = start; row < end; row++) {
      const slot = slotOfCode[codes[row]];
      if (slot >= 0) sums[classOfRow[row]][slot] += weights ? weights[row] : 1;
    }
    for (const slot of slotOfCode.filter((own) => own >= 0)) {
      sums.forEach((own, k) => {
        const computeTerm = (value: number): number =>
          centers ? (value - centers[k][slot]) ** 2 : value;
        own[slot] =
          own[slot] * computeTerm(design.on[slot]) +
          (totals[k] - own[slot]) * computeTerm(design.off[slot]);
      });
    }
  }
  return { weights: totals, sums };
}

/** For each code of a group, the squared distance of the group's slots from the center's. */
export function computeDistancesByCode(
  { on, off }: Design,
  slotOfCode: Int32Array,
  center: ArrayLike<number>,
  factors?: ArrayLike<number>,
): Float64Array {
  const partsAt = (values: Float64Array): Float64Array =>
    Float64Array.from(slotOfCode, (slot) =>
      slot < 0 ? 0 : (factors ? factors[slot] : 1) * (values[slot] - center[slot]) ** 2,
    );
  // A code's distance is its own slot's part when on, and the others' when off. Summing from both
  // ends, instead of subtracting from the total, keeps small parts beside huge ones.
  const byCode = partsAt(on);
  const whenOff = partsAt(off);
  for (let code = 0, before = 0; code < byCode.length; before += whenOff[code++])
    byCode[code] += before;
  for (let code = byCode.length - 1, after = 0; code >= 0; after += whenOff[code--])
    byCode[code] += after;
  return byCode;
}

/** Each row's squared distance from the center; with `factors`, each slot's part is multiplied. */
export function squaredDistances(
  design: Design,
  { start, end }: RowRange,
  center: ArrayLike<number>,
  factors?: ArrayLike<number>,
): Float64Array {
  const { numbers, groups } = design;
  const distances = new Float64Array(end - start);
  for (const { slot, values } of numbers) {
    const middle = center[slot];
    const factor = factors ? factors[slot] : 1;
    for (let i = 0; i < distances.length; i++) {
      const difference = values[start + i] - middle;
      distances[i] += factor * difference * difference;
    }
  }
  for (const { codes, slotOfCode } of groups) {
    const byCode = computeDistancesByCode(design, slotOfCode, center, factors);
    for (let i = 0; i < distances.length; i++) distances[i] += byCode[codes[start + i]];
  }
  return distances;
}
