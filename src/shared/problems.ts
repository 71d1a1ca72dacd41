import type { Json } from './json';
import type { ProblemCode } from './problem-codes';

export type Severity = 'error' | 'warning' | 'note';

/** A node without an id or links. */
export interface NodeSketch {
  type: string;
  params: Record<string, Json>;
}

/** An automatic fix, relative to the node that has the problem. `applyFix` applies it. */
export type Fix = { label: string } & (
  | { kind: 'set-param'; param: string; value: Json }
  /** On the nearest node of this type that the table comes through. */
  | { kind: 'set-param-above'; type: string; param: string; value: Json }
  /** With `above`, before the nearest node of that type that the table comes through. */
  | { kind: 'insert-before'; type: string; params: Record<string, Json>; above?: string }
  /** `filters` are the ids of two filters that serve as the split: for training, and for testing. */
  | { kind: 'move-after-split'; filters?: [string, string] }
  | { kind: 'move-node'; node: string; after: string }
  | { kind: 'expand'; steps: NodeSketch[] }
  | { kind: 'drop-feature'; vector: string; inputs: string[]; column?: string }
);

export interface Problem {
  code: ProblemCode;
  severity: Severity;
  message: string;
  /** The parameter that is wrong, so that the form can point at it. */
  param?: string;
  /** Start and end of the mistake within that parameter's text, in UTF-16 units. */
  span?: [number, number];
  fix?: Fix;
  /** The parameter has no value yet: the node is unfinished rather than wrong. */
  isUnset?: true;
}

export type ProblemDetails = Pick<Problem, 'param' | 'span' | 'fix' | 'isUnset'>;

export interface Reporter {
  warn(code: ProblemCode, message: string, details?: ProblemDetails): void;
  note(code: ProblemCode, message: string, details?: ProblemDetails): void;
}

export class ProblemError extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

export class Cancelled extends Error {}

export const CANCELLED: Problem = {
  code: 'cancelled',
  severity: 'note',
  message: 'The run was cancelled.',
};

export function fail(code: ProblemCode, message: string, details?: ProblemDetails): never {
  throw new ProblemError({ code, severity: 'error', message, ...details });
}

export function createReporter(problems: Problem[]): Reporter {
  const add =
    (severity: Severity): Reporter['warn'] =>
    (code, message, details) => {
      if (problems.some((known) => known.code === code && known.message === message)) return;
      problems.push({ code, severity, message, ...details });
    };
  return { warn: add('warning'), note: add('note') };
}

export const silentReporter: Reporter = { warn: () => undefined, note: () => undefined };

export function toProblem(error: unknown): Problem {
  if (error instanceof ProblemError) return error.problem;
  if (error instanceof Cancelled) return CANCELLED;
  const cause = error instanceof Error ? error.message : String(error);
  if (/allocation failed|out of memory|memory limit/i.test(cause)) {
    const message = 'The engine ran out of memory. Use fewer rows or columns, or run on Spark.';
    return { code: 'too-large', severity: 'error', message };
  }
  return { code: 'internal-error', severity: 'error', message: `Unexpected failure: ${cause}` };
}
