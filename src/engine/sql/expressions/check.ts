import { LIMITS } from '../../../shared/limits';
import { fail, ProblemError } from '../../../shared/problems';
import { didYouMean, formatNames, pluralize } from '../../../shared/wording';
import type { Field, ValueType } from '../../table/types';
import { FUNCTIONS } from './functions';
import { InvalidArgument, type Overload, type Parameter } from './functions/definition';
import { caseOverload, OPERATORS } from './functions/operators';
import { parseTextLiteral } from './literals';
import { parseExpression, type Syntax } from './parse';
import { refuse, type Span } from './tokens';
import {
  applyTranslation,
  cast,
  commonType,
  conversionCost,
  convertArgument,
  getQuotedText,
  withoutNaN,
  type Typed,
} from './typed';

export interface Expression {
  tree: Typed;
  type: ValueType;
  /** The columns that it reads, each once. */
  columns: string[];
}

type Call = Syntax & { kind: 'call' };

const BY_NAME = new Map(FUNCTIONS.flatMap((entry) => entry.names.map((name) => [name, entry])));
const AGGREGATE =
  /^(count|sum|avg|mean|min|max|median|std|stddev|variance|row_number|rank|lag|lead)$/;
const VOLATILE = /^(rand|randn|random|uuid|now|today|current_(date|time|timestamp))$/i;
const VOLATILE_HINT = 'would give a different value in every run. Use a fixed value instead.';
const PARAMETER_WORDS: Partial<Record<Parameter, string>> = {
  same: 'value',
  datetime: 'date or timestamp',
  count: 'integer',
  'fixed text': 'quoted text',
  'fixed integer': 'constant integer',
};

/** An index stands for its code, which Spark keeps as a double. */
function columnValue({ name, type }: Field, span: Span): Typed {
  if (type === 'vector')
    refuse(`"${name}" is a vector. Use the columns that it was made from.`, span);
  if (type !== 'index') return { kind: 'column', name, type, span };
  const code = { duckdb: (x: string) => x, spark: (x: string) => `CAST(${x} AS BIGINT)` };
  return applyTranslation(code, 'integer', { kind: 'column', name, type: 'integer', span });
}

/** The exact name wins; otherwise case does not matter, as long as one column fits. */
function resolveField(
  { name, quoted, span }: Syntax & { kind: 'column' },
  fields: readonly Field[],
): Field {
  const exact = fields.find((field) => field.name === name);
  if (exact) return exact;
  const matches = fields.filter((field) => field.name.toLowerCase() === name.toLowerCase());
  if (matches.length === 1) return matches[0];
  if (!quoted && VOLATILE.test(name)) refuse(`${name} ${VOLATILE_HINT}`, span);
  const names = (matches.length > 0 ? matches : fields).map((field) => field.name);
  const hint =
    matches.length > 0
      ? ` It could be any of ${formatNames(names)}.`
      : didYouMean(name, names) ||
        ` If it is text, write it in single quotes: '${name.slice(0, 40)}'.`;
  return fail('unknown-column', `There is no column "${name}".${hint}`, { span });
}

function findOverloads({ name, args, span }: Call): Overload[] {
  if (name === 'CASE') return [caseOverload(args.length)];
  const overloads = Object.hasOwn(OPERATORS, name) ? OPERATORS[name] : BY_NAME.get(name)?.overloads;
  if (overloads) return overloads;
  const nameSpan: Span = [span[0], span[0] + name.length];
  if (VOLATILE.test(name)) refuse(`${name} ${VOLATILE_HINT}`, nameSpan);
  const hint = AGGREGATE.test(name)
    ? ' An expression sees one row at a time; the Aggregate and SQL nodes work across rows.'
    : didYouMean(name, [...BY_NAME.keys()]);
  return refuse(`There is no function "${name}".${hint}`, nameSpan);
}

function parameterAt({ takes }: Overload, position: number): Parameter {
  return takes[Math.min(position, takes.length - 1)];
}

function refuseArguments({ name, span }: Call, overloads: Overload[], args: Typed[]): never {
  if (overloads.length === 0) {
    const usage = `${name}(${BY_NAME.get(name)?.parameters})`;
    refuse(`${name} does not take ${pluralize(args.length, 'value')}. Write ${usage}.`, span);
  }
  const wordFor = (parameter: Parameter): string => PARAMETER_WORDS[parameter] ?? parameter;
  const invalid = args.findIndex((arg, i) =>
    overloads.every((entry) => conversionCost(arg, parameterAt(entry, i)) === Infinity),
  );
  if (invalid < 0)
    refuse(`${name} does not work on ${args.map(({ type }) => type).join(' and ')}.`, span);
  const arg = args[invalid];
  const wanted = [...new Set(overloads.map((entry) => wordFor(parameterAt(entry, invalid))))];
  const text = getQuotedText(arg);
  if (text !== undefined && wanted[0].startsWith('date')) parseTextLiteral(text, 'date', arg.span);
  let hint = '';
  if (arg.type === 'text')
    hint = name === '+' ? ' Join text with ||.' : ' Convert it with CAST(… AS type).';
  if (arg.type === 'timestamp' && name in OPERATORS) hint = ' Use date_diff, or add an INTERVAL.';
  return refuse(
    `${name} needs ${wanted.join(' or ')} here, but this is ${arg.type}.${hint}`,
    arg.span,
  );
}

function checkFixedArguments(translation: Overload, args: Typed[], span: Span): void {
  const fixed = args.filter((arg) => arg.kind === 'fixed');
  if (fixed.length === 0) return;
  try {
    translation.duckdb(...args.map((arg) => (arg.kind === 'fixed' ? arg.value : 'x')));
  } catch (error) {
    if (!(error instanceof InvalidArgument)) throw error;
    refuse(error.message, fixed.length === 1 ? fixed[0].span : span);
  }
}

function resolveCall(call: Call, overloads: Overload[], given: Typed[]): Typed {
  const candidates = overloads.filter(({ takes, repeats }) =>
    repeats ? given.length >= takes.length : given.length === takes.length,
  );
  const costs = candidates.map((entry) =>
    given.reduce((sum, arg, i) => sum + conversionCost(arg, parameterAt(entry, i)), 0),
  );
  const minCost = Math.min(...costs);
  if (minCost === Infinity) refuseArguments(call, candidates, given);
  const translation = candidates[costs.indexOf(minCost)];
  const shared = commonType(given.filter((_, i) => parameterAt(translation, i) === 'same'));
  // Any number to the power 0 is 1, so power does not pass NaN on.
  const passesNaN = translation.mayGiveNaN && call.name in OPERATORS;
  const args = given.map((arg, i) => {
    const parameter = parameterAt(translation, i);
    return convertArgument(
      passesNaN ? arg : withoutNaN(arg),
      parameter === 'same' ? shared : parameter,
    );
  });
  checkFixedArguments(translation, args, call.span);
  return {
    kind: 'call',
    type: translation.gives === 'same' ? shared : translation.gives,
    translation,
    args,
    span: call.span,
  };
}

function resolveExpression(text: string, fields: readonly Field[]): Expression {
  const columns = new Set<string>();
  let size = 0;
  const visit = (syntax: Syntax): Typed => {
    // `CASE x WHEN …` repeats x for each branch, so a short text can stand for a huge tree.
    if (++size > LIMITS.expressionLength)
      refuse(
        'The expression is too large. Compute part of it in an earlier Derive node.',
        syntax.span,
      );
    switch (syntax.kind) {
      case 'literal':
        return syntax;
      case 'cast':
        return { ...cast(visit(syntax.value), syntax.type), span: syntax.span };
      case 'call':
        return resolveCall(syntax, findOverloads(syntax), syntax.args.map(visit));
      case 'column': {
        const field = resolveField(syntax, fields);
        columns.add(field.name);
        return columnValue(field, syntax.span);
      }
    }
  };
  const root = withoutNaN(visit(parseExpression(text)));
  const type = root.type === 'null' ? 'number' : root.type;
  return { tree: cast(root, type), type, columns: [...columns] };
}

/** Fails with `bad-expression` or `unknown-column`, and the span of the fault in `param`. */
export function checkExpression(
  text: string,
  schema: { columns: readonly Field[] },
  param?: string,
): Expression {
  try {
    return resolveExpression(text, schema.columns);
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
    throw new ProblemError({ ...error.problem, param });
  }
}

/** What CAST does to a whole column. */
export function castExpression(field: Field, type: ValueType): Expression {
  return { tree: cast(columnValue(field, [0, 0]), type), type, columns: [field.name] };
}
