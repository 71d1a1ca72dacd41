import type { Json } from '../../shared/json';
import { LIMITS } from '../../shared/limits';
import { fail } from '../../shared/problems';
import { hashValue } from './hash';
import type { ColumnType, Field, ValueType } from './types';

/** The `id` depends on how a column was made, never on node ids, so it holds across pipelines. */
interface LineageBase {
  id: string;
  name: string;
  type: ColumnType;
}

/** How the cells of a column were read from a file, whether that was detected or set. */
export interface ColumnReading {
  type: ValueType;
  /** The user chose the type, which also reads cells such as $1,200. */
  isTypeSet?: boolean;
  decimal?: '.' | ',';
  dateFormat?: string;
  /** The cells would also fit another decimal sign or date order. */
  isAmbiguous?: boolean;
  missing?: string[];
  header?: boolean;
}

export interface LoadedLineage extends LineageBase {
  kind: 'loaded';
  /** The Load parameters, except the path, that read the file this way. */
  read: Record<string, Json>;
  reading?: ColumnReading;
  /** The ids of the steps behind this column when Kindling saved the file. */
  savedAfter?: string[];
}

export interface StepLineage extends LineageBase {
  kind: 'step';
  /** The node type whose `apply` turns `inputs` and `state` into the column. */
  step: string;
  state: Json;
  inputs: Lineage[];
  /** The largest number of steps between a loaded column and this one. */
  depth: number;
  /** The state holds statistics of the rows that the step was fitted on. */
  learned?: boolean;
  /** It replaced the values of a column of the same name. */
  overwrites?: boolean;
}

/** Made by a node that cannot be replayed row by row, such as Aggregate or SQL. */
export interface OpaqueLineage extends LineageBase {
  kind: 'opaque';
  step: string;
  /** In how many rows it differs from an earlier column of the same name. */
  rewrites?: 'all' | 'some';
  /** The ids of the columns that it summarises, and of all that went into those. */
  summarises?: string[];
  /** For a query: the names of the linked tables whose rows it summarises. */
  summarisedTables?: string[];
  /** For a query: the columns whose value in the same or a later row goes into it. */
  reads?: Lineage[];
  /** It reads only its own row. */
  isRowwise?: boolean;
}

export type Lineage = LoadedLineage | StepLineage | OpaqueLineage;

export function createLoadedLineage(
  { name, type }: Field,
  read: Record<string, Json>,
): LoadedLineage {
  return { kind: 'loaded', id: hashValue(['loaded', name]), name, type, read };
}

export function createOpaqueLineage(
  { name, type }: Field,
  step: string,
  rewrites?: OpaqueLineage['rewrites'],
): OpaqueLineage {
  const id = hashValue(['opaque', step, name, rewrites ?? null]);
  return { kind: 'opaque', id, name, type, step, rewrites };
}

export function createStepLineage(
  { name, type }: Field,
  step: string,
  state: Json,
  inputs: Lineage[],
): StepLineage {
  const id = hashValue([step, name, state, inputs.map((input) => input.id)]);
  const depth =
    1 + inputs.reduce((max, input) => Math.max(max, input.kind === 'step' ? input.depth : 0), 0);
  if (depth > LIMITS.recipeDepth) {
    fail(
      'too-many-steps',
      `"${name}" is made by a chain of more than ${LIMITS.recipeDepth} steps. Merge some of them into one expression.`,
    );
  }
  return { kind: 'step', id, name, type, step, state, inputs, depth };
}

export function getLineage(field: Field): Lineage {
  return field.lineage ?? createLoadedLineage(field, {});
}

/** The lineages and everything behind them, each once, inputs first. */
export function listAncestry(...lineages: Lineage[]): Lineage[] {
  const found = new Map<string, Lineage>();
  const visit = (lineage: Lineage): void => {
    if (found.has(lineage.id)) return;
    if (lineage.kind === 'step') lineage.inputs.forEach(visit);
    found.set(lineage.id, lineage);
  };
  lineages.forEach(visit);
  return [...found.values()];
}

/** The ids of a column and of everything that went into it row by row, also through queries. */
export function listInfluenceIds(field: Field): string[] {
  return listInfluences(getLineage(field)).map(({ id }) => id);
}

/** Like `listAncestry`, but it also looks behind a query's columns, and stops at the ids in `except`. */
export function listInfluences(lineage: Lineage, except?: ReadonlySet<string>): Lineage[] {
  const found = new Set(except?.has(lineage.id) ? [] : [lineage]);
  for (const each of found) {
    const inputs = each.kind === 'step' ? each.inputs : each.kind === 'opaque' ? each.reads : [];
    for (const input of inputs ?? []) if (!except?.has(input.id)) found.add(input);
  }
  return [...found];
}

/** The columns that a recipe starts from. */
export function findLineageRoots(...lineages: Lineage[]): (LoadedLineage | OpaqueLineage)[] {
  return listAncestry(...lineages).filter((lineage) => lineage.kind !== 'step');
}

/** The step, other than a change of name or type, that rewrote the column under its own name. */
export function findRewritingStep(column: Lineage): StepLineage | OpaqueLineage | undefined {
  return listAncestry(column)
    .filter((lineage) => lineage.kind !== 'loaded')
    .find((lineage) => {
      if (lineage.name !== column.name) return false;
      if (lineage.kind === 'opaque') return lineage.rewrites !== undefined;
      return lineage.overwrites;
    });
}

/** The lineage of a column whose rows come from columns with different recipes. */
export function mergeLineages(field: Field, step: string, parts: Lineage[]): OpaqueLineage {
  return createOpaqueLineage(field, step, parts.some(findRewritingStep) ? 'some' : undefined);
}
