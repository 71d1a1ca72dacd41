import { defineKernel, type KernelContext } from '../../threads/thread-pool';
import type { Examples, RowRange } from '../fitting';
import { applyLoss, equationCount, type Loss } from './losses';
import { Tile } from './tile';

/** Which Hessian an evaluation includes. */
export type Curvature = 'none' | 'sampled' | 'exact';

/** Vectors hold one equation after another, each as its slots and then its constant. */
export interface Evaluation {
  loss: number;
  gradient: Float64Array;
  hessian?: Float64Array;
}

export interface PassData extends Examples {
  centers: Float64Array;
  /** How many rows each row stands for in a sampled Hessian. */
  sample?: Uint16Array;
}

export interface PassJob extends RowRange {
  loss: Loss;
  coefficients: Float64Array;
  curvature: Curvature;
}

/** Rows this far from the decision boundary add nothing that a double could hold. */
const NEGLIGIBLE_HESSIAN = 1e-30;

/** Sums a Hessian, a tile at a time: one Gram matrix, or for softmax one for every two classes. */
class HessianSum {
  private readonly pairs: { k: number; l: number; sums: Float64Array }[] = [];
  private readonly rowWeights: Float64Array;

  constructor(
    private readonly tile: Tile,
    private readonly hessians: Float64Array[],
    private readonly weights?: Float64Array,
    private readonly sample?: Uint16Array,
  ) {
    this.rowWeights = tile.column();
    if (hessians.length === 1) this.pairs.push({ k: 0, l: 0, sums: tile.gramSums() });
    for (let k = 1; k < hessians.length; k++) {
      for (let l = 0; l < k; l++) this.pairs.push({ k, l, sums: tile.gramSums() });
    }
  }

  add(start: number, count: number, context: KernelContext): void {
    const { hessians, weights, sample, rowWeights } = this;
    for (const { k, l, sums } of this.pairs) {
      context.checkCancelled();
      const [first, second] = [hessians[k], hessians[l]];
      for (let i = 0, row = start; i < count; i++, row++) {
        const rowHessian = k === l ? first[i] : first[i] * second[i];
        const weight = (weights ? weights[row] : 1) * (sample ? sample[row] : 1);
        rowWeights[i] = rowHessian < NEGLIGIBLE_HESSIAN ? 0 : rowHessian * weight;
      }
      this.tile.addGram(rowWeights, sums);
    }
  }

  matrix(side: number): Float64Array {
    if (this.hessians.length === 1) return this.tile.gramBySlot(this.pairs[0].sums);
    const size = side * this.hessians.length;
    const hessian = new Float64Array(size * size);
    const addBlock = (block: Float64Array, k: number, l: number, sign: number): void => {
      for (let i = 0; i < side; i++) {
        const at = (k * side + i) * size + l * side;
        for (let j = 0; j < side; j++) hessian[at + j] += sign * block[i * side + j];
      }
    };
    // As p(1 - p) is the sum of p·q over the other classes, the pairs give the diagonal blocks too.
    for (const { k, l, sums } of this.pairs) {
      const block = this.tile.gramBySlot(sums);
      addBlock(block, k, k, 1);
      addBlock(block, l, l, 1);
      addBlock(block, k, l, -1);
      addBlock(block, l, k, -1);
    }
    return hessian;
  }
}

function sumRows(data: PassData, job: PassJob, context: KernelContext): Evaluation {
  const { design, targets, weights } = data;
  const side = design.width + 1;
  const tile = new Tile(design, data.centers);
  const equations = [...new Array(equationCount(job.loss)).keys()];
  const coefficients = equations.map((k) => tile.vector(job.coefficients.subarray(k * side)));
  const slopes = equations.map(() => tile.vector());
  const margins = equations.map(() => tile.column());
  const hessians = equations.map(() => tile.column());
  const sample = job.curvature === 'sampled' ? data.sample : undefined;
  const hessian =
    job.curvature === 'none' ? undefined : new HessianSum(tile, hessians, weights, sample);
  let loss = 0;
  for (let start = job.start; start < job.end;) {
    context.checkCancelled();
    const count = tile.load(start, job.end);
    for (const k of equations) tile.multiply(coefficients[k], margins[k]);
    loss += applyLoss(job.loss, {
      targets: targets.subarray(start, start + count),
      weights: weights?.subarray(start, start + count),
      margins,
      hessians,
    });
    for (const k of equations) tile.multiplyTransposed(margins[k], slopes[k]);
    hessian?.add(start, count, context);
    start += count;
  }
  const gradient = new Float64Array(job.coefficients.length);
  for (const k of equations) tile.copyBySlot(slopes[k], gradient, k * side);
  return { loss, gradient, hessian: hessian?.matrix(side) };
}

/** Sums the loss and its derivatives over a range of rows, as a Tile reads them. */
export const linearPass = defineKernel<PassData, PassJob, Evaluation>({
  name: 'linear-pass',
  prepare: (data, context) => (job) => sumRows(data, job, context),
});
