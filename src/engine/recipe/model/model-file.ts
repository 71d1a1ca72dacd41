import { z } from 'zod';
import { LIMITS } from '../../../shared/limits';
import { fail } from '../../../shared/problems';
import { currentVersion, migrateStored, type StoredFormat } from '../../files/stored-format';
import { readStoredText } from '../../files/stored-text';
import { collectProfiles, type History } from '../../table/history';
import {
  createLoadedLineage,
  createOpaqueLineage,
  createStepLineage,
  listAncestry,
  withSource,
  type Lineage,
} from '../../table/lineage';
import type { RecipeContext } from './contracts';
import type { Model } from './model';
import { migrateFormat1 } from './model-migration';
import { computeChecksum, storedModel, type StoredColumn, type StoredModel } from './model-schema';

export const MODEL_EXTENSION = 'kindling-model';

const MODEL_FORMAT: StoredFormat = {
  noun: 'model',
  field: 'kindling-model',
  migrations: [migrateFormat1],
  deepestNesting: 1000,
};

function toStoredColumn(
  lineage: Lineage,
  findPosition: (lineage: Lineage) => number,
): StoredColumn {
  const { name, type, parts } = lineage;
  if (lineage.kind === 'loaded') {
    const { source, side, reading } = lineage;
    // The types of all columns would be repeated for each, and `reading` has this one's.
    const { types, ...others } = lineage.read;
    return {
      name,
      type,
      kind: 'loaded',
      source,
      side,
      parts,
      read: reading ? others : lineage.read,
      reading,
    };
  }
  if (lineage.kind === 'opaque') {
    const { step, source, side, rewrites, definition } = lineage;
    return { name, type, kind: 'opaque', step, source, side, parts, rewrites, definition };
  }
  const { step, isSuffixed, state } = lineage;
  const inputs = lineage.inputs.map(findPosition);
  return { name, type, kind: 'step', step, parts, isSuffixed, inputs, state };
}

/** One line for each field, each column of the recipe and each table on the way. */
export function formatModel(model: Model): string {
  const columns = listAncestry(model.features, ...(model.label ? [model.label] : []));
  const positions = new Map(columns.map(({ id }, i) => [id, i]));
  const findPosition = ({ id }: Lineage): number => positions.get(id) ?? -1;
  const { algorithm, task, classes, threshold, slots, state, history } = model;
  const profiles = collectProfiles(history ?? []);
  const stored = {
    algorithm,
    task,
    classes: classes as StoredModel['classes'],
    threshold,
    labelTransform: model.labelTransform,
    coverage: model.coverage,
    radius: model.radius,
    slots,
    features: findPosition(model.features),
    label: model.label && findPosition(model.label),
    recipe: columns.map((lineage) => ({
      ...toStoredColumn(lineage, findPosition),
      profile: profiles.get(lineage.id),
    })),
    tables: history?.map(({ profiles: _, ...record }) => record),
    state,
    termMeans: model.termMeans,
  };
  const file = {
    [MODEL_FORMAT.field]: currentVersion(MODEL_FORMAT),
    ...stored,
    checksum: computeChecksum(stored),
  };
  const formatField = (key: string, value: unknown): string =>
    key === 'recipe' || key === 'tables'
      ? `[\n    ${(value as object[]).map((item) => JSON.stringify(item)).join(',\n    ')}\n  ]`
      : JSON.stringify(value);
  const lines = Object.entries(file)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `  "${key}": ${formatField(key, value)}`);
  return `{\n${lines.join(',\n')}\n}\n`;
}

function failDamaged(cause: string): never {
  return fail('damaged-file', `This model file is damaged: ${cause}. Save the model again.`);
}

function toLineage(
  column: StoredColumn,
  at: (index: number) => Lineage,
  { registry }: RecipeContext,
): Lineage {
  const { parts } = column;
  if (column.kind === 'loaded') {
    const { read, reading, source, side } = column;
    return withSource({ ...createLoadedLineage(column, read), reading, side, parts }, source);
  }
  if (column.kind === 'opaque') {
    const { step, rewrites, definition, source, side } = column;
    return withSource(
      { ...createOpaqueLineage(column, step, rewrites), definition, side, parts },
      source,
    );
  }
  const { step, state, inputs, isSuffixed } = column;
  const lineage = createStepLineage(column, registry.get(step).type, state, inputs.map(at));
  return { ...lineage, isSuffixed, parts };
}

export function parseModel(text: string, context: RecipeContext): Model {
  const stored = migrateStored(text, MODEL_FORMAT);
  const parsed = storedModel.safeParse(stored);
  if (!parsed.success)
    failDamaged(`"${z.core.toDotPath(parsed.error.issues[0].path)}" is not valid`);
  const { recipe, features, label, tables, checksum, ...model } = parsed.data;
  if (checksum !== computeChecksum(stored)) failDamaged('it was changed after it was saved');
  if (!context.registry.get(model.algorithm).learner)
    failDamaged(`"${model.algorithm}" is not a kind of model`);

  const lineages: Lineage[] = [];
  const at = (index: number): Lineage =>
    lineages[index] ?? failDamaged('its recipe refers to a missing column');
  for (const column of recipe) lineages.push(toLineage(column, at, context));
  const profiles = Object.fromEntries(
    recipe.flatMap(({ profile }, i) => (profile ? [[lineages[i].id, profile]] : [])),
  );
  const history: History | undefined = tables?.map((record, i) =>
    i === 0 ? { ...record, profiles } : record,
  );
  return {
    ...model,
    features: at(features),
    label: label === undefined ? undefined : at(label),
    history,
  };
}

export async function readModel(path: string, context: RecipeContext): Promise<Model> {
  return parseModel(await readStoredText(path, LIMITS.modelBytes), context);
}
