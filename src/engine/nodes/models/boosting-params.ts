import { ownValue } from '../../../shared/json';
import { fail, type Reporter } from '../../../shared/problems';
import { formatNames } from '../../../shared/wording';
import { classifierParams, supervisedParams, taskParam } from '../../kit/define-model';
import type { ParsedParams } from '../../kit/definition';
import { param } from '../../kit/params';
import type { Loss } from '../../learn/boosting/losses';
import { MAX_SYMMETRIC_DEPTH } from '../../learn/boosting/symmetric';
import { MAX_TREE_DEPTH } from '../../learn/trees/tree';
import type { Task } from '../../recipe/model/model';
import type { TrainingSet } from '../../recipe/model/training-set';
import { listAncestry } from '../../table/lineage';
import type { SlotSource, VectorData } from '../../table/types';
import { MAX_TREES } from './tree-params';

const SYMMETRIC_DEPTH = 6;
const LEARNING_RATES = { quick: 0.1, standard: 0.05, thorough: 0.02 };
export const EFFORTS = { quick: 'Quick', standard: 'Standard', thorough: 'Thorough' };

const LOSSES = {
  logistic: 'Logistic (two classes)',
  softmax: 'Softmax (any classes)',
  squared: 'Squared error (the mean)',
  absolute: 'Absolute error (the median)',
  quantile: 'Quantile',
  poisson: 'Poisson (counts)',
  tweedie: 'Tweedie (amounts with zeros)',
};

/** These reach Spark's learner under the same names. */
export const portableParams = {
  loss: param
    .choice({
      label: 'Loss',
      help: 'Default: logistic for two classes, softmax for more, and squared error for a number.',
      options: LOSSES,
    })
    .optional(),
  quantile: param
    .number({
      label: 'Quantile',
      help: 'The share of the labels that should lie below the prediction.',
      min: 0.001,
      max: 0.999,
      when: { param: 'loss', is: ['quantile'] },
    })
    .default(0.9),
  tweediePower: param
    .number({
      label: 'Tweedie power',
      help: 'Near 1 the label varies like a count, and near 2 like an amount with a long tail.',
      min: 1.01,
      max: 1.99,
      when: { param: 'loss', is: ['tweedie'] },
    })
    .default(1.5),
  rounds: param
    .integer({
      label: 'Maximum rounds',
      help: 'Each round adds a tree, or above two classes one for each class.',
      min: 0,
      max: MAX_TREES,
    })
    .default(2000),
  earlyStopping: param
    .boolean({
      label: 'Stop early',
      help: 'Finds the best number of rounds on held-out folds, and then trains on all rows.',
    })
    .default(true),
  learningRate: param
    .number({
      label: 'Learning rate',
      help: 'How much of its correction each tree adds. Default: 0.1, 0.05 or 0.02, by the effort.',
      min: 1e-6,
      max: 1,
    })
    .optional(),
  maxLeaves: param
    .integer({
      label: 'Maximum leaves',
      help: 'Larger trees fit more detail, and more noise.',
      min: 2,
      max: 4096,
      when: { param: 'growth', is: ['best-first'] },
    })
    .default(31),
  maxDepth: param
    .integer({
      label: 'Maximum depth',
      help: `Default: ${MAX_TREE_DEPTH}, or ${SYMMETRIC_DEPTH} for symmetric trees.`,
      min: 1,
      max: MAX_TREE_DEPTH,
      advanced: true,
    })
    .optional(),
  minRowsPerLeaf: param
    .integer({
      label: 'Minimum rows per leaf',
      help: 'Default: 20, or a twentieth of the rows if that is fewer.',
      min: 1,
    })
    .optional(),
  l2: param
    .number({
      label: 'L2 penalty',
      help: 'Shrinks the values of leaves with few rows.',
      min: 0,
      advanced: true,
    })
    .default(1),
  rowShare: param
    .number({
      label: 'Share of rows per tree',
      help: 'Each tree learns from a random sample of this size.',
      min: 0.001,
      max: 1,
      advanced: true,
    })
    .default(1),
  columnShare: param
    .number({
      label: 'Share of columns per split',
      help: 'Each split chooses from a random sample of the columns.',
      min: 0.001,
      max: 1,
      advanced: true,
    })
    .default(1),
  maxBins: param
    .integer({
      label: 'Bins',
      help: 'Each number is cut into at most this many ranges, between which a tree can split.',
      min: 4,
      max: 4096,
      advanced: true,
    })
    .default(255),
  patience: param
    .integer({
      label: 'Patience',
      help: 'The search stops after this many rounds without a lower held-out loss.',
      min: 1,
      advanced: true,
      when: { param: 'earlyStopping', is: [true] },
    })
    .default(50),
  seed: param.seed(),
};

const { seed, ...growthParams } = portableParams;

export const boostingParams = {
  ...supervisedParams,
  task: taskParam,
  effort: param
    .choice({
      label: 'Effort',
      help: 'More effort takes smaller steps, and so more trees.',
      options: EFFORTS,
    })
    .default('standard'),
  ...growthParams,
  monotone: param
    .mapping({
      label: 'Monotone columns',
      help: 'The prediction may only rise, or only fall, as such a column grows.',
      options: { increasing: 'Increasing', decreasing: 'Decreasing' },
      advanced: true,
    })
    .default({}),
  growth: param
    .choice({
      label: 'Growth',
      help: 'Symmetric trees ask one question at each depth, which often suits small tables.',
      options: { 'best-first': 'Best leaf first', symmetric: 'Symmetric' },
      advanced: true,
    })
    .default('best-first'),
  splitNoise: param
    .number({
      label: 'Split noise',
      help: 'Adds noise of this many standard errors to the score of each column.',
      min: 0,
      advanced: true,
      when: { param: 'growth', is: ['symmetric'] },
    })
    .default(1),
  randomThresholds: param
    .boolean({
      label: 'Random thresholds',
      help: 'Tries one random threshold for each number, which gives smoother predictions.',
      advanced: true,
    })
    .default(false),
  groupCategories: param
    .boolean({
      label: 'Split categories into groups',
      help: 'Otherwise a split sets one category against the rest.',
      advanced: true,
      when: { param: 'growth', is: ['best-first'] },
    })
    .default(true),
  splinePenalty: param
    .number({
      label: 'Start from splines',
      help: 'The trees correct a smooth additive model, which is fitted with this ridge penalty.',
      min: 0.001,
      advanced: true,
    })
    .optional(),
  ...classifierParams,
  seed,
};

export type BoostingParams = ParsedParams<typeof boostingParams>;

export function inferTaskFromLoss({ loss }: BoostingParams): Task | undefined {
  return loss && (loss === 'logistic' || loss === 'softmax' ? 'classification' : 'regression');
}

export function getLearningRate({ learningRate, effort }: BoostingParams): number {
  return learningRate ?? LEARNING_RATES[effort];
}

export function getMaxDepth({ maxDepth, growth }: BoostingParams): number {
  return maxDepth ?? (growth === 'symmetric' ? SYMMETRIC_DEPTH : MAX_TREE_DEPTH);
}

/** Refuses settings that contradict each other. */
export function checkBoostingParams(params: BoostingParams): void {
  const { task, loss, growth, monotone, splinePenalty } = params;
  if (task && loss && inferTaskFromLoss(params) !== task)
    fail('bad-parameter', `The ${loss} loss is not for ${task}. Clear one of them.`, {
      param: 'loss',
    });
  if (growth === 'symmetric' && getMaxDepth(params) > MAX_SYMMETRIC_DEPTH) {
    const message = `Symmetric trees can have a depth of at most ${MAX_SYMMETRIC_DEPTH}.`;
    fail('bad-parameter', message, { param: 'maxDepth' });
  }
  if (Object.keys(monotone).length === 0) return;
  const obstacle =
    (growth === 'symmetric' && 'symmetric trees') ||
    (splinePenalty !== undefined && 'a start from splines') ||
    ((loss === 'absolute' || loss === 'quantile' || loss === 'softmax') && `the ${loss} loss`);
  if (obstacle)
    fail('bad-parameter', `Monotone columns cannot be combined with ${obstacle}.`, {
      param: 'monotone',
    });
}

export function chooseLoss(
  { loss, quantile = 0.5, tweediePower = 1 }: Partial<BoostingParams>,
  { classes, targets, label }: TrainingSet,
): Loss {
  const count = classes?.values.length ?? 0;
  if (loss === 'logistic' && count > 2) {
    const message = `The logistic loss takes two classes, and the label has ${count}. Choose softmax.`;
    fail('bad-parameter', message, { param: 'loss' });
  }
  if (count > 2 || loss === 'softmax') return { kind: 'softmax', classes: count };
  if (count === 2) return { kind: 'logistic' };
  if (loss === 'absolute' || loss === 'quantile')
    return { kind: 'quantile', quantile: loss === 'absolute' ? 0.5 : quantile };
  if (loss !== 'poisson' && loss !== 'tweedie') return { kind: 'squared' };
  if (targets.some((value) => value < 0)) {
    const message = `The ${loss} loss takes no negative labels, and "${label?.name}" has some.`;
    fail('bad-parameter', `${message} Choose another loss.`, { param: 'loss' });
  }
  return { kind: 'tweedie', power: loss === 'poisson' ? 1 : tweediePower };
}

/** Refuses monotone columns that are not numbers among the features. */
export function checkMonotoneColumns(
  { monotone }: BoostingParams,
  { features, classes }: TrainingSet,
  reporter: Reporter,
): void {
  const refuse = (message: string): never => fail('bad-parameter', message, { param: 'monotone' });
  for (const name of Object.keys(monotone)) {
    if (classes && classes.values.length > 2)
      refuse('Monotone columns need two classes, or a number to predict.');
    const isOwn = (source: SlotSource): boolean => source.name === name && source.type !== 'index';
    if (!features.sources.some(isOwn))
      refuse(`"${name}" is not among the features as a number, so it cannot be monotone.`);
    const others = features.sources
      .filter((source) => !isOwn(source) && !source.isGapFlag)
      .filter(({ lineage }) => lineage && listAncestry(lineage).some((own) => own.name === name))
      .map((source) => source.name);
    if (others.length === 0) continue;
    reporter.warn(
      'not-monotone',
      `"${name}" also reaches the model through ${formatNames(others)}, so predictions may still move against it.`,
      { param: 'monotone' },
    );
  }
}

/** By slot of this vector, the direction of its monotone constraint. */
export function findSigns(
  { monotone }: BoostingParams,
  { slots, sources }: VectorData,
): Record<number, number> {
  const signs: Record<number, number> = {};
  slots.forEach(({ source, scale }, position) => {
    const direction = ownValue(monotone, sources[source].name);
    if (direction) signs[position] = (direction === 'increasing' ? 1 : -1) * Math.sign(scale);
  });
  return signs;
}
