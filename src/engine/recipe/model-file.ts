import { z } from 'zod';
import type { Json } from '../../shared/json';
import { LIMITS } from '../../shared/limits';
import { fail } from '../../shared/problems';
import { currentVersion, migrateStored, type StoredFormat } from '../files/stored-format';
import { readStoredText } from '../files/stored-text';
import { hashValue } from '../table/hash';
import {
  createLoadedLineage,
  createOpaqueLineage,
  createStepLineage,
  listAncestry,
  type Lineage,
} from '../table/lineage';
import type { RecipeContext } from './contracts';
import type { Model } from './model';

export const MODEL_EXTENSION = 'kindling-model';

const MODEL_FORMAT: StoredFormat = {
  noun: 'model',
  field: 'kindling-model',
  migrations: [],
  deepestNesting: 1000,
};

const scalarType = z.enum(['integer', 'number', 'boolean', 'date', 'timestamp', 'text', 'index']);
const field = { name: z.string(), type: z.union([scalarType, z.literal('vector')]) };
const position = z.number().int().min(0);
const json = z.custom<Json>((value) => value !== undefined);

const storedColumn = z.discriminatedUnion('kind', [
  z.object({ ...field, kind: z.literal('loaded'), read: z.record(z.string(), json) }),
  z.object({
    ...field,
    kind: z.literal('opaque'),
    step: z.string(),
    rewrites: z.enum(['all', 'some']).optional(),
  }),
  z.object({
    ...field,
    kind: z.literal('step'),
    step: z.string(),
    inputs: z.array(position),
    state: json,
  }),
]);

const storedModel = z.object({
  algorithm: z.string(),
  task: z.enum(['classification', 'regression', 'clustering']),
  classes: z
    .object({
      type: scalarType,
      values: z.array(z.union([z.string(), z.number(), z.boolean()])).min(2),
      levels: z.array(z.string()).optional(),
    })
    .optional(),
  threshold: z.number(),
  slots: z.array(z.string()),
  /** Each column refers to its inputs by position, and comes after them. */
  recipe: z.array(storedColumn),
  features: position,
  label: position.optional(),
  state: json,
  checksum: z.string(),
});

type StoredModel = z.infer<typeof storedModel>;
type StoredColumn = z.infer<typeof storedColumn>;

/** Fitted states are trusted to be well formed, so any change to them must be noticed. */
function computeChecksum({
  algorithm,
  task,
  classes,
  slots,
  recipe,
  features,
  label,
  state,
}: Omit<StoredModel, 'checksum'>): string {
  const steps = recipe.map((column) =>
    column.kind === 'step'
      ? [column.type, column.step, column.inputs, column.state]
      : [column.type, column.name],
  );
  return hashValue([
    algorithm,
    task,
    classes?.type,
    classes?.values,
    classes?.levels,
    slots,
    steps,
    features,
    label,
    state,
  ]);
}

function toStoredColumn(
  lineage: Lineage,
  findPosition: (lineage: Lineage) => number,
): StoredColumn {
  const { name, type } = lineage;
  if (lineage.kind === 'loaded') return { name, type, kind: 'loaded', read: lineage.read };
  if (lineage.kind === 'opaque')
    return { name, type, kind: 'opaque', step: lineage.step, rewrites: lineage.rewrites };
  return {
    name,
    type,
    kind: 'step',
    step: lineage.step,
    inputs: lineage.inputs.map(findPosition),
    state: lineage.state,
  };
}

/** One line for each field and each column of the recipe. */
export function formatModel(model: Model): string {
  const columns = listAncestry(model.features, ...(model.label ? [model.label] : []));
  const positions = new Map(columns.map(({ id }, i) => [id, i]));
  const findPosition = ({ id }: Lineage): number => positions.get(id) ?? -1;
  const { algorithm, task, classes, threshold, slots, state } = model;
  const stored = {
    algorithm,
    task,
    classes: classes as StoredModel['classes'],
    threshold,
    slots,
    features: findPosition(model.features),
    label: model.label && findPosition(model.label),
    recipe: columns.map((lineage) => toStoredColumn(lineage, findPosition)),
    state,
  };
  const file = {
    [MODEL_FORMAT.field]: currentVersion(MODEL_FORMAT),
    ...stored,
    checksum: computeChecksum(stored),
  };
  const recipeText = `[\n    ${stored.recipe.map((column) => JSON.stringify(column)).join(',\n    ')}\n  ]`;
  const lines = Object.entries(file)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `  "${key}": ${key === 'recipe' ? recipeText : JSON.stringify(value)}`);
  return `{\n${lines.join(',\n')}\n}\n`;
}

function failDamaged(cause: string): never {
  return fail('damaged-file', `This model file is damaged: ${cause}. Save the model again.`);
}

export function parseModel(text: string, { registry }: RecipeContext): Model {
  const parsed = storedModel.safeParse(migrateStored(text, MODEL_FORMAT));
  if (!parsed.success)
    failDamaged(`"${z.core.toDotPath(parsed.error.issues[0].path)}" is not valid`);
  const { recipe, features, label, checksum, ...model } = parsed.data;
  if (checksum !== computeChecksum(parsed.data)) failDamaged('it was changed after it was saved');
  if (!registry.get(model.algorithm).learner)
    failDamaged(`"${model.algorithm}" is not a kind of model`);

  const lineages: Lineage[] = [];
  const at = (index: number): Lineage =>
    lineages[index] ?? failDamaged('its recipe refers to a missing column');
  for (const column of recipe) {
    if (column.kind === 'loaded') lineages.push(createLoadedLineage(column, column.read));
    else if (column.kind === 'opaque')
      lineages.push(createOpaqueLineage(column, column.step, column.rewrites));
    else
      lineages.push(
        createStepLineage(
          column,
          registry.get(column.step).type,
          column.state,
          column.inputs.map(at),
        ),
      );
  }
  return { ...model, features: at(features), label: label === undefined ? undefined : at(label) };
}

export async function readModel(path: string, context: RecipeContext): Promise<Model> {
  return parseModel(await readStoredText(path, LIMITS.modelBytes), context);
}
