import type { Control, ParamSpec } from '../../../engine/kit/params';
import { isRecord, ownValue, type Json } from '../../../shared/json';

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export type NumberControl = Omit<Extract<Control, { kind: 'number' }>, 'kind'>;

/** The number, or what is wrong with the text. */
export function parseNumber(
  text: string,
  { min, max, integer }: NumberControl = {},
): number | string {
  const value = Number(text);
  if (!DECIMAL.test(text.trim()) || !Number.isFinite(value)) {
    return text.includes(',')
      ? 'Write a number with a point and no commas, as in 1200.5.'
      : `"${text}" is not a number.`;
  }
  if (integer && !Number.isInteger(value)) return 'It must be a whole number.';
  if (value >= (min ?? -Infinity) && value <= (max ?? Infinity)) return value;
  if (min !== undefined && max !== undefined) return `It must be from ${min} to ${max}.`;
  return min === undefined ? `It must be at most ${max}.` : `It must be at least ${min}.`;
}

/** Text that would not come back the same from a number, such as 007, stays text. */
export function parseScalar(text: string): string | number | boolean {
  if (text === 'true' || text === 'false') return text === 'true';
  return DECIMAL.test(text) && String(Number(text)) === text ? Number(text) : text;
}

/** Splits at commas, tabs and line ends, except within double quotes. */
export function splitList(text: string): string[] {
  const items = text.matchAll(/ *"((?:[^"]|"")*)" *(?=[,\t\r\n]|$)|([^,\t\r\n]+)/g);
  return [...items].flatMap(
    ([, quoted, bare]) => quoted?.replaceAll('""', '"') ?? (bare.trim() || []),
  );
}

export function joinList(items: string[]): string {
  const quoted = (item: string): string =>
    /^$|^\s|\s$|[,"\t\r\n]/.test(item) ? `"${item.replaceAll('"', '""')}"` : item;
  return items.map(quoted).join(', ');
}

/** Any JSON value as text. */
export function toText(value: Json | undefined): string {
  if (value === undefined || value === null) return '';
  if (Array.isArray(value)) return value.map(toText).join(', ');
  return isRecord(value) ? JSON.stringify(value) : String(value);
}

export const toList = (value: Json | undefined): Json[] => (Array.isArray(value) ? value : []);
export const toRecord = (value: Json | undefined): Record<string, Json> =>
  isRecord(value) ? value : {};

/** What an empty field stands for. */
export function fallbackText(spec: ParamSpec, detected: Json | undefined): string {
  const findLabel = (value: Json): string => {
    const options = spec.control.kind === 'choice' ? spec.control.options : [];
    if (typeof value === 'boolean') return value ? 'Yes' : 'No';
    return (
      options.find((option) => option.value === value)?.label ?? toText(value).replace('\t', 'Tab')
    );
  };
  if (detected !== undefined && toText(detected) !== '')
    return `${findLabel(detected)} (automatic)`;
  return spec.default === undefined ? '' : findLabel(spec.default);
}

/** A parameter that is set is always shown, so that no hidden setting has an effect. */
export function isShown(
  spec: ParamSpec,
  all: ParamSpec[],
  values?: Record<string, Json>,
  detected?: Record<string, Json>,
): boolean {
  if (!spec.when || ownValue(values, spec.name) !== undefined) return true;
  const { param, is } = spec.when;
  const deciding =
    ownValue(values, param) ??
    all.find(({ name }) => name === param)?.default ??
    ownValue(detected, param);
  return deciding === undefined || is.includes(deciding);
}
