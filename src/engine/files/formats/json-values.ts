import { isRecord } from '../../../shared/json';

/** Marks a key or a number that `JSON.parse` would otherwise reorder or round. */
const KEPT = '\ue000\u0001';
const KEPT_ESCAPED = '\ue000\\u0001';
const MOST_DEPTH = 20;

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"(\s*:)?|-?\d[\d.eE+-]*|NaN|-?Infinity/g;
const NEEDS_KEEPING = /\d{16}|\.0+(?![\d"])|\d[eE]|NaN|Infinity|"\d+"\s*:/;

function kept(token: string, colon?: string): string {
  if (token[0] === '"')
    return colon && /^"\d/.test(token) ? `"${KEPT_ESCAPED}${token.slice(1)}` : token;
  // Python writes NaN and Infinity although JSON has neither.
  if (token === 'NaN') return 'null';
  const isSafe = String(Number(token)) === token && !token.endsWith('y');
  return isSafe || Number.isNaN(Number(token)) ? token : `"${KEPT_ESCAPED}${token}"`;
}

/** Keeps 64-bit integers, the point of 1.0, and the order of keys such as "2024". */
export function parseJson(text: string): unknown {
  return JSON.parse(NEEDS_KEEPING.test(text) ? text.replace(TOKEN, kept) : text);
}

export function unmarked(text: string): string {
  return text.startsWith(KEPT) ? text.slice(KEPT.length) : text;
}

export function isJsonString(value: unknown): value is string {
  return typeof value === 'string' && !value.startsWith(KEPT);
}

export function cellOfJson(value: unknown): string | null {
  if (value === null || value === undefined) return null;
  if (typeof value !== 'object') return unmarked(String(value));
  return JSON.stringify(value).replace(/"\ue000\\u0001([^"]*)"(:?)/g, (_, text, colon) =>
    colon ? `"${text}":` : text,
  );
}

/** Visits each value of a record. Those of a nested object are named `outer.inner`. */
export function eachField(
  record: Record<string, unknown>,
  visit: (name: string, value: unknown) => void,
  prefix = '',
  depth = 0,
): void {
  for (const key of Object.keys(record)) {
    const value = record[key];
    const name = prefix + unmarked(key);
    if (isRecord(value) && depth < MOST_DEPTH) eachField(value, visit, `${name}.`, depth + 1);
    else visit(name, value);
  }
}

function zipped(names: unknown[], cells: unknown[]): Record<string, unknown> {
  // The mark keeps a name such as "2024" in its place.
  return Object.fromEntries(
    cells.map((cell, column) => [
      KEPT + (cellOfJson(names[column]) ?? `column_${column + 1}`),
      cell,
    ]),
  );
}

function recordsOfArrays(rows: unknown[][]): Record<string, unknown>[] {
  const hasHeader = rows[0].every(isJsonString) && new Set(rows[0]).size === rows[0].length;
  return rows.slice(hasHeader ? 1 : 0).map((cells) => zipped(hasHeader ? rows[0] : [], cells));
}

function recordsOfColumns(names: string[], columns: unknown[][]): Record<string, unknown>[] {
  return columns[0].map((_, row) =>
    zipped(
      names,
      columns.map((cells) => cells[row]),
    ),
  );
}

/** The rows of a document in any usual shape, pandas' orientations among them. */
export function recordsOf(
  document: unknown,
  onChoice: (key: string) => void,
  depth = 0,
): unknown[] {
  if (Array.isArray(document)) {
    return document.length > 0 && document.every(Array.isArray)
      ? recordsOfArrays(document)
      : document;
  }
  if (!isRecord(document)) return [document];
  const { columns, data } = document;
  if (Array.isArray(columns) && Array.isArray(data) && data.every(Array.isArray)) {
    return data.map((cells) => zipped(columns, cells));
  }
  const [keys, values] = [Object.keys(document), Object.values(document)];
  const lists = Object.entries(document)
    .flatMap(([key, value]) => (Array.isArray(value) && isRecord(value[0]) ? [{ key, value }] : []))
    .sort((a, b) => b.value.length - a.value.length);
  if (lists.length > 0) {
    if (keys.length > 1) onChoice(unmarked(lists[0].key));
    return lists[0].value;
  }
  if (values.length === 0) return [];
  if (values.every(Array.isArray) && values.every(({ length }) => length === values[0].length)) {
    return recordsOfColumns(keys, values);
  }
  const wrapped = values.find(
    (value) =>
      isRecord(value) &&
      Object.values(value).some((inner) => Array.isArray(inner) && isRecord(inner[0])),
  );
  if (wrapped && depth < MOST_DEPTH) return recordsOf(wrapped, onChoice, depth + 1);
  if (!values.every(isRecord)) return [document];
  const labels = Object.keys(values[0]);
  if (labels.every((label) => /^\d/.test(unmarked(label)))) {
    return recordsOfColumns(
      keys,
      values.map((cells) => labels.map((label) => cells[label])),
    );
  }
  const isCounted = keys.every((key, row) => unmarked(key) === String(row));
  return isCounted
    ? values
    : values.map((record, row) => ({ [`${KEPT}key`]: unmarked(keys[row]), ...record }));
}
