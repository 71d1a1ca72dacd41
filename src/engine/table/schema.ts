import { fail } from '../../shared/problems';
import { didYouMean } from '../../shared/wording';
import type { ColumnType, Field, Schema } from './types';

/** `numeric` covers integer, number and boolean. */
export type TypeFilter = ColumnType | 'numeric';

export interface ColumnRule {
  types?: TypeFilter[];
  except?: string[];
}

export type ColumnChoice = string[] | ColumnRule;

export const DISCRETE_TYPES: TypeFilter[] = ['text', 'index', 'numeric', 'date', 'timestamp'];

export function matchesType(type: ColumnType, filters: readonly TypeFilter[] | undefined): boolean {
  if (!filters || filters.includes(type)) return true;
  return filters.includes('numeric') && ['integer', 'number', 'boolean'].includes(type);
}

interface Lookup {
  /** The parameter that names the column. */
  param?: string;
  types?: readonly TypeFilter[];
  /** What to do about a column of another type. */
  remedy?: string;
}

function checkType(field: Field, { param, types, remedy }: Lookup): void {
  if (matchesType(field.type, types)) return;
  const needed = `Column "${field.name}" is ${field.type}, and this needs ${types?.join(' or ')}.`;
  fail('wrong-type', remedy ? `${needed} ${remedy}` : needed, { param });
}

// Tables are immutable, and a wide one is searched once for each of its columns.
const indexes = new WeakMap<Field[], Map<string, Field>>();

export function lookUpColumn<T extends Field>(
  { columns }: { columns: T[] },
  name: string,
): T | undefined {
  let index = indexes.get(columns);
  if (!index)
    indexes.set(columns, (index = new Map(columns.map((column) => [column.name, column]))));
  return index.get(name) as T | undefined;
}

/** Works on a schema and on a table alike, and fails with the nearest name. */
export function findColumn<T extends Field>(
  schema: { columns: T[] },
  name: string,
  lookup: Lookup = {},
): T {
  const field = lookUpColumn(schema, name);
  if (!field) {
    const hint = didYouMean(name, getColumnNames(schema));
    fail('unknown-column', `There is no column "${name}".${hint}`, { param: lookup.param });
  }
  checkType(field, lookup);
  return field;
}

/** Resolves a list of names or a rule. A rule without types takes every column. */
export function chooseColumns<T extends Field>(
  schema: { columns: T[] },
  choice: ColumnChoice,
  { param = 'columns', ...rest }: Lookup = {},
): T[] {
  const lookup = { param, ...rest };
  if (Array.isArray(choice)) {
    return [...new Set(choice)].map((name) => findColumn(schema, name, lookup));
  }
  // A misspelt name in `except` would let the label into the features, so each must exist.
  const except = new Set(choice.except?.map((name) => findColumn(schema, name, { param })));
  const chosen = schema.columns.filter(
    (field) => !except.has(field) && matchesType(field.type, choice.types),
  );
  for (const field of chosen) checkType(field, lookup);
  return chosen;
}

export function getColumnNames(schema: { columns: Field[] }): string[] {
  return schema.columns.map((column) => column.name);
}

/** Appends columns; one whose name exists takes that column's place. */
export function withColumns<S extends Schema>(schema: S, added: S['columns']): S {
  const byName = new Map(schema.columns.map((column) => [column.name, column]));
  for (const column of added) byName.set(column.name, column);
  return { ...schema, columns: [...byName.values()] };
}

export function toField({ name, type, lineage, role }: Field): Field {
  return { name, type, lineage, role };
}

export function toSchema({ columns, label, open, history }: Schema): Schema {
  return { columns: columns.map(toField), label, open, history };
}
