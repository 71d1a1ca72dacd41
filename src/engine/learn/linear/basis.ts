import type { Design } from '../../table/design';
import type { Moments } from '../moments';
import type { LinearEquation } from './equation';

/**
 * The solvers see standardised slots, centred where there is an intercept. The rows are never
 * rewritten: a standardised slot is `scale * raw + shift`, raw being what a Tile reads, so only
 * coefficients and sums are converted. A constant slot has scale 0, and its coefficient stays 0.
 */
export class Basis {
  /** The length of one equation: its slots, and then its constant. */
  readonly side: number;
  readonly stds: Float64Array;
  readonly centers: Float64Array;
  readonly scales: Float64Array;
  readonly shifts: Float64Array;
  /** The mean that centring subtracts from each standardised slot. */
  readonly removed: Float64Array;

  /** `correction` multiplies each variance. */
  constructor(design: Design, { slots }: Moments, correction: number, fitIntercept: boolean) {
    const { width, on, off } = design;
    this.side = width + 1;
    this.stds = new Float64Array(width);
    this.centers = new Float64Array(width);
    this.removed = new Float64Array(width);
    this.scales = new Float64Array(this.side);
    this.shifts = new Float64Array(this.side);
    this.scales[width] = Number(fitIntercept);
    const isNumber = new Set(design.numbers.map(({ slot }) => slot));
    slots.forEach(({ mean, variance }, slot) => {
      const std = (this.stds[slot] = Math.sqrt(variance * correction));
      if (isNumber.has(slot)) this.centers[slot] = mean;
      if (std === 0) return;
      const origin = fitIntercept ? mean : 0;
      this.removed[slot] = origin / std;
      this.scales[slot] = (isNumber.has(slot) ? 1 : on[slot] - off[slot]) / std;
      this.shifts[slot] = ((isNumber.has(slot) ? mean : off[slot]) - origin) / std;
    });
  }

  /** The positions within an equation that a solver can move. */
  freePositions(): number[] {
    return [...this.scales.keys()].filter((position) => this.scales[position] !== 0);
  }

  rawCoefficients(point: Float64Array): Float64Array {
    const { side, scales, shifts } = this;
    const raw = new Float64Array(point.length);
    for (let first = 0; first < point.length; first += side) {
      let constant = 0;
      for (let j = 0; j < side; j++) {
        raw[first + j] = scales[j] * point[first + j];
        constant += shifts[j] * point[first + j];
      }
      raw[first + side - 1] += constant;
    }
    return raw;
  }

  /** Converts in place a gradient, or each row of a matrix, and multiplies it by `factor`. */
  standardiseSums(sums: Float64Array, factor: number): void {
    const { side, scales, shifts } = this;
    for (let first = 0; first < sums.length; first += side) {
      const constant = sums[first + side - 1];
      for (let j = 0; j < side; j++) {
        sums[first + j] = factor * (scales[j] * sums[first + j] + shifts[j] * constant);
      }
    }
  }

  standardiseHessian(hessian: Float64Array, size: number, factor: number): void {
    this.standardiseSums(hessian, factor);
    for (let i = 1; i < size; i++) {
      for (let j = 0; j < i; j++) {
        const below = hessian[i * size + j];
        hessian[i * size + j] = hessian[j * size + i];
        hessian[j * size + i] = below;
      }
    }
    this.standardiseSums(hessian, 1);
  }

  equations(point: Float64Array): LinearEquation[] {
    const { side, stds, removed } = this;
    const equations = [];
    for (let first = 0; first < point.length; first += side) {
      let intercept = point[first + side - 1];
      const coefficients = [];
      for (let slot = 0; slot < stds.length; slot++) {
        intercept -= point[first + slot] * removed[slot];
        coefficients.push(stds[slot] === 0 ? 0 : point[first + slot] / stds[slot]);
      }
      equations.push({ intercept, coefficients });
    }
    return equations;
  }
}
