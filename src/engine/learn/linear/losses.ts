export type Loss =
  | { kind: 'squared' }
  | { kind: 'logistic' }
  | { kind: 'softmax'; classes: number }
  /**
   * The hinge of one class against the rest, smoothed over a width of about `smoothing`. Rows more
   * than `reach` such widths from its corner are left out of the Hessian.
   */
  | { kind: 'hinge'; positive: number; smoothing: number; reach: number };

/** Consecutive rows. Arrays in lists are by equation. */
export interface Block {
  targets: Float64Array;
  weights?: Float64Array;
  /** Margins on the way in; on the way out, the weighted gradient of the loss for each. */
  margins: Float64Array[];
  /** Set to the loss's second derivative, or for softmax to the probabilities. Not weighted. */
  hessians: Float64Array[];
}

/** Beyond this, e^-x is too small to change a sum, and `Math.exp` is slow. */
const MAX_EXPONENT = 80;

export function equationCount(loss: Loss): number {
  return loss.kind === 'softmax' ? loss.classes : 1;
}

function squaredLoss({ targets, weights, margins: [margins], hessians }: Block): number {
  let total = 0;
  for (let i = 0; i < targets.length; i++) {
    const residual = margins[i] - targets[i];
    margins[i] = weights ? weights[i] * residual : residual;
    total += margins[i] * residual;
  }
  hessians[0].fill(1);
  return total / 2;
}

/** softness · ln(1 + e^((gap - y · margin) / softness)), where y is 1 or -1. */
function softplusLoss(
  block: Block,
  positive: number,
  gap: number,
  smoothing: number,
  reach = Infinity,
): number {
  const { targets, weights } = block;
  const [margins] = block.margins;
  const [hessians] = block.hessians;
  const sharpness = 1 / smoothing;
  let total = 0;
  for (let i = 0; i < targets.length; i++) {
    const weight = weights ? weights[i] : 1;
    const sign = targets[i] === positive ? 1 : -1;
    const shortfall = (gap - sign * margins[i]) * sharpness;
    const distance = Math.abs(shortfall);
    const small = distance > MAX_EXPONENT ? 0 : Math.exp(-distance);
    const larger = 1 / (1 + small);
    total += weight * (Math.max(shortfall, 0) + Math.log1p(small));
    margins[i] = -sign * weight * (shortfall > 0 ? larger : small * larger);
    hessians[i] = distance > reach ? 0 : small * larger * larger * sharpness;
  }
  return total * smoothing;
}

function softmaxLoss({ targets, weights, margins, hessians }: Block): number {
  let total = 0;
  for (let i = 0; i < targets.length; i++) {
    const weight = weights ? weights[i] : 1;
    let largest = -Infinity;
    for (const own of margins) largest = Math.max(largest, own[i]);
    let scale = 0;
    for (let k = 0; k < margins.length; k++) {
      hessians[k][i] = Math.exp(margins[k][i] - largest);
      scale += hessians[k][i];
    }
    total += weight * (Math.log(scale) + (largest - margins[targets[i]][i]));
    for (let k = 0; k < margins.length; k++) {
      hessians[k][i] /= scale;
      margins[k][i] = weight * (hessians[k][i] - Number(k === targets[i]));
    }
  }
  return total;
}

/** The weighted sum of the rows' losses. It fills in the block's derivatives. */
export function applyLoss(loss: Loss, block: Block): number {
  switch (loss.kind) {
    case 'squared':
      return squaredLoss(block);
    case 'logistic':
      return softplusLoss(block, 1, 0, 1);
    case 'hinge':
      return softplusLoss(block, loss.positive, 1, loss.smoothing, loss.reach);
    case 'softmax':
      return softmaxLoss(block);
  }
}
