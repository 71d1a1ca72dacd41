import { fail } from '../../../shared/problems';
import type { Design } from '../../table/design';
import { Tile } from './tile';

/** In the units of the slots. */
export interface LinearEquation {
  intercept: number;
  coefficients: number[];
}

/** One equation, or one per class. */
export interface LinearState {
  equations: LinearEquation[];
}

export function computeMargins(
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
  const tile = new Tile(design, new Float64Array(width));
  const vector = tile.vector(factors);
  const part = tile.column();
  const margins = new Float64Array(rows);
  for (let start = 0; start < rows;) {
    const count = tile.load(start, rows);
    tile.multiply(vector, part);
    margins.set(part.subarray(0, count), start);
    start += count;
  }
  return margins;
}

export function computeAllMargins({ equations }: LinearState, design: Design): Float64Array[] {
  return equations.map((equation) => computeMargins(equation, design));
}
