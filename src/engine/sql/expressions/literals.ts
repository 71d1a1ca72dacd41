import type { ValueType } from '../../table/types';
import { refuse, type Span, type Token } from './tokens';

/** The value is in a format that both engines read. A bare NULL takes its type from context. */
export interface Literal {
  kind: 'literal';
  type: ValueType | 'null';
  value: string | null;
}

const TYPE_NAMES: Record<ValueType, string[]> = {
  integer: ['int', 'bigint', 'long', 'smallint', 'tinyint'],
  number: ['double', 'float', 'real'],
  text: ['string', 'varchar'],
  boolean: ['bool'],
  date: [],
  timestamp: ['datetime', 'timestamp_ntz'],
};
const VALUE_TYPES = Object.keys(TYPE_NAMES) as ValueType[];
const BOOLEANS = new Map(Object.entries({ true: true, false: false, 1: true, 0: false }));
const NUMBER = /^-?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const ISO_TIMESTAMP =
  /^(\d{4}-\d\d-\d\d)(?:[T ]([01]\d|2[0-3])(:[0-5]\d)(:[0-5]\d(?:\.\d{1,6})?)?)?$/;
const EXAMPLES = { date: "'2024-01-31'", timestamp: "'2024-01-31 13:45:00'" };

export function parseTypeName({ value, span }: Token): ValueType {
  const name = value.toLowerCase();
  const type = VALUE_TYPES.find((known) => known === name || TYPE_NAMES[known].includes(name));
  return type ?? refuse(`There is no type "${value}". Use ${VALUE_TYPES.join(', ')}.`, span);
}

export function parseNumberLiteral(written: string, span: Span): Literal {
  if (/^-?\d+$/.test(written) && BigInt.asIntN(64, BigInt(written)) === BigInt(written)) {
    return { kind: 'literal', type: 'integer', value: String(BigInt(written)) };
  }
  if (!Number.isFinite(Number(written))) refuse('This number is too large.', span);
  return { kind: 'literal', type: 'number', value: String(Number(written)) };
}

export function parseBooleanText(text: string): boolean | undefined {
  return BOOLEANS.get(text.toLowerCase());
}

/** ISO text for a valid date or timestamp that is written year first. */
export function parseIsoTimestamp(text: string, type: 'date' | 'timestamp'): string | undefined {
  const [, day, hour, minute = ':00', second = ':00'] = ISO_TIMESTAMP.exec(text) ?? [];
  const time = Date.parse(day);
  if (Number.isNaN(time) || !new Date(time).toISOString().startsWith(day)) return undefined;
  if (type === 'timestamp') return `${day}T${hour ?? '00'}${minute}${second}`;
  return hour === undefined ? day : undefined;
}

/** Quoted text where another type is needed, as in `day > '2024-01-31'`; undefined if it is none. */
export function readText(text: string, type: ValueType, span: Span): Literal | undefined {
  if (type === 'text') return { kind: 'literal', type, value: text };
  if (type === 'integer' || type === 'number') {
    const literal = NUMBER.test(text) ? parseNumberLiteral(text, span) : undefined;
    return type === 'number' || literal?.type === type
      ? literal && { ...literal, type }
      : undefined;
  }
  const value =
    type === 'boolean'
      ? parseBooleanText(text)?.toString().toUpperCase()
      : parseIsoTimestamp(text, type);
  return value === undefined ? undefined : { kind: 'literal', type, value };
}

export function parseTextLiteral(text: string, type: ValueType, span: Span): Literal {
  const hint = type === 'date' || type === 'timestamp' ? ` Write it as ${EXAMPLES[type]}.` : '';
  return (
    readText(text, type, span) ??
    refuse(`'${text.slice(0, 40)}' is not a valid ${type}.${hint}`, span)
  );
}
