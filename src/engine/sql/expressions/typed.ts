import type { ValueType } from '../../table/types';
import { CASTS, MAX_COUNT, TO_COUNT } from './functions/casts';
import type { Parameter, Translation } from './functions/definition';
import { NAN_TO_MISSING } from './functions/operators';
import { parseTextLiteral, readText, type Literal } from './literals';
import { refuse, type Span } from './tokens';

/** An expression whose names are resolved and whose conversions are all explicit. */
export type Typed = { span: Span } & (
  | (Literal & { /** Needs no more than 32 bits. */ isCount?: boolean })
  | { kind: 'fixed'; type: ValueType; value: string }
  | { kind: 'column'; type: ValueType; name: string }
  | { kind: 'call'; type: ValueType; translation: Translation; args: Typed[] }
);

/** The implicit conversions, each with its cost. The overload with the lowest cost wins. */
const IMPLICIT: Record<string, number> = {
  'boolean integer': 1,
  'boolean number': 2,
  'integer number': 1,
  'date timestamp': 1,
  'integer count': 0,
  'boolean count': 2,
  'number count': 3,
  'date datetime': 0,
  'timestamp datetime': 0,
};
const FROM_QUOTED_TEXT = 4;
const TO_TEXT = 5;

export function applyTranslation(translation: Translation, type: ValueType, value: Typed): Typed {
  return { kind: 'call', type, translation, args: [value], span: value.span };
}

export function withoutNaN(value: Typed): Typed {
  return value.kind === 'call' && value.translation.mayGiveNaN
    ? applyTranslation(NAN_TO_MISSING, 'number', value)
    : value;
}

export function getQuotedText(value: Typed): string | undefined {
  return value.kind === 'literal' && value.type === 'text' ? (value.value ?? undefined) : undefined;
}

export function cast(value: Typed, type: ValueType): Typed {
  if (value.type === type) return value;
  if (value.type === 'null') return { ...value, type };
  if (value.kind === 'literal' && value.type === 'integer' && type === 'number') {
    return { ...value, type };
  }
  const translation = CASTS[value.type][type];
  if (translation) return applyTranslation(translation, type, withoutNaN(value));
  const isDateTime = value.type === 'date' || value.type === 'timestamp';
  const remedy = isDateTime ? 'unix_timestamp, year or datediff' : 'to_date or timestamp_seconds';
  return refuse(
    `There is no cast from ${value.type} to ${type}. Use ${remedy} in an expression.`,
    value.span,
  );
}

function resolveType(parameter: Parameter, value: Typed): ValueType {
  if (parameter === 'count' || parameter === 'fixed integer') return 'integer';
  if (parameter === 'fixed text' || parameter === 'same') return 'text';
  if (parameter !== 'datetime') return parameter;
  return value.type === 'date' ? 'date' : 'timestamp';
}

/** Infinity where the value cannot serve as that parameter. */
export function conversionCost(value: Typed, parameter: Parameter): number {
  const type = resolveType(parameter, value);
  if (parameter.startsWith('fixed')) {
    return value.kind === 'literal' && value.type === type && value.value !== null ? 0 : Infinity;
  }
  if (parameter === 'same' || value.type === parameter || value.type === 'null') return 0;
  if (parameter === 'text') return TO_TEXT;
  const text = getQuotedText(value);
  if (text !== undefined) return readText(text, type, value.span) ? FROM_QUOTED_TEXT : Infinity;
  return IMPLICIT[`${value.type} ${parameter}`] ?? Infinity;
}

export function convertArgument(value: Typed, parameter: Parameter): Typed {
  const { span } = value;
  const type = resolveType(parameter, value);
  if (parameter.startsWith('fixed') && value.kind === 'literal') {
    return { kind: 'fixed', type, value: value.value ?? '', span };
  }
  const text = getQuotedText(value);
  const result =
    text === undefined ? cast(value, type) : { ...parseTextLiteral(text, type, span), span };
  if (parameter !== 'count') return result;
  if (result.kind !== 'literal') return applyTranslation(TO_COUNT, type, result);
  if (Math.abs(Number(result.value)) > MAX_COUNT) {
    refuse(`A count or a position must be between -${MAX_COUNT} and ${MAX_COUNT}.`, span);
  }
  return { ...result, isCount: true };
}

/** The type that values share when they are compared, or are the results of one CASE. */
export function commonType(values: readonly Typed[]): ValueType {
  const typed = values.filter(
    (value) => value.type !== 'null' && getQuotedText(value) === undefined,
  );
  if (typed.length === 0) return values.every(({ type }) => type === 'null') ? 'number' : 'text';
  let type = typed[0].type as ValueType;
  for (const value of typed) {
    if (value.type === type || `${value.type} ${type}` in IMPLICIT) continue;
    if (!(`${type} ${value.type}` in IMPLICIT)) {
      const remedy = 'Put text in single quotes, or convert one of them with CAST(… AS type).';
      refuse(`This is ${value.type}, and it cannot be mixed with ${type}. ${remedy}`, value.span);
    }
    type = value.type as ValueType;
  }
  const wider = type === 'integer' ? 'number' : type === 'date' ? 'timestamp' : type;
  const needsWider = (value: Typed): boolean =>
    conversionCost(value, type) === Infinity && conversionCost(value, wider) < Infinity;
  return values.some(needsWider) ? wider : type;
}
