import { isRecord } from '../../../shared/json';

/** Marks a key or a number that `JSON.parse` would otherwise reorder or round. */
const MARK = '\ue000\u0001';
const ESCAPED_MARK = '\ue000\\u0001';
const MAX_DEPTH = 20;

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

function removeMark(text: string): string {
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

function zipRecord(names: unknown[], cells: unknown[]): Record<string, unknown> {
  // The mark keeps a name such as "2024" in its place.
  return Object.fromEntries(
    cells.map((cell, column) => [
      MARK + (jsonToCell(names[column]) ?? `column_${column + 1}`),
      cell,
    ]),
  );
}

function arraysToRecords(rows: unknown[][]): Record<string, unknown>[] {
  const hasHeader = rows[0].every(isJsonString) && new Set(rows[0]).size === rows[0].length;
  return rows.slice(hasHeader ? 1 : 0).map((cells) => zipRecord(hasHeader ? rows[0] : [], cells));
}

function columnsToRecords(names: string[], columns: unknown[][]): Record<string, unknown>[] {
  return columns[0].map((_, row) =>
    zipRecord(
      names,
      columns.map((cells) => cells[row]),
    ),
  );
}

/** The rows of a document in any usual shape, pandas' orientations among them. */
export function extractRecords(
  document: unknown,
  onChoice: (key: string) => void,
  depth = 0,
): unknown[] {
  if (Array.isArray(document)) {
    return document.length > 0 && document.every(Array.isArray)
      ? arraysToRecords(document)
      : document;
  }
  if (!isRecord(document)) return [document];
  const { columns, data } = document;
  if (Array.isArray(columns) && Array.isArray(data) && data.every(Array.isArray)) {
    return data.map((cells) => zipRecord(columns, cells));
  }
  const [keys, values] = [Object.keys(document), Object.values(document)];
  const lists = Object.entries(document)
    .flatMap(([key, value]) => (Array.isArray(value) && isRecord(value[0]) ? [{ key, value }] : []))
    .sort((a, b) => b.value.length - a.value.length);
  if (lists.length > 0) {
    if (keys.length > 1) onChoice(removeMark(lists[0].key));
    return lists[0].value;
  }
  if (values.length === 0) return [];
  if (values.every(Array.isArray) && values.every(({ length }) => length === values[0].length)) {
    return columnsToRecords(keys, values);
  }
  const wrapped = values.find(
    (value) =>
      isRecord(value) &&
      Object.values(value).some((inner) => Array.isArray(inner) && isRecord(inner[0])),
  );
  if (wrapped && depth < MAX_DEPTH) return extractRecords(wrapped, onChoice, depth + 1);
  if (!values.every(isRecord)) return [document];
  const labels = Object.keys(values[0]);
  if (labels.every((label) => /^\d/.test(removeMark(label)))) {
    return columnsToRecords(
      keys,
      values.map((cells) => labels.map((label) => cells[label])),
    );
  }
  const isCounted = keys.every((key, row) => removeMark(key) === String(row));
  return isCounted
    ? values
    : values.map((record, row) => ({ [`${MARK}key`]: removeMark(keys[row]), ...record }));
}
