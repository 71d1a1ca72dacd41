import type { Problem, ProblemDetails, Reporter } from '../../../shared/problems';
import { formatNames, pluralize } from '../../../shared/wording';
import {
  getLineage,
  listAncestry,
  listInfluences,
  type Lineage,
  type OpaqueLineage,
} from '../../table/lineage';
import type { Field, Schema } from '../../table/types';
import type { RecipeContext } from '../model/contracts';
import type { ModelSchema } from '../model/model';
import type { TrainingFields, TrainingSet } from '../model/training-set';
import { findJointLeak, type NumericColumn } from './joint-leaks';
import { isIdentifier, leaksLabel, MIN_ROWS_FOR_ADVICE, readSourceValues } from './suspects';

const isDate = ({ type }: Lineage): boolean => type === 'date' || type === 'timestamp';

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
      column,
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

/** The label, and each column that it was computed from alone, such as `sales` of `ln(sales)`. */
export function listLabelForms(label: Lineage): Lineage[] {
  const rowwise = label.kind === 'opaque' && label.isRowwise ? label.reads : [];
  const inputs = (label.kind === 'step' ? label.inputs : rowwise) ?? [];
  // A date holds many things at once: its weekday says nothing of its month.
  const isPartOfDate = !isDate(label) && inputs.some(isDate);
  return inputs.length === 1 && !isPartOfDate ? [label, ...listLabelForms(inputs[0])] : [label];
}

/** The form of the label that goes into a feature, if any does. */
function findLabelInput(
  feature: Lineage,
  label: Lineage,
  except?: ReadonlySet<string>,
): Lineage | undefined {
  const forms = listLabelForms(label);
  return listInfluences(feature, except).find(({ id }) => forms.some((form) => form.id === id));
}

function adviseOnLabel(label: Lineage, features: Field, context: RecipeContext & Reporter): void {
  for (const input of listInfluences(label)) {
    if (input.kind !== 'step' || input.state === null) continue;
    const filled = context.registry.get(input.step).step?.filledRows?.(input.state) ?? 0;
    if (filled === 0) continue;
    const what = input.name === label.name ? '' : `"${input.name}", which goes into `;
    context.warn(
      'imputed-label',
      `Impute filled in ${pluralize(filled, 'value')} of ${what}the label "${label.name}", and the model learns ` +
        'from them as if they were true. Drop those rows instead.',
    );
  }
  for (const { code, message, fix } of findLabelInputs({ features: getLineage(features), label }))
    context.warn(code, message, { fix });
}

function createLabelProblem(feature: Lineage, features: Lineage, finding: string): Problem {
  return {
    code: 'label-in-features',
    severity: 'warning',
    message: `The feature "${feature.name}" ${finding}, so the scores will be too optimistic.`,
    ...createDropFix(feature.name, { ...features, lineage: features }),
  };
}

/** A problem for each feature that is computed from the label, other than through the ids in `except`. */
export function findLabelInputs(
  { features, label }: Pick<ModelSchema, 'features' | 'label'>,
  except?: ReadonlySet<string>,
): Problem[] {
  return featureColumns(features).flatMap((feature) => {
    const shared = label && findLabelInput(feature, label, except);
    if (!shared) return [];
    const what =
      shared.name === label.name ? 'the label' : `"${shared.name}", which gives the label`;
    const how = feature.name === shared.name ? 'is' : 'comes from';
    const finding =
      feature.name === label.name ? 'is the label itself' : `${how} ${what} "${label.name}"`;
    return [createLabelProblem(feature, features, finding)];
  });
}

/**
 * The features that summarise the label, such as its mean by shop. Each is a leak only if the
 * summary covers the training rows, which the graph has to tell.
 */
export function findLabelSummaries({
  features,
  label,
}: ModelSchema): { summary: OpaqueLineage; problem: Problem }[] {
  if (!label) return [];
  const forms = new Set(listLabelForms(label).map(({ id }) => id));
  return featureColumns(features).flatMap((feature) =>
    listInfluences(feature).flatMap((summary) => {
      if (summary.kind !== 'opaque' || !summary.summarises?.some((id) => forms.has(id))) return [];
      const finding = `summarises the label "${label.name}" over rows that include the training rows`;
      return [{ summary, problem: createLabelProblem(feature, features, finding) }];
    }),
  );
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
  const innocent: NumericColumn[] = [];
  features.sources.forEach((source, position) => {
    const column = featureColumns(getLineage(source))[0]?.name ?? source.name;
    if (isIdentifier(source, design.rows)) return warnAboutIdentifier(column, features, reporter);
    if (!label || column === label.name) return;
    const values = (source.type !== 'index' && gathered.get(position)) || readSourceValues(source);
    if (leaksLabel(values, targets, classes?.values.length)) {
      const message = `"${column}" alone predicts "${label.name}" almost perfectly. Leave it out unless it is really known before the outcome.`;
      reporter.warn('label-in-features', message, createDropFix(column, features));
    } else if (source.type !== 'index' && !findLabelInput(getLineage(source), getLineage(label)))
      innocent.push({ ...source, name: column });
  });
  const names = findJointLeak(innocent, targets, classes?.values.length)?.map(({ name }) => name);
  if (!label || !names) return;
  reporter.warn(
    'label-in-features',
    `${formatNames(names, names.length)} together give "${label.name}" almost exactly. Are they all known before the outcome? ` +
      'If not, leave out the one that comes later.',
    createDropFix(names[0], features),
  );
}
