import type { ValueType } from '../../../table/types';

/**
 * What an argument must be. Beside the types:
 * - `same`: any type, shared with the other such arguments
 * - `datetime`: a date or a timestamp, as it is
 * - `count`: an integer between minus and plus a million, and missing beyond that
 * - `fixed text`, `fixed integer`: a constant in the expression; a writer gets its value, not SQL
 */
export type Parameter = ValueType | 'same' | 'datetime' | 'count' | 'fixed text' | 'fixed integer';

/** Makes SQL from the SQL of the arguments. The result must be safe to use as an operand. */
export type Writer = (...args: string[]) => string;

/** One meaning, written for both engines. Neither raises an error on any row or gives NaN. */
export interface Translation {
  duckdb: Writer;
  spark: Writer;
  /** It may give NaN and passes NaN on, so a chain of such calls needs only one check. */
  mayGiveNaN?: boolean;
}

export interface Overload extends Translation {
  takes: Parameter[];
  /** The last parameter may repeat. */
  repeats?: boolean;
  gives: ValueType | 'same';
}

/** What the editor shows while completing. */
export interface FunctionHelp {
  /** The main name, followed by its aliases. */
  names: string[];
  parameters: string;
  help: string;
}

export interface SqlFunction extends FunctionHelp {
  overloads: Overload[];
}

/** Thrown by a writer that cannot use the value of a fixed argument. */
export class InvalidArgument extends Error {}

/** Without `spark`, both engines get the same text. */
export function overload(
  takes: Parameter[],
  gives: Overload['gives'],
  duckdb: Writer,
  spark: Writer = duckdb,
): Overload {
  return { takes, gives, duckdb, spark };
}

export function allowRepeats(single: Overload): Overload {
  return { ...single, repeats: true };
}

export function allowNaN(plain: Overload): Overload {
  return { ...plain, mayGiveNaN: true };
}

/** `define('power|pow(x, y)', help, ...overloads)` */
export function define(signature: string, help: string, ...overloads: Overload[]): SqlFunction {
  const [names, parameters] = signature.split(/[()]/);
  return { names: names.split('|'), parameters, help, overloads };
}

export function callFunction(name: string): Writer {
  return (...args) => `${name}(${args.join(', ')})`;
}

/** Spark counts in 32 bits where Kindling's integers have 64. */
export function widenToBigint(write: Writer): Writer {
  return (...args) => `CAST(${write(...args)} AS BIGINT)`;
}

/** Picks an option by the value of a fixed argument, in any case, singular or plural. */
export function chooseOption<T>(options: Record<string, T>, written: string): T {
  const name = written.toLowerCase().replace(/s$/, '');
  if (Object.hasOwn(options, name)) return options[name];
  throw new InvalidArgument(`"${written}" is not one of ${Object.keys(options).join(', ')}.`);
}
