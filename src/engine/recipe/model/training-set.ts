import type { Json } from '../../../shared/json';
import { LIMITS } from '../../../shared/limits';
import { fail, type Fix } from '../../../shared/problems';
import { formatNames, pluralize } from '../../../shared/wording';
import { allocateShared } from '../../table/buffers';
import { countMissing, getNumbers, type ScalarData } from '../../table/columns';
import type { Design } from '../../table/design';
import { computeLevels, type Levels } from '../../table/levels';
import { DISCRETE_TYPES, findColumn, matchesType } from '../../table/schema';
import type { Field, NumericData, Scalar, Schema, Table, VectorData } from '../../table/types';
import { buildDesign } from '../../table/vector';
import type { LabelTransform } from './label-transform';
import type { Classes, Task } from './model';

export const MAX_INTEGER_CLASSES = 10;
export const NEGATIVE_CLASSES = new Map([
  ['1', ['0', '-1']],
  ['true', ['false']],
  ['yes', ['no']],
]);

export interface TrainingParams {
  features: string;
  label?: string;
  weight?: string;
  task?: Task;
  positive?: Scalar;
  threshold?: number;
}

export interface TrainingFields<T extends Field = Field> {
  features: T;
  label?: T;
  weight?: T;
}

/** Rows without missing values, ready for a solver. */
export interface TrainingSet {
  task: Task;
  design: Design;
  slots: string[];
  /** The label, or each row's position in `classes.values`. Empty for clustering. */
  targets: Float64Array;
  /** What has been applied to `targets`. */
  labelTransform?: LabelTransform;
  weights?: Float64Array;
  classes?: Classes;
  features: Field & VectorData;
  label?: Field & ScalarData;
}

function findLabelName(schema: Schema, given: string | undefined): string | undefined {
  return given ?? schema.label ?? schema.columns.find((field) => field.name === 'label')?.name;
}

export function labelName(schema: Schema, given: string | undefined): string {
  const name = findLabelName(schema, given);
  return name ?? fail('bad-parameter', 'Choose the column to predict.', { param: 'label' });
}

function offerPrepare(schema: Schema, { label: given, task, weight }: TrainingParams): Fix {
  const label = task === 'clustering' ? undefined : findLabelName(schema, given);
  const params: Record<string, Json> = label === undefined ? {} : { label };
  if (weight !== undefined) params.columns = { except: [weight] };
  return { kind: 'insert-before', label: 'Insert Prepare features', type: 'prepare', params };
}

export function trainingFields<T extends Field>(
  schema: Schema & { columns: T[] },
  params: TrainingParams,
): TrainingFields<T> {
  const remedy = 'Put Prepare features, Assemble or Formula before this node.';
  if (!schema.columns.some((field) => field.type === 'vector')) {
    fail('unknown-column', `There is no vector column "${params.features}". ${remedy}`, {
      param: 'features',
      fix: offerPrepare(schema, params),
    });
  }
  const find = findColumn<T>;
  const features = find(schema, params.features, { param: 'features', types: ['vector'], remedy });
  const weight =
    params.weight === undefined
      ? undefined
      : find(schema, params.weight, { param: 'weight', types: ['numeric'] });
  if (params.task === 'clustering') return { features, weight };
  const label = find(schema, labelName(schema, params.label), {
    param: 'label',
    types: params.task === 'regression' ? ['numeric'] : DISCRETE_TYPES,
    remedy: params.task === 'regression' ? 'Use a classifier to predict categories.' : undefined,
  });
  return { features, label, weight };
}

/** Undefined for an integer label, where the number of values decides. */
export function inferTaskFromType({ type: own, lineage }: Field): Task | undefined {
  // Imputing every column makes a 0/1 label a number, but it still holds classes.
  const type = lineage?.kind === 'step' && lineage.step === 'impute' ? lineage.inputs[0].type : own;
  if (type === 'integer') return undefined;
  return type === 'number' ? 'regression' : 'classification';
}

export function inferTaskFromValues(label: Field & ScalarData): Task {
  const task = inferTaskFromType(label);
  if (task) return task;
  return computeLevels(label).values.length > MAX_INTEGER_CLASSES ? 'regression' : 'classification';
}

export function requireComplete(column: Field & ScalarData, role: string): void {
  const missing = countMissing(column);
  if (missing === 0) return;
  const fix = {
    kind: 'insert-before' as const,
    label: 'Drop those rows',
    type: 'drop-missing',
    params: { columns: [column.name] },
  };
  const message = `The ${role} "${column.name}" has ${pluralize(missing, 'missing value')}.`;
  fail('missing-values', `${message} Drop those rows first.`, { fix });
}

/** The levels of a label that has no missing values and not too many classes. */
export function classLevels(label: Field & ScalarData): Levels {
  requireComplete(label, 'label');
  const levels = computeLevels(label);
  if (levels.values.length > LIMITS.classes) {
    fail(
      'too-many-classes',
      `The label "${label.name}" has ${pluralize(levels.values.length, 'class', 'classes')}, and the ` +
        `limit is ${LIMITS.classes}. Group its values, or use regression to predict a number.`,
      { param: 'label' },
    );
  }
  return levels;
}

function positivePosition(
  { values, counts }: Levels,
  chosen: Scalar | undefined,
  rarerClass: string | undefined,
): number {
  const names = values.map(String);
  if (chosen !== undefined) {
    const position = names.indexOf(String(chosen));
    if (position >= 0) return position;
    const message = `The positive class "${chosen}" is not one of the classes ${formatNames(names)}.`;
    fail('bad-parameter', message, { param: 'positive' });
  }
  const words = names.map((name) => name.toLowerCase());
  const usual = words.findIndex((word, i) => NEGATIVE_CLASSES.get(word)?.includes(words[1 - i]));
  if (usual >= 0) return usual;
  if (rarerClass !== undefined && names.includes(rarerClass)) return names.indexOf(rarerClass);
  return counts[0] < counts[1] ? 0 : 1;
}

function classTargets(
  label: Field & ScalarData,
  positive: Scalar | undefined,
): Pick<TrainingSet, 'classes' | 'targets'> {
  const levels = classLevels(label);
  if (levels.values.length < 2) {
    const message = `Every training row has "${levels.values[0]}" in "${label.name}".`;
    fail('one-class', `${message} A classifier needs at least two classes.`);
  }
  const swap =
    levels.values.length === 2 && positivePosition(levels, positive, label.rarerClass) === 0;
  const { codes } = levels;
  const targets = allocateShared(Float64Array, codes.length);
  for (let row = 0; row < codes.length; row++) targets[row] = swap ? 1 - codes[row] : codes[row];
  const values = swap ? levels.values.toReversed() : levels.values;
  const classes: Classes = { type: label.type, values };
  if (label.type === 'index') classes.levels = label.levels;
  return { targets, classes };
}

export function finiteNumbers(column: Field & ScalarData, role: string): Float64Array {
  requireComplete(column, role);
  if (!matchesType(column.type, ['numeric'])) {
    fail('wrong-type', `The ${role} "${column.name}" is ${column.type}, and must be numeric.`);
  }
  const numbers = getNumbers(column as NumericData);
  if (numbers.includes(Infinity) || numbers.includes(-Infinity)) {
    fail('infinite-values', `The ${role} "${column.name}" has infinite values. Filter them out.`);
  }
  return numbers;
}

function rowWeights(column: Field & ScalarData): Float64Array {
  const weights = finiteNumbers(column, 'weight column');
  if (weights.some((weight) => weight < 0) || !weights.some((weight) => weight > 0)) {
    const message = `The weights in "${column.name}" must not be negative, nor all zero.`;
    fail('bad-weights', message, { param: 'weight' });
  }
  return weights;
}

export function trainingSet(table: Table, params: TrainingParams): TrainingSet {
  if (table.rowCount === 0) fail('empty-table', 'There are no rows to train on.');
  const fields = trainingFields(table, params);
  const features = fields.features as Field & VectorData;
  const label = fields.label as (Field & ScalarData) | undefined;
  if (features.slots.length === 0)
    fail('no-features', `The vector "${features.name}" has no slots.`);
  const task = params.task ?? (label ? inferTaskFromValues(label) : 'clustering');
  const common = {
    task,
    features,
    label,
    design: buildDesign(features),
    slots: features.slots.map((slot) => slot.name),
    weights: fields.weight && rowWeights(fields.weight as Field & ScalarData),
  };
  if (!label) return { ...common, targets: new Float64Array(0) };
  if (task === 'regression') return { ...common, targets: finiteNumbers(label, 'label') };
  return { ...common, ...classTargets(label, params.positive) };
}
