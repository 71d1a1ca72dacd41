import { isRecord } from '../../../shared/json';

/** Marks a key or a number that `JSON.parse` would otherwise reorder or round. */
const MARK = '\ue000\u0001';
const ESCAPED_MARK = '\ue000\\u0001';
export const MAX_DEPTH = 20;

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"(\s*:)?|-?\d[\d.eE+-]*|NaN|-?Infinity/g;
const NEEDS_MARKS = /\d{16}|\.0+(?![\d"])|\d[eE]|NaN|Infinity|"\d+"\s*:/;

function markToken(token: string, colon?: string): string {
  if (token[0] === '"')
    return colon && /^"\d/.test(token) ? `"${ESCAPED_MARK}${token.slice(1)}` : token;
  // Python writes NaN and Infinity although JSON has neither.
  if (token === 'NaN') return 'null';
  const isSafe = String(Number(token)) === token && !token.endsWith('y');
  return isSafe || Number.isNaN(Number(token)) ? token : `"${ESCAPED_MARK}${token}"`;
}

/** Keeps 64-bit integers, the point of 1.0, and the order of keys such as "2024". */
export function parseJson(text: string): unknown {
  return JSON.parse(NEEDS_MARKS.test(text) ? text.replace(TOKEN, markToken) : text);
}

export function addMark(text: string): string {
  return MARK + text;
}

export function removeMark(text: string): string {
  return text.startsWith(MARK) ? text.slice(MARK.length) : text;
}

export function isJsonString(value: unknown): value is string {
  return typeof value === 'string' && !value.startsWith(MARK);
}

export function jsonToCell(value: unknown): string | null {
  if (value === null || value === undefined) return null;
  if (typeof value !== 'object') return removeMark(String(value));
  return JSON.stringify(value).replace(/"\ue000\\u0001([^"]*)"(:?)/g, (_, text, colon) =>
    colon ? `"${text}":` : text,
  );
}

/** Visits each value of a record. Those of a nested object are named `outer.inner`. */
export function visitFields(
  record: Record<string, unknown>,
  visit: (name: string, value: unknown) => void,
  prefix = '',
  depth = 0,
): void {
  for (const key of Object.keys(record)) {
    const value = record[key];
    const name = prefix + removeMark(key);
    if (isRecord(value) && depth < MAX_DEPTH) visitFields(value, visit, `${name}.`, depth + 1);
    else visit(name, value);
  }
}
