import type { InferContext } from '../nodes/definition';
import { counted, type Fix, type Reporter } from '../problems';
import { codesOf, numbersOf } from '../table/columns';
import type { Schema, SlotSource } from '../table/types';
import { ancestry, lineageOf, rootsOf, type Lineage } from './lineage';
import type { TrainingFields, TrainingSet } from './training-set';

const NEARLY_ALL = 0.999;
const FEWEST_TELLING_ROWS = 50;
const ROWS_A_VALUE = 10;
const GLANCE_ROWS = 2000;
const IDENTIFIER_NAME = /(^|[^a-z])(id|uuid|key)([^a-z]|$)|^(index|row|unnamed: 0)$/i;
const CAMEL_CASE_ID = /[a-z](Id|ID)$/;

function dropFix(column: string): { fix: Fix } {
  return { fix: { kind: 'drop-feature', column, label: `Leave "${column}" out of the features` } };
}

function warnOfIdentifier(column: string, reporter: Reporter): void {
  const message = `"${column}" identifies rows. A model can only memorise it, and new rows will not match.`;
  reporter.warn('id-in-features', message, dropFix(column));
}

/** The columns as the user put them into the vector, behind any encoding and scaling. */
function featureColumns(lineage: Lineage): Lineage[] {
  const isEncoded = lineage.type === 'vector' || lineage.type === 'index';
  return lineage.kind === 'step' && isEncoded ? lineage.inputs.flatMap(featureColumns) : [lineage];
}

/** The label, and the earlier forms of it that hold the same information. */
function formsOfLabel(label: Lineage, context: InferContext): Lineage[] {
  if (label.kind !== 'step' || label.inputs.length !== 1) return [label];
  const { step } = context.definitionOf(label.step);
  const isSame = label.type === 'index' || step?.keepsValues || step?.filledRows;
  return isSame ? [label, ...formsOfLabel(label.inputs[0], context)] : [label];
}

function adviseOnLabel(label: Lineage, features: Lineage[], context: InferContext): void {
  const forms = formsOfLabel(label, context);
  for (const form of forms) {
    if (form.kind !== 'step' || form.state === null) continue;
    const filled = context.definitionOf(form.step).step?.filledRows?.(form.state) ?? 0;
    if (filled === 0) continue;
    context.warn(
      'imputed-label',
      `Impute made up ${counted(filled, 'value')} of the label "${label.name}", and the model learns ` +
        'from them as if they were true. Drop those rows instead.',
    );
  }
  for (const feature of features) {
    if (!ancestry(feature).some(({ id }) => forms.some((form) => form.id === id))) continue;
    const what =
      feature.name === label.name ? 'is the label itself' : `comes from the label "${label.name}"`;
    const message = `The feature "${feature.name}" ${what}, so the scores will be too good to be true.`;
    context.warn('label-in-features', message, dropFix(feature.name));
  }
}

/** Mistakes that show without reading any rows. */
export function adviseOnTrainingSchema(
  schema: Schema,
  fields: TrainingFields,
  context: InferContext,
): void {
  const features = featureColumns(lineageOf(fields.features));
  if (fields.label) adviseOnLabel(lineageOf(fields.label), features, context);
  for (const { name, role } of schema.columns) {
    const isFeature = features.some((feature) => feature.name === name);
    if (role === 'row-number' && isFeature) warnOfIdentifier(name, context);
    if (role !== 'weight') continue;
    if (isFeature) {
      const message = `The feature "${name}" holds class weights, which come from the label.`;
      context.warn('label-in-features', message, dropFix(name));
    }
    if (fields.label && !fields.weight) {
      context.warn(
        'unused-weights',
        `The table has class weights in "${name}" that this model does not use.`,
        {
          param: 'weight',
          fix: { kind: 'set-param', label: 'Use the weights', param: 'weight', value: name },
        },
      );
    }
  }
}

type Values = Float64Array | Int32Array;

/** Whether each value of the source, or each side of one cut through it, holds a single class. */
function givesClassAway(values: Values, targets: Float64Array, classes: number): boolean {
  const totals = new Array<number>(classes).fill(0);
  const byValue = new Map<number, number[]>();
  for (let row = 0; row < values.length; row++) {
    let counts = byValue.get(values[row]);
    if (!counts) byValue.set(values[row], (counts = new Array<number>(classes).fill(0)));
    counts[targets[row]]++;
    totals[targets[row]]++;
  }
  // Against a very rare class, always naming the common one is "all but perfect" too.
  const others = values.length - Math.max(...totals);
  if (others < ROWS_A_VALUE) return false;
  const allowed = Math.min((1 - NEARLY_ALL) * values.length, others / 10);
  if (byValue.size * ROWS_A_VALUE <= values.length) {
    let right = 0;
    for (const counts of byValue.values()) right += Math.max(...counts);
    return values.length - right <= allowed;
  }
  if (classes > 2 || values instanceof Int32Array) return false;
  let wrong = totals[0];
  for (const [, [negatives, positives]] of [...byValue].sort(([a], [b]) => a - b)) {
    wrong += positives - negatives;
    if (Math.min(wrong, values.length - wrong) <= allowed) return true;
  }
  return false;
}

function givesNumberAway(values: Values, targets: Float64Array): boolean {
  const count = values.length;
  let [meanX, meanY, xx, xy, yy] = [0, 0, 0, 0, 0];
  for (let row = 0; row < count; row++) {
    meanX += values[row] / count;
    meanY += targets[row] / count;
  }
  for (let row = 0; row < count; row++) {
    xx += (values[row] - meanX) ** 2;
    xy += (values[row] - meanX) * (targets[row] - meanY);
    yy += (targets[row] - meanY) ** 2;
  }
  return xx > 0 && yy > 0 && (xy * xy) / (xx * yy) >= NEARLY_ALL;
}

/** A cheap look at a spread of rows, which clears nearly every honest column. */
function mightGiveClassAway(values: Values, targets: Float64Array): boolean {
  const stride = Math.floor(values.length / GLANCE_ROWS);
  if (stride < 2) return true;
  const rows = Array.from({ length: GLANCE_ROWS }, (_, i) => i * stride);
  rows.sort((a, b) => values[a] - values[b]);
  let changes = 0;
  let clashes = 0;
  let distinct = 1;
  for (let i = 1; i < rows.length; i++) {
    const isNewValue = values[rows[i]] !== values[rows[i - 1]];
    const isNewClass = targets[rows[i]] !== targets[rows[i - 1]];
    distinct += Number(isNewValue);
    changes += Number(isNewClass);
    clashes += Number(isNewClass && !isNewValue);
  }
  const slack = GLANCE_ROWS / 100;
  return distinct > GLANCE_ROWS * 0.9 ? changes <= slack : clashes <= slack;
}

function isIdentifier(source: SlotSource, values: Values): boolean {
  const isNamedSo = IDENTIFIER_NAME.test(source.name) || CAMEL_CASE_ID.test(source.name);
  if (source.type === 'index') return source.levels.length >= values.length * 0.95;
  const wasInteger = rootsOf(lineageOf(source)).every((root) => root.type === 'integer');
  if (!wasInteger) return false;
  const glance = values.subarray(0, GLANCE_ROWS);
  if (new Set(glance).size < glance.length) return false;
  if (isNamedSo) return true;
  // Unnamed, it must count the rows: distinct values that leave few gaps.
  const sorted = values.toSorted();
  const isDense = sorted[sorted.length - 1] - sorted[0] < 2 * sorted.length;
  return isDense && sorted.every((value, i) => i === 0 || value > sorted[i - 1]);
}

/** Mistakes that only the rows show. */
export function adviseOnFeatureValues(data: TrainingSet, reporter: Reporter): void {
  const { features, label, targets, classes, design } = data;
  if (design.rows < FEWEST_TELLING_ROWS) return;
  const gathered = new Map(
    design.numbers.map(({ slot, values }) => [features.slots[slot].source, values]),
  );
  features.sources.forEach((source, position) => {
    const column = featureColumns(lineageOf(source))[0]?.name ?? source.name;
    const values =
      source.type === 'index' ? codesOf(source) : (gathered.get(position) ?? numbersOf(source));
    if (isIdentifier(source, source.type === 'integer' ? numbersOf(source) : values)) {
      return warnOfIdentifier(column, reporter);
    }
    if (!label || column === label.name) return;
    const givesAway = classes
      ? mightGiveClassAway(values, targets) &&
        givesClassAway(values, targets, classes.values.length)
      : givesNumberAway(values, targets);
    if (!givesAway) return;
    const message = `"${column}" alone gives "${label.name}" away. Leave it out unless it is really known before the outcome.`;
    reporter.warn('label-in-features', message, dropFix(column));
  });
}
