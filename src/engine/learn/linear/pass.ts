import { defineKernel } from '../../runtime/team';
import type { Examples, RowRange } from '../fitting';
import { Gram } from './gram';
import { applyLoss, equationCount, type Loss } from './losses';
import { BLOCK_ROWS, multiply, multiplyTransposed } from './products';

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
const NEGLIGIBLE_BEND = 1e-30;

function hessianOf(gram: Gram, data: PassData, job: PassJob, bends: Float64Array[]): Float64Array {
  const { weights } = data;
  const sample = job.curvature === 'sampled' ? data.sample : undefined;
  const weightedGram = (own: Float64Array): Float64Array => {
    for (let i = 0, row = job.start; i < own.length; i++, row++) {
      if (own[i] < NEGLIGIBLE_BEND) own[i] = 0;
      else own[i] *= (weights ? weights[row] : 1) * (sample ? sample[row] : 1);
    }
    return gram.sum(job.start, own);
  };
  if (bends.length === 1) return weightedGram(bends[0]);

  const side = data.design.width + 1;
  const size = side * bends.length;
  const hessian = new Float64Array(size * size);
  const addBlock = (block: Float64Array, k: number, l: number, sign: number): void => {
    for (let i = 0; i < side; i++) {
      const at = (k * side + i) * size + l * side;
      for (let j = 0; j < side; j++) hessian[at + j] += sign * block[i * side + j];
    }
  };
  // As p(1 - p) is the sum of p·q over the other classes, the pairs give the diagonal blocks too.
  const products = new Float64Array(job.end - job.start);
  for (let k = 1; k < bends.length; k++) {
    for (let l = 0; l < k; l++) {
      for (let i = 0; i < products.length; i++) products[i] = bends[k][i] * bends[l][i];
      const block = weightedGram(products);
      addBlock(block, k, k, 1);
      addBlock(block, l, l, 1);
      addBlock(block, k, l, -1);
      addBlock(block, l, k, -1);
    }
  }
  return hessian;
}

function equationsOf(vector: Float64Array, side: number): Float64Array[] {
  const parts = [];
  for (let at = 0; at < vector.length; at += side) parts.push(vector.subarray(at, at + side));
  return parts;
}

/** Sums the loss and its derivatives over a range of rows, in the terms of products.ts. */
export const linearPass = defineKernel<PassData, PassJob, Evaluation>({
  name: 'linear-pass',
  prepare(data, context) {
    const { design, centers, targets, weights } = data;
    const margins: Float64Array[] = [];
    let bends: Float64Array[] = [];
    let gram: Gram | undefined;

    return (job) => {
      const { start, end, curvature } = job;
      while (margins.length < equationCount(job.loss)) {
        margins.push(new Float64Array(Math.min(BLOCK_ROWS, design.rows)));
      }
      const kept = curvature === 'none' ? Math.min(BLOCK_ROWS, end - start) : end - start;
      if (bends[0]?.length !== kept) bends = margins.map(() => new Float64Array(kept));
      const gradient = new Float64Array(job.coefficients.length);
      const coefficients = equationsOf(job.coefficients, design.width + 1);
      const slopes = equationsOf(gradient, design.width + 1);
      let loss = 0;
      for (let from = start; from < end; from += BLOCK_ROWS) {
        const count = Math.min(BLOCK_ROWS, end - from);
        const at = curvature === 'none' ? 0 : from - start;
        margins.forEach((own, k) => {
          context.checkCancelled();
          multiply(design, centers, coefficients[k], from, count, own);
        });
        loss += applyLoss(job.loss, {
          targets: targets.subarray(from, from + count),
          weights: weights?.subarray(from, from + count),
          margins,
          bends: bends.map((own) => own.subarray(at, at + count)),
        });
        margins.forEach((own, k) =>
          multiplyTransposed(design, centers, own, from, count, slopes[k]),
        );
      }
      if (curvature === 'none') return { loss, gradient };
      gram ??= new Gram(design, centers, context);
      return { loss, gradient, hessian: hessianOf(gram, data, job, bends) };
    };
  },
});
