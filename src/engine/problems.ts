import { distance } from 'fastest-levenshtein';
import type { Json } from './json';

export type Severity = 'error' | 'warning' | 'note';

/** A mechanical remedy, relative to the node that has the problem. `applyFix` carries it out. */
export type Fix = { label: string } & (
  | { kind: 'set-param'; param: string; value: Json }
  | { kind: 'insert-before'; type: string; params: Record<string, Json> }
  | { kind: 'move-after-split' }
  | { kind: 'drop-feature'; vector: string; inputs: string[] }
);

export interface Problem {
  code: string;
  severity: Severity;
  message: string;
  /** The parameter at fault, so that the form can point at it. */
  param?: string;
  /** Start and end of the fault within that parameter's text, in UTF-16 units. */
  span?: [number, number];
  fix?: Fix;
  /** The parameter has no value yet: the node is unfinished, and not wrong. */
  isUnset?: true;
}

export type ProblemDetails = Pick<Problem, 'param' | 'span' | 'fix' | 'isUnset'>;

export interface Reporter {
  warn(code: string, message: string, details?: ProblemDetails): void;
  note(code: string, message: string, details?: ProblemDetails): void;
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

export function fail(code: string, message: string, details?: ProblemDetails): never {
  throw new ProblemError({ code, severity: 'error', message, ...details });
}

export function reporterInto(problems: Problem[]): Reporter {
  const add =
    (severity: Severity): Reporter['warn'] =>
    (code, message, details) => {
      if (problems.some((known) => known.code === code && known.message === message)) return;
      problems.push({ code, severity, message, ...details });
    };
  return { warn: add('warning'), note: add('note') };
}

export const silentReporter: Reporter = { warn: () => undefined, note: () => undefined };

export function problemOf(error: unknown): Problem {
  if (error instanceof ProblemError) return error.problem;
  if (error instanceof Cancelled) return CANCELLED;
  const cause = error instanceof Error ? error.message : String(error);
  if (/allocation failed|out of memory|memory limit/i.test(cause)) {
    const message = 'The engine ran out of memory. Use fewer rows or columns, or run on Spark.';
    return { code: 'too-large', severity: 'error', message };
  }
  return { code: 'internal-error', severity: 'error', message: `Unexpected failure: ${cause}` };
}

function lettersOf(text: string): string {
  return [...text].sort().join('');
}

export function nearestName(name: string, candidates: readonly string[]): string | undefined {
  const wanted = name.slice(0, 200).toLowerCase();
  const letters = lettersOf(wanted);
  let nearest: string | undefined;
  let least = Math.max(2, Math.floor(wanted.length / 2)) + 1;
  for (const candidate of candidates) {
    const offered = candidate.slice(0, 200).toLowerCase();
    // Letters in the wrong order are a likelier slip than two wrong letters.
    const isShuffled = offered !== wanted && lettersOf(offered) === letters;
    const edits = distance(wanted, offered) - (isShuffled ? 0.5 : 0);
    const sharesNothing = edits >= Math.max(wanted.length, offered.length);
    if (edits < least && !sharesNothing) [nearest, least] = [candidate, edits];
  }
  return nearest;
}

/** A sentence with a leading space to append to a message, or nothing. */
export function didYouMean(name: string, candidates: readonly string[]): string {
  const nearest = nearestName(name, candidates);
  return nearest === undefined ? '' : ` Did you mean "${nearest}"?`;
}

/** `counted(1200, 'row')` is "1,200 rows". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  const digits = String(count).replace(/\B(?=(\d{3})+$)/g, ',');
  return `${digits} ${count === 1 ? noun : plural}`;
}

/** Quotes the first few names and counts the rest. */
export function listed(names: readonly string[], most = 5): string {
  const shown = names.slice(0, most).map((name) => `"${name.slice(0, 80)}"`);
  const rest = names.length - shown.length;
  return rest > 0 ? `${shown.join(', ')} and ${rest} more` : shown.join(', ');
}
