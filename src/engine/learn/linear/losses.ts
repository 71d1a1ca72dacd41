export type Loss =
  | { kind: 'squared' }
  | { kind: 'logistic' }
  | { kind: 'softmax'; classes: number }
  /** The hinge of one class against the rest, with its corner rounded over about `softness`. */
  | { kind: 'hinge'; positive: number; softness: number };

/** Consecutive rows. Arrays in lists are by equation. */
export interface Block {
  targets: Float64Array;
  weights?: Float64Array;
  /** Margins on the way in; on the way out, the weighted slope of the loss in each. */
  margins: Float64Array[];
  /** Set to the loss's second derivative, or for softmax to the probabilities. Not weighted. */
  bends: Float64Array[];
}

export function equationCount(loss: Loss): number {
  return loss.kind === 'softmax' ? loss.classes : 1;
}

function squaredLoss({ targets, weights, margins: [margins], bends }: Block): number {
  let total = 0;
  for (let i = 0; i < targets.length; i++) {
    const residual = margins[i] - targets[i];
    margins[i] = weights ? weights[i] * residual : residual;
    total += margins[i] * residual;
  }
  bends[0].fill(1);
  return total / 2;
}

/** softness · ln(1 + e^((gap - y · margin) / softness)), where y is 1 or -1. */
function softplusLoss(block: Block, positive: number, gap: number, softness: number): number {
  const { targets, weights } = block;
  const [margins] = block.margins;
  const [bends] = block.bends;
  const sharpness = 1 / softness;
  let total = 0;
  for (let i = 0; i < targets.length; i++) {
    const weight = weights ? weights[i] : 1;
    const sign = targets[i] === positive ? 1 : -1;
    const shortfall = (gap - sign * margins[i]) * sharpness;
    const small = Math.exp(-Math.abs(shortfall));
    const larger = 1 / (1 + small);
    total += weight * (Math.max(shortfall, 0) + Math.log1p(small));
    margins[i] = -sign * weight * (shortfall > 0 ? larger : small * larger);
    bends[i] = small * larger * larger * sharpness;
  }
  return total * softness;
}

function softmaxLoss({ targets, weights, margins, bends }: Block): number {
  let total = 0;
  for (let i = 0; i < targets.length; i++) {
    const weight = weights ? weights[i] : 1;
    let largest = -Infinity;
    for (const own of margins) largest = Math.max(largest, own[i]);
    let scale = 0;
    for (let k = 0; k < margins.length; k++) {
      bends[k][i] = Math.exp(margins[k][i] - largest);
      scale += bends[k][i];
    }
    total += weight * (Math.log(scale) + (largest - margins[targets[i]][i]));
    for (let k = 0; k < margins.length; k++) {
      bends[k][i] /= scale;
      margins[k][i] = weight * (bends[k][i] - Number(k === targets[i]));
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
      return softplusLoss(block, loss.positive, 1, loss.softness);
    case 'softmax':
      return softmaxLoss(block);
  }
}
