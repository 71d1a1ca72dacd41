import type { Json } from '../../shared/json';
import { LIMITS } from '../../shared/limits';
import { fail } from '../../shared/problems';
import { hashValue } from './hash';
import type { ColumnType, Field, ValueType } from './types';

/** The hashes never depend on node ids, so they hold across pipelines. Model files store them. */
interface LineageBase {
  /** Of how the column was made, and from which sources. */
  id: string;
  /** Of how it was made, from whatever source: equal after the same steps on another file. */
  shape: string;
  name: string;
  type: ColumnType;
  /** The ids of the columns whose rows were put together in this one. */
  parts?: string[];
}

interface RootBase extends LineageBase {
  /** A hash of the load or query that gave it. Absent in a model of format 1. */
  source?: string;
  /** On the right of a join whose sides share a source: which join on the way that is. */
  side?: number;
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

export interface LoadedLineage extends RootBase {
  kind: 'loaded';
  /** The Load parameters, except the path, that read the file this way. */
  read: Record<string, Json>;
  reading?: ColumnReading;
  /** The shapes of the steps behind this column when Kindling saved the file. */
  savedAfter?: string[];
  /** Where to read it again. It is never saved. */
  file?: { path: string; options: Record<string, unknown> };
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
  /** A rename that Join made, because the other table had the name. */
  isSuffixed?: boolean;
}

/** Made by a node that cannot be replayed row by row, such as Aggregate or SQL. */
export interface OpaqueLineage extends RootBase {
  kind: 'opaque';
  step: string;
  /** In how many rows it differs from an earlier column of the same name. */
  rewrites?: 'all' | 'some';
  /** A hash of the expression or measure that gave it. */
  definition?: string;
  /** The ids of the columns that it summarises, and of all that went into those. */
  summarises?: string[];
  /** For a query: the names of the linked tables whose rows it summarises. */
  summarisedTables?: string[];
  /** For a query: the columns whose value in the same or a later row goes into it. */
  reads?: Lineage[];
  /** It reads only its own row. */
  isRowwise?: boolean;
}

export type RootLineage = LoadedLineage | OpaqueLineage;
export type Lineage = RootLineage | StepLineage;

export function createLoadedLineage(
  { name, type }: Field,
  read: Record<string, Json>,
): LoadedLineage {
  const shape = hashValue(['loaded', name]);
  return { kind: 'loaded', id: shape, shape, name, type, read };
}

export function createOpaqueLineage(
  { name, type }: Field,
  step: string,
  rewrites?: OpaqueLineage['rewrites'],
): OpaqueLineage {
  const shape = hashValue(['opaque', step, name, rewrites ?? null]);
  return { kind: 'opaque', id: shape, shape, name, type, step, rewrites };
}

export function withSource<T extends RootLineage>(root: T, source: string | undefined): T {
  return source === undefined ? root : { ...root, source, id: hashValue([root.shape, source]) };
}

/** The same step on columns of the same shapes from other sources. */
export function withInputs(step: StepLineage, inputs: Lineage[]): StepLineage {
  const hasSource = inputs.some(({ id, shape }) => id !== shape);
  const id = hasSource ? hashValue([step.shape, inputs.map((input) => input.id)]) : step.shape;
  return { ...step, id, inputs };
}

export function createStepLineage(
  { name, type }: Field,
  step: string,
  state: Json,
  inputs: Lineage[],
): StepLineage {
  // A rename has no state to wait for, so it is the same before and after a run.
  const fitted = step === 'rename' ? {} : state;
  const shape = hashValue([step, name, fitted, inputs.map((input) => input.shape)]);
  const depth =
    1 + inputs.reduce((max, input) => Math.max(max, input.kind === 'step' ? input.depth : 0), 0);
  if (depth > LIMITS.recipeDepth) {
    fail(
      'too-many-steps',
      `"${name}" is made by a chain of more than ${LIMITS.recipeDepth} steps. Merge some of them into one expression.`,
    );
  }
  return withInputs(
    { kind: 'step', id: shape, shape, name, type, step, state, inputs, depth },
    inputs,
  );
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
export function findLineageRoots(...lineages: Lineage[]): RootLineage[] {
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

export function isRename(lineage: Lineage): lineage is StepLineage & { step: 'rename' } {
  return lineage.kind === 'step' && lineage.step === 'rename';
}

/** The same values under their earliest name. */
export function skipRenames(lineage: Lineage): Lineage {
  return isRename(lineage) ? skipRenames(lineage.inputs[0]) : lineage;
}

/** What the column was before it was last renamed or changed in place. */
export function findEarlierForm(lineage: Lineage): Lineage | undefined {
  if (lineage.kind !== 'step') return undefined;
  const { step, inputs, name } = lineage;
  return step === 'rename' ? inputs[0] : inputs.find((input) => input.name === name);
}

/** The column and its earlier forms, latest first. */
export function listForms(lineage: Lineage): Lineage[] {
  const forms = [lineage];
  for (let form; (form = findEarlierForm(forms[forms.length - 1]));) forms.push(form);
  return forms;
}

export function findFirstForm(lineage: Lineage): Lineage {
  return listForms(lineage).at(-1) as Lineage;
}
