import type { ValueType } from '../literals';

/**
 * What an argument must be. Beside the types:
 * - `same`: any type, shared with the other such arguments
 * - `moment`: a date or a timestamp, as it is
 * - `count`: an integer of at most a million either way, and missing beyond that
 * - `fixed text`, `fixed integer`: written out in the expression; a writer gets its value, not SQL
 */
export type Parameter = ValueType | 'same' | 'moment' | 'count' | 'fixed text' | 'fixed integer';

/** Makes SQL from the SQL of the arguments. The result must be safe to use as an operand. */
export type Writer = (...args: string[]) => string;

/** One meaning, written for both engines. Neither raises an error on any row or gives NaN. */
export interface Form {
  duckdb: Writer;
  spark: Writer;
  /** It may give NaN after all, and passes NaN on, so that a chain of such needs one check. */
  floats?: boolean;
}

export interface Overload extends Form {
  takes: Parameter[];
  /** The last parameter may repeat. */
  repeats?: boolean;
  gives: ValueType | 'same';
}

/** What the editor shows while completing. */
export interface FunctionHelp {
  /** The first is its own, the rest are other spellings. */
  names: string[];
  parameters: string;
  help: string;
}

export interface SqlFunction extends FunctionHelp {
  overloads: Overload[];
}

/** Thrown by a writer that cannot use the value of a fixed argument. */
export class UnfitArgument extends Error {}

/** Without `spark`, both engines get the same text. */
export function overload(
  takes: Parameter[],
  gives: Overload['gives'],
  duckdb: Writer,
  spark: Writer = duckdb,
): Overload {
  return { takes, gives, duckdb, spark };
}

export function repeating(single: Overload): Overload {
  return { ...single, repeats: true };
}

export function floating(plain: Overload): Overload {
  return { ...plain, floats: true };
}

/** `define('power|pow(x, y)', help, ...overloads)` */
export function define(signature: string, help: string, ...overloads: Overload[]): SqlFunction {
  const [names, parameters] = signature.split(/[()]/);
  return { names: names.split('|'), parameters, help, overloads };
}

export function calling(name: string): Writer {
  return (...args) => `${name}(${args.join(', ')})`;
}

/** Spark counts in 32 bits where Kindling's integers have 64. */
export function widened(write: Writer): Writer {
  return (...args) => `CAST(${write(...args)} AS BIGINT)`;
}

/** Picks from a table by the value of a fixed argument, in any case, singular or plural. */
export function chosen<T>(options: Record<string, T>, written: string): T {
  const name = written.toLowerCase().replace(/s$/, '');
  if (Object.hasOwn(options, name)) return options[name];
  throw new UnfitArgument(`"${written}" is not one of ${Object.keys(options).join(', ')}.`);
}
