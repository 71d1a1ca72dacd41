import { fail } from '../../problems';
import type { Design } from '../design';
import { BLOCK_ROWS, multiply } from './products';

/** In the units of the slots. */
export interface LinearEquation {
  intercept: number;
  coefficients: number[];
}

/** One equation, or one a class. */
export interface LinearState {
  equations: LinearEquation[];
}

export function marginsOf(
  { intercept, coefficients }: LinearEquation,
  design: Design,
): Float64Array {
  const { rows, width, groups, on, off } = design;
  if (coefficients.length !== width) {
    fail('bad-model', 'The model does not have one coefficient for each of its features.');
  }
  const factors = Float64Array.from([...coefficients, intercept]);
  for (const { slotOfCode } of groups) {
    for (const slot of slotOfCode) {
      if (slot < 0) continue;
      factors[width] += coefficients[slot] * off[slot];
      factors[slot] *= on[slot] - off[slot];
    }
  }
  const centers = new Float64Array(width);
  const margins = new Float64Array(rows);
  for (let start = 0; start < rows; start += BLOCK_ROWS) {
    const count = Math.min(BLOCK_ROWS, rows - start);
    multiply(design, centers, factors, start, count, margins.subarray(start));
  }
  return margins;
}

export function allMargins({ equations }: LinearState, design: Design): Float64Array[] {
  return equations.map((equation) => marginsOf(equation, design));
}
