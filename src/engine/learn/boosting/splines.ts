import { computeMoments } from '../../statistics/moments';
import { allocateShared } from '../../table/buffers';
import { getSlotValues, type Design, type NumberFeature } from '../../table/design';
import { pickEvenRows } from '../../table/select-rows';
import type { Examples, FitContext } from '../fitting';
import type { LinearEquation } from '../linear/equation';
import { fitLeastSquares } from '../linear/least-squares';
import { fitLogistic } from '../linear/logistic';
import { computeDesignMoments, computeSlotMoments } from '../moments';
import { sum } from '../vectors';
import { sortSample } from './bins';
import { computeStart, type Ramp, type Start } from './ensemble';
import { computeLoss, fitIntercepts, type Loss } from './losses';

/** A start needs no more rows than this; the trees see all of them. */
const MAX_ROWS = 30_000;
const MAX_SEGMENTS = 5;
/** The segments of all numbers together, for all classes. */
const SEGMENT_BUDGET = 300;
/** A spline goes on for this share of its range beyond the training values, and then stays level. */
const OVERHANG = 0.25;
/** Where one value has this share of the rows, as in word counts, the others are like a rare category. */
const SPARSE_SHARE = 0.9;
/** Zero has no logarithm, so smaller labels are raised to this share of the mean. */
const LOG_FLOOR = 0.1;
/** A fit that is only compared or blended needs few digits, and a large Hessian would be slow. */
const QUICK_SOLVER = { maxIter: 100, tol: 1e-4, maxNewtonCoefficients: 500 };

/** A ridge fit of any of the losses; `regParam` is as in MLlib. */
export async function fitRidge(
  examples: Examples,
  loss: Loss,
  penalty: { regParam: number; standardization: boolean },
  context: FitContext,
): Promise<LinearEquation[]> {
  const data = {
    ...examples,
    moments: await computeDesignMoments(examples.design, examples.weights, context),
  };
  const settings = { ...QUICK_SOLVER, ...penalty, elasticNetParam: 0, fitIntercept: true };
  const silent = { ...context, report: () => undefined };
  if (loss.kind !== 'logistic' && loss.kind !== 'softmax')
    return (await fitLeastSquares(data, settings, silent, false)).equations;
  const isMultinomial = loss.kind === 'softmax';
  const classes = isMultinomial ? loss.classes : 2;
  return (await fitLogistic(data, { ...settings, classes, isMultinomial }, silent, false))
    .equations;
}

function sampleExamples(examples: Examples): Examples {
  const { design, targets, weights } = examples;
  if (design.rows <= MAX_ROWS) return examples;
  const rows = pickEvenRows(design.rows, MAX_ROWS);
  const pick = <T extends Float64Array | Int32Array>(values: T, picked: T): T => {
    for (let i = 0; i < rows.length; i++) picked[i] = values[rows[i]];
    return picked;
  };
  const pickNumbers = (values: Float64Array): Float64Array =>
    pick(values, allocateShared(Float64Array, MAX_ROWS));
  const numbers = design.numbers.map((own) => ({ ...own, values: pickNumbers(own.values) }));
  const groups = design.groups.map((group) => ({
    ...group,
    codes: pick(group.codes, allocateShared(Int32Array, MAX_ROWS)),
  }));
  return {
    design: { ...design, rows: MAX_ROWS, numbers, groups },
    targets: pickNumbers(targets),
    weights: weights && pickNumbers(weights),
  };
}

/**
 * One ramp over the whole range, and one for each quantile segment. Their slopes scale them, so
 * that one penalty suits all.
 */
function planRamps({ slot, values, isTargetEncoded }: NumberFeature, segments: number): Ramp[] {
  const sorted = sortSample(values);
  const at = (share: number): number => sorted[Math.round(share * (sorted.length - 1))];
  const range = at(1) - at(0);
  const std = Math.sqrt(computeMoments(values).variance);
  if (!(range > 0 && std > 0 && Number.isFinite(std))) return [];
  const isSparse = at(0) === at(SPARSE_SHARE);
  const [low, high] = [at(0) - OVERHANG * range, at(1) + OVERHANG * range];
  const whole = { slot, low, high, slope: 1 / (isSparse ? range : 2 * std) };
  const knots = [...new Set(Array.from({ length: segments + 1 }, (_, i) => at(i / segments)))];
  if (isTargetEncoded || knots.length < 3) return [whole];
  const parts = knots
    .slice(1)
    .map((end, i) => ({ slot, low: knots[i], high: end, slope: 1 / (end - knots[i]) }));
  return [whole, ...parts.filter(({ slope }) => Number.isFinite(slope))];
}

/** The ramps as numbers, and after them the one-hot slots. `levels` are those slots in the design. */
function expandDesign(design: Design, ramps: Ramp[]): { expanded: Design; levels: number[] } {
  const numbers = ramps.map(({ slot, low, high, slope }, position) => {
    const source = getSlotValues(design, slot);
    const values = allocateShared(Float64Array, design.rows);
    for (let row = 0; row < values.length; row++)
      values[row] = slope * Math.min(Math.max(source[row], low), high);
    return { slot: position, values };
  });
  const levels: number[] = [];
  const groups = design.groups.map(({ codes, slotOfCode }) => ({
    codes,
    slotOfCode: slotOfCode.map((slot) =>
      slot < 0 || design.on[slot] === design.off[slot] ? -1 : ramps.length + levels.push(slot) - 1,
    ),
  }));
  const width = ramps.length + levels.length;
  const [on, off] = [new Float64Array(width).fill(1), new Float64Array(width)];
  return { expanded: { rows: design.rows, width, numbers, groups, on, off }, levels };
}

function toLogs(targets: Float64Array): Float64Array {
  const floor = targets.includes(0) ? (LOG_FLOOR * sum(targets)) / targets.length || 1 : 0;
  const logs = allocateShared(Float64Array, targets.length);
  targets.forEach((value, row) => (logs[row] = Math.log(Math.max(value, floor))));
  return logs;
}

/** Least squares on logarithms finds the geometric mean, and the loss asks for the plain one. */
function matchMean(start: Start, { design, targets, weights }: Examples): Start {
  const predicted = computeMoments(computeStart(start, design).map(Math.exp), weights).mean;
  const shift = Math.log(computeMoments(targets, weights).mean / predicted);
  return Number.isFinite(shift) ? { ...start, intercept: start.intercept + shift } : start;
}

/**
 * Returns a function that fits an additive model: a linear spline of each number, and an effect of
 * each category. Its penalty counts in rows, so the same one shrinks a small table more.
 */
export function prepareSplines(
  all: Examples,
  loss: Loss,
  context: FitContext,
): (penalty: number) => Promise<Start[]> {
  const examples = sampleExamples(all);
  const { design, weights } = examples;
  const equations = loss.kind === 'softmax' ? loss.classes : 1;
  const affordable = Math.floor(SEGMENT_BUDGET / (equations * design.numbers.length || 1));
  const segments = Math.max(1, Math.min(MAX_SEGMENTS, affordable));
  const ramps = design.numbers.flatMap((feature) => planRamps(feature, segments));
  const { expanded, levels } = expandDesign(design, ramps);
  const targets = loss.kind === 'tweedie' ? toLogs(examples.targets) : examples.targets;
  // MLlib's least squares divides the penalty by the label's deviation.
  const isClassifier = loss.kind === 'logistic' || loss.kind === 'softmax';
  const unit = isClassifier ? 1 : Math.sqrt(computeMoments(targets, weights).variance);

  const toStart = ({ intercept, coefficients: found }: LinearEquation): Start => {
    const coefficients = new Array<number>(design.width).fill(0);
    levels.forEach((slot, i) => {
      coefficients[slot] = found[ramps.length + i] / (design.on[slot] - design.off[slot]) || 0;
      intercept -= coefficients[slot] * design.off[slot];
    });
    const scaled = ramps.map((ramp, i) => ({ ...ramp, slope: ramp.slope * found[i] || 0 }));
    return { intercept, ...(levels.length > 0 && { coefficients }), ramps: scaled };
  };
  return async (penalty) => {
    if (expanded.width === 0) return fitIntercepts(loss, all).map((intercept) => ({ intercept }));
    const settings = { regParam: (penalty * unit) / design.rows, standardization: false };
    const found = await fitRidge({ design: expanded, targets, weights }, loss, settings, context);
    const starts = found.map(toStart);
    return loss.kind === 'tweedie' ? [matchMean(starts[0], examples)] : starts;
  };
}

/** What a start gains over constants, in the units of the trees' gains. Slots share it by variance. */
export function measureStart(starts: Start[], all: Examples, loss: Loss): Float64Array {
  const examples = sampleExamples(all);
  const { design, weights } = examples;
  const moments = computeSlotMoments(design, weights);
  const variances = new Float64Array(design.width);
  for (const { coefficients, ramps = [] } of starts) {
    coefficients?.forEach(
      (own, slot) => (variances[slot] += own ** 2 * moments[slot].variance || 0),
    );
    for (const slot of new Set(ramps.map((ramp) => ramp.slot))) {
      const spline = { intercept: 0, ramps: ramps.filter((ramp) => ramp.slot === slot) };
      variances[slot] += computeMoments(computeStart(spline, design), weights).variance;
    }
  }
  const measure = (own: Start[]): number =>
    computeLoss(loss, [{ ...examples, margins: own.map((start) => computeStart(start, design)) }]);
  const constants = fitIntercepts(loss, examples).map((intercept) => ({ intercept }));
  const fall = Math.max(0, measure(constants) - measure(starts));
  // A split's gain is twice the fall of a log loss, and once that of a squared error or a deviance.
  const factor = loss.kind === 'squared' || loss.kind === 'tweedie' ? 1 : 2;
  const gain = factor * fall * (all.weights ? sum(all.weights) : all.design.rows);
  const total = sum(variances) || 1;
  return variances.map((variance) => (gain * variance) / total);
}
