import type { Design } from '../design';

// Products of the design with a vector, over the rows from `start`. A number counts from its
// center, a one-hot slot as 1 or 0, and the position after the last slot is the constant 1. Numbers
// go four columns at a time, which saves three in four trips to the row-long array.

/** Few enough rows for their values to stay in the cache between the two products. */
export const BLOCK_ROWS = 1024;

/** Sets `margins` to the first `count` rows times `coefficients`. */
export function multiply(
  { numbers, groups, width }: Design,
  centers: Float64Array,
  coefficients: Float64Array,
  start: number,
  count: number,
  margins: Float64Array,
): void {
  margins.fill(coefficients[width], 0, count);
  let next = 0;
  for (; next + 4 <= numbers.length; next += 4) {
    const { values: a, slot: slotA } = numbers[next];
    const { values: b, slot: slotB } = numbers[next + 1];
    const { values: c, slot: slotC } = numbers[next + 2];
    const { values: d, slot: slotD } = numbers[next + 3];
    const centerA = centers[slotA];
    const centerB = centers[slotB];
    const centerC = centers[slotC];
    const centerD = centers[slotD];
    const factorA = coefficients[slotA];
    const factorB = coefficients[slotB];
    const factorC = coefficients[slotC];
    const factorD = coefficients[slotD];
    for (let i = 0, row = start; i < count; i++, row++) {
      const first = factorA * (a[row] - centerA) + factorB * (b[row] - centerB);
      margins[i] += first + factorC * (c[row] - centerC) + factorD * (d[row] - centerD);
    }
  }
  for (; next < numbers.length; next++) {
    const { values, slot } = numbers[next];
    const center = centers[slot];
    const factor = coefficients[slot];
    for (let i = 0; i < count; i++) margins[i] += factor * (values[start + i] - center);
  }
  for (const { codes, slotOfCode } of groups) {
    for (let i = 0; i < count; i++) {
      const slot = slotOfCode[codes[start + i]];
      if (slot >= 0) margins[i] += coefficients[slot];
    }
  }
}

/** Adds to `sums` the first `count` rows, each times its entry of `factors`. */
export function multiplyTransposed(
  { numbers, groups, width }: Design,
  centers: Float64Array,
  factors: Float64Array,
  start: number,
  count: number,
  sums: Float64Array,
): void {
  let next = 0;
  for (; next + 4 <= numbers.length; next += 4) {
    const { values: a, slot: slotA } = numbers[next];
    const { values: b, slot: slotB } = numbers[next + 1];
    const { values: c, slot: slotC } = numbers[next + 2];
    const { values: d, slot: slotD } = numbers[next + 3];
    const centerA = centers[slotA];
    const centerB = centers[slotB];
    const centerC = centers[slotC];
    const centerD = centers[slotD];
    let sumA = 0;
    let sumB = 0;
    let sumC = 0;
    let sumD = 0;
    for (let i = 0, row = start; i < count; i++, row++) {
      const factor = factors[i];
      sumA += factor * (a[row] - centerA);
      sumB += factor * (b[row] - centerB);
      sumC += factor * (c[row] - centerC);
      sumD += factor * (d[row] - centerD);
    }
    sums[slotA] += sumA;
    sums[slotB] += sumB;
    sums[slotC] += sumC;
    sums[slotD] += sumD;
  }
  for (; next < numbers.length; next++) {
    const { values, slot } = numbers[next];
    const center = centers[slot];
    let total = 0;
    for (let i = 0; i < count; i++) total += factors[i] * (values[start + i] - center);
    sums[slot] += total;
  }
  for (const { codes, slotOfCode } of groups) {
    for (let i = 0; i < count; i++) {
      const slot = slotOfCode[codes[start + i]];
      if (slot >= 0) sums[slot] += factors[i];
    }
  }
  let total = 0;
  for (let i = 0; i < count; i++) total += factors[i];
  sums[width] += total;
}
