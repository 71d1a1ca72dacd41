import type { ProblemDetails, Reporter } from '../../shared/problems';
import { pluralize } from '../../shared/wording';
import { getLineage, listAncestry, type Lineage } from '../table/lineage';
import type { Field, Schema } from '../table/types';
import type { RecipeContext } from './contracts';
import { isIdentifier, leaksLabel, MIN_ROWS_FOR_ADVICE, readSourceValues } from './suspects';
import type { TrainingFields, TrainingSet } from './training-set';

/** Offers to take what comes from `column` out of the step that assembled the features. */
function createDropFix(column: string, features: Field): ProblemDetails {
  const holds = (lineage: Lineage): boolean =>
    featureColumns(lineage).some(({ name }) => name === column);
  const gathering = listAncestry(getLineage(features)).findLast(
    (lineage) =>
      lineage.kind === 'step' && ['assemble', 'formula'].includes(lineage.step) && holds(lineage),
  );
  if (gathering?.kind !== 'step') return {};
  const inputs = gathering.inputs.filter(holds).map(({ name }) => name);
  return {
    fix: {
      kind: 'drop-feature',
      vector: gathering.name,
      inputs,
      label: `Leave "${column}" out of the features`,
    },
  };
}

function warnAboutIdentifier(column: string, features: Field, reporter: Reporter): void {
  const message = `"${column}" identifies rows. A model can only memorise it, and new rows will not match.`;
  reporter.warn('id-in-features', message, createDropFix(column, features));
}

/** The columns as the user put them into the vector, behind any encoding and scaling. */
function featureColumns(lineage: Lineage): Lineage[] {
  const isEncoded = lineage.type === 'vector' || lineage.type === 'index';
  return lineage.kind === 'step' && isEncoded ? lineage.inputs.flatMap(featureColumns) : [lineage];
}

/** The label, and the earlier forms of it that hold the same information. */
function listLabelForms(label: Lineage, context: RecipeContext & Reporter): Lineage[] {
  if (label.kind !== 'step' || label.inputs.length !== 1) return [label];
  const { step } = context.registry.get(label.step);
  const isSame = label.type === 'index' || step?.keepsValues || step?.filledRows;
  return isSame ? [label, ...listLabelForms(label.inputs[0], context)] : [label];
}

function adviseOnLabel(label: Lineage, features: Field, context: RecipeContext & Reporter): void {
  const forms = listLabelForms(label, context);
  for (const form of forms) {
    if (form.kind !== 'step' || form.state === null) continue;
    const filled = context.registry.get(form.step).step?.filledRows?.(form.state) ?? 0;
    if (filled === 0) continue;
    context.warn(
      'imputed-label',
      `Impute filled in ${pluralize(filled, 'value')} of the label "${label.name}", and the model learns ` +
        'from them as if they were true. Drop those rows instead.',
    );
  }
  for (const feature of featureColumns(getLineage(features))) {
    const behind = listAncestry(feature).flatMap((lineage) => [
      lineage.id,
      ...(lineage.kind === 'opaque' ? (lineage.summarises ?? []) : []),
    ]);
    if (!forms.some(({ id }) => behind.includes(id))) continue;
    const what =
      feature.name === label.name ? 'is the label itself' : `comes from the label "${label.name}"`;
    const message = `The feature "${feature.name}" ${what}, so the scores will be too optimistic.`;
    context.warn('label-in-features', message, createDropFix(feature.name, features));
  }
}

/** Mistakes that show without reading any rows. */
export function adviseOnTrainingSchema(
  schema: Schema,
  fields: TrainingFields,
  context: RecipeContext & Reporter,
): void {
  const { features } = fields;
  const used = new Set(featureColumns(getLineage(features)).map(({ name }) => name));
  if (fields.label) adviseOnLabel(getLineage(fields.label), features, context);
  const weighing = fields.weight ? listAncestry(getLineage(fields.weight)) : [];
  const isWeighing = (column: Field): boolean =>
    weighing.some(({ id }) => id === getLineage(column).id);
  const hasClassWeights = schema.columns.some(
    (column) => column.role === 'weight' && isWeighing(column),
  );
  for (const { name, role } of schema.columns) {
    const isFeature = used.has(name);
    if (role === 'row-number' && isFeature) warnAboutIdentifier(name, features, context);
    if (role !== 'weight') continue;
    if (isFeature) {
      const message = `The feature "${name}" holds class weights, which come from the label.`;
      context.warn('label-in-features', message, createDropFix(name, features));
    }
    if (fields.label && !hasClassWeights) {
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

/** Mistakes that only the rows show. */
export function adviseOnFeatureValues(data: TrainingSet, reporter: Reporter): void {
  const { features, label, targets, classes, design } = data;
  if (design.rows < MIN_ROWS_FOR_ADVICE) return;
  const gathered = new Map(
    design.numbers.map(({ slot, values }) => [features.slots[slot].source, values]),
  );
  features.sources.forEach((source, position) => {
    const column = featureColumns(getLineage(source))[0]?.name ?? source.name;
    if (isIdentifier(source, design.rows)) return warnAboutIdentifier(column, features, reporter);
    if (!label || column === label.name) return;
    const values = (source.type !== 'index' && gathered.get(position)) || readSourceValues(source);
    if (!leaksLabel(values, targets, classes?.values.length)) return;
    const message = `"${column}" alone predicts "${label.name}" almost perfectly. Leave it out unless it is really known before the outcome.`;
    reporter.warn('label-in-features', message, createDropFix(column, features));
  });
}
