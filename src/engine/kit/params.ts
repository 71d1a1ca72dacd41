import { z } from 'zod';
import { isRecord, type Json } from '../../shared/json';
import type { FunctionHelp } from '../sql/expressions/functions/definition';
import type { ColumnChoice, TypeFilter } from '../table/schema';
import type { Scalar } from '../table/types';

export interface Option {
  value: string;
  label: string;
}

/** Which widget edits a parameter. Columns are offered from the node's first table input. */
export type Control =
  | { kind: 'number'; min?: number; max?: number; integer?: boolean }
  | { kind: 'boolean' }
  | { kind: 'text' }
  | { kind: 'scalar' }
  | { kind: 'choice'; options: Option[] }
  | { kind: 'column'; types?: TypeFilter[] }
  | { kind: 'columns'; types?: TypeFilter[] }
  | { kind: 'path'; access: 'read' | 'write'; extensions: string[]; folders?: boolean }
  | { kind: 'expression'; condition?: boolean; functions: FunctionHelp[] }
  | { kind: 'query' }
  | { kind: 'cells' }
  | { kind: 'formula' }
  | { kind: 'list'; item: 'text' | 'number' }
  | { kind: 'mapping'; options?: Option[] }
  | { kind: 'replacements' }
  | { kind: 'records'; fields: ParamSpec[] }
  | { kind: 'grid' };

export interface About {
  label: string;
  help: string;
  /** Shown in the form's collapsed section. */
  advanced?: boolean;
  /** Set by the program and never by a user, so no form or reference has it. */
  internal?: boolean;
  /** Shown only while another parameter has one of these values. */
  when?: { param: string; is: Json[] };
}

export interface ParamSpec extends About {
  name: string;
  control: Control;
  required: boolean;
  default?: Json;
}

const controls = new WeakMap<object, About & { control: Control }>();

/** Attaches a form control to a zod schema. `.default()` and `.optional()` may follow. */
export function withControl<T extends z.ZodType>(schema: T, about: About, control: Control): T {
  const { label, help, advanced, internal, when } = about;
  controls.set(schema, { label, help, advanced, internal, when, control });
  return schema;
}

export function listParamSpecs(shape: z.ZodRawShape): ParamSpec[] {
  return Object.entries(shape).flatMap(([name, schema]) => {
    const isWrapped = schema instanceof z.ZodDefault || schema instanceof z.ZodOptional;
    const about = controls.get(isWrapped ? schema.unwrap() : schema);
    if (!about) throw new Error(`Parameter ${name} has no form`);
    if (about.internal) return [];
    const fallback = schema instanceof z.ZodDefault ? (schema.def.defaultValue as Json) : undefined;
    return { name, ...about, required: !isWrapped, default: fallback };
  });
}

function toOptions(labels: Record<string, string>): Option[] {
  return Object.entries(labels).map(([value, label]) => ({ value, label }));
}

const typeFilter = z.enum([
  'numeric',
  'integer',
  'number',
  'boolean',
  'text',
  'date',
  'timestamp',
  'index',
  'vector',
]);

const columnChoice: z.ZodType<ColumnChoice> = z.union(
  [
    z.array(z.string()),
    z.strictObject({
      types: z.array(typeFilter).optional(),
      except: z.array(z.string()).optional(),
    }),
  ],
  'expected a list of column names, or a rule with "types" and "except"',
);

interface Range {
  min?: number;
  max?: number;
}

function applyRange(schema: z.ZodNumber, { min, max }: Range): z.ZodNumber {
  const above = min === undefined ? schema : schema.min(min);
  return max === undefined ? above : above.max(max);
}

/** Builders of parameters: `ratio: param.number({ label, help, min: 0, max: 1 }).default(0.8)`. */
export const param = {
  number(about: About & Range): z.ZodNumber {
    const { min, max } = about;
    return withControl(applyRange(z.number(), about), about, { kind: 'number', min, max });
  },
  integer(about: About & Range): z.ZodNumber {
    const { min, max } = about;
    return withControl(applyRange(z.number().int(), about), about, {
      kind: 'number',
      min,
      max,
      integer: true,
    });
  },
  seed(): z.ZodDefault<z.ZodNumber> {
    const help = 'The same seed gives the same random choices.';
    return param.integer({ label: 'Random seed', help, advanced: true }).default(42);
  },
  boolean(about: About): z.ZodBoolean {
    return withControl(z.boolean(), about, { kind: 'boolean' });
  },
  text(about: About): z.ZodString {
    return withControl(z.string().min(1), about, { kind: 'text' });
  },
  /** A cell's value, such as a class or a constant. */
  scalar(about: About): z.ZodType<string | number | boolean> {
    return withControl(z.union([z.string(), z.number(), z.boolean()]), about, { kind: 'scalar' });
  },
  /** `options` maps each value to its label; `aliases` are other spellings that a file may use. */
  choice<const V extends string>(
    about: About & { options: Record<V, string>; aliases?: Record<string, NoInfer<V>> },
  ): z.ZodType<V> {
    const spellings = Object.keys({ ...about.options, ...about.aliases });
    const schema = z.enum(spellings).transform((value) => about.aliases?.[value] ?? (value as V));
    return withControl(schema, about, { kind: 'choice', options: toOptions(about.options) });
  },
  column(about: About & { types?: TypeFilter[] }): z.ZodString {
    return withControl(z.string(), about, { kind: 'column', types: about.types });
  },
  columns(about: About & { types?: TypeFilter[] }): z.ZodType<ColumnChoice> {
    return withControl(columnChoice.clone(), about, { kind: 'columns', types: about.types });
  },
  /** The engine learns from this which files a pipeline reads and writes. */
  path(
    about: About & { access: 'read' | 'write'; extensions: string[]; folders?: boolean },
  ): z.ZodString {
    const { access, extensions, folders } = about;
    return withControl(z.string().min(1), about, { kind: 'path', access, extensions, folders });
  },
  textList(about: About): z.ZodArray<z.ZodString> {
    return withControl(z.array(z.string()), about, { kind: 'list', item: 'text' });
  },
  /** Column name to value. zod's own record would drop a column named `__proto__`. */
  mapping<const V extends string = string>(
    about: About & { options?: Record<V, string> },
  ): z.ZodType<Record<string, V>> {
    const allowed = about.options && Object.keys(about.options);
    const isValue = (value: unknown): boolean =>
      typeof value === 'string' && value !== '' && (allowed?.includes(value) ?? true);
    const schema = z
      .custom<Record<string, V>>(
        (value) => isRecord(value) && Object.values(value).every(isValue),
        `expected column names, each with ${allowed ? `one of ${allowed.join(', ')}` : 'a text'}`,
      )
      .meta({ type: 'object', additionalProperties: { type: 'string', enum: allowed } });
    const options = about.options && toOptions(about.options);
    return withControl(schema, about, { kind: 'mapping', options });
  },
  /** Old value, as text, to new value. */
  replacements(about: About): z.ZodType<Record<string, Scalar>> {
    const isScalar = (value: unknown): boolean => value === null || typeof value !== 'object';
    const schema = z
      .custom<Record<string, Scalar>>(
        (value) => isRecord(value) && Object.values(value).every(isScalar),
        'expected old values, each with a text, a number, true, false or null',
      )
      .meta({
        type: 'object',
        additionalProperties: { type: ['string', 'number', 'boolean', 'null'] },
      });
    return withControl(schema, about, { kind: 'replacements' });
  },
  records<Shape extends z.ZodRawShape>(
    about: About,
    fields: Shape,
  ): z.ZodArray<z.ZodObject<Shape>> {
    const schema = z.array(z.strictObject(fields)) as z.ZodArray<z.ZodObject<Shape>>;
    return withControl(schema, about, { kind: 'records', fields: listParamSpecs(fields) });
  },
};
