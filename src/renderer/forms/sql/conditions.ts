import type { ColumnSummary } from '../../../engine/pipeline/check';
import type { ColumnType } from '../../../engine/table/types';
import { sqlName, unquote } from '../../state/sql/names';

export interface Condition {
  column: string;
  /** One of `TESTS`, by its `sql`. */
  test: string;
  /** As typed, without quotes. A list is one value with commas. */
  values: string[];
}

export interface Conditions {
  join: 'AND' | 'OR';
  rows: Condition[];
}

interface Test {
  label: string;
  /** With # for the column, ? for a value and … for a list. */
  sql: string;
  types: ColumnType[];
}

const NUMBERS: ColumnType[] = ['integer', 'number', 'index'];
const ORDERED: ColumnType[] = [...NUMBERS, 'date', 'timestamp'];
const VALUED: ColumnType[] = [...ORDERED, 'text'];

export const TESTS: Test[] = [
  { label: 'is', sql: '# = ?', types: VALUED },
  { label: 'is not', sql: '# <> ?', types: VALUED },
  { label: 'is above', sql: '# > ?', types: ORDERED },
  { label: 'is at least', sql: '# >= ?', types: ORDERED },
  { label: 'is below', sql: '# < ?', types: ORDERED },
  { label: 'is at most', sql: '# <= ?', types: ORDERED },
  { label: 'is between', sql: '# BETWEEN ? AND ?', types: ORDERED },
  { label: 'is one of', sql: '# IN (…)', types: VALUED },
  { label: 'is none of', sql: '# NOT IN (…)', types: VALUED },
  { label: 'contains', sql: 'contains(#, ?)', types: ['text'] },
  { label: 'does not contain', sql: 'NOT contains(#, ?)', types: ['text'] },
  { label: 'starts with', sql: 'starts_with(#, ?)', types: ['text'] },
  { label: 'ends with', sql: 'ends_with(#, ?)', types: ['text'] },
  { label: 'is true', sql: '# = TRUE', types: ['boolean'] },
  { label: 'is false', sql: '# = FALSE', types: ['boolean'] },
  { label: 'is missing', sql: '# IS NULL', types: [...VALUED, 'boolean'] },
  { label: 'has a value', sql: '# IS NOT NULL', types: [...VALUED, 'boolean'] },
];

const NUMBER = /^-?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const TOKEN =
  /'(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|-?[\d.]+(?:e[+-]?\d+)?|[\p{L}\p{N}_]+|[<>=!]+|\S/giu;
const SYNONYMS = new Map(Object.entries({ '!=': '<>', '==': '=' }));

export function findType(name: string, columns: ColumnSummary[]): ColumnType | undefined {
  return columns.find((column) => column.name === name)?.type;
}

/** One ? or … for each value that the test needs. */
export function listBlanks(test: string): string[] {
  return test.match(/[?…]/g) ?? [];
}

function splitItems(list: string): string[] {
  return list
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);
}

function toLiteral(value: string, type: ColumnType | undefined): string {
  const isNumber = (!type || NUMBERS.includes(type)) && NUMBER.test(value.trim());
  return isNumber ? value.trim() : `'${value.replaceAll("'", "''")}'`;
}

function isComplete({ test, values }: Condition): boolean {
  return listBlanks(test).every((blank, i) =>
    blank === '?' ? values[i] : splitItems(values[i] ?? '')[0],
  );
}

/** A condition that still lacks a value is left out. */
export function formatConditions({ join, rows }: Conditions, columns: ColumnSummary[]): string {
  const written = rows.filter(isComplete).map(({ column, test, values }) => {
    const literal = (value: string): string => toLiteral(value, findType(column, columns));
    let next = 0;
    return test.replace(/[#?…]/g, (blank) => {
      if (blank === '#') return sqlName(column);
      const value = values[next++];
      return blank === '?' ? literal(value) : splitItems(value).map(literal).join(', ');
    });
  });
  return written.join(` ${join} `);
}

/** The condition that the tokens hold from `start`, if it has the form of `test`, and its end. */
function matchCondition(
  test: string,
  tokens: string[],
  start: number,
  columns: ColumnSummary[],
): [Condition, number] | undefined {
  const condition: Condition = { column: '', test, values: [] };
  let at = start;
  // Only a value that would be written back the same way, so that the meaning never changes silently.
  const takeValue = (): string | undefined => {
    const token = tokens[at++] ?? '';
    const value = token && unquote(token);
    return value && toLiteral(value, findType(condition.column, columns)) === token
      ? value
      : undefined;
  };
  for (const wanted of test.match(TOKEN) ?? []) {
    if (wanted === '?' || wanted === '…') {
      const items = [takeValue()];
      while (wanted === '…' && tokens[at] === ',' && at++) items.push(takeValue());
      const isFit = (item?: string): boolean =>
        item !== undefined && (wanted === '?' || splitItems(item)[0] === item);
      if (!items.every(isFit)) return undefined;
      condition.values.push(items.join(', '));
      continue;
    }
    const token = tokens[at++] ?? '';
    if (wanted === '#') {
      if (!/^["`]./s.test(token) && sqlName(token) !== token) return undefined;
      condition.column = unquote(token);
    } else if ((SYNONYMS.get(token) ?? token).toUpperCase() !== wanted.toUpperCase()) {
      return undefined;
    }
  }
  return [condition, at];
}

/** The reverse of `formatConditions`; undefined for an expression that is more than such a list. */
export function parseConditions(text: string, columns: ColumnSummary[]): Conditions | undefined {
  const tokens = text.match(TOKEN) ?? [];
  const rows: Condition[] = [];
  const joins = new Set<string>();
  for (let at = 0; at < tokens.length;) {
    if (rows.length > 0) joins.add(tokens[at++].toUpperCase());
    const match = TESTS.map(({ sql }) => matchCondition(sql, tokens, at, columns)).find(Boolean);
    if (!match) return undefined;
    rows.push(match[0]);
    at = match[1];
  }
  const [join = 'AND', other] = joins;
  return !other && (join === 'AND' || join === 'OR') ? { join, rows } : undefined;
}
