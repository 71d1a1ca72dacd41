import { isRecord } from '../../../shared/json';
import { LIMITS } from '../../../shared/limits';
import { fail } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { scalarAt } from '../../table/cells';
import type { RawConnection } from '../database';
import type { Span } from '../expressions/tokens';
import { readColumns } from '../from-duckdb';
import { quoteText } from '../quote';

/** A node of DuckDB's syntax tree. Which fields it has depends on its `class` and `type`. */
export interface Tree {
  class?: string;
  type: string;
  alias?: string;
  query_location?: number;
  [field: string]: unknown;
}

interface Serialized {
  error: boolean;
  error_type?: string;
  error_message?: string;
  position?: string;
  statements: { node: Tree }[];
}

const ONE_SELECT = 'Write a single SELECT. The SQL node changes no table, file or setting.';

/** DuckDB ignores the case of names, but only of their ASCII letters. */
export function foldCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
}

/** The word that starts at a position, which DuckDB counts in bytes. */
export function spanAt(query: string, location: number | undefined): Span | undefined {
  const bytes = Buffer.from(query);
  if (location === undefined || !(location <= bytes.length)) return undefined;
  const start = Math.min(bytes.toString('utf8', 0, location).length, query.length - 1);
  const word = /^(?:"[^"]*"|'[^']*'|[\p{L}\p{N}_.])+/u.exec(query.slice(start));
  return [start, start + (word?.[0].length ?? 1)];
}

export function refuseQuery(message: string, span?: Span): never {
  return fail('bad-expression', message, { param: 'query', span });
}

/** Every object in the tree, outermost first. */
export function listNodes(tree: Tree): Tree[] {
  const found: unknown[] = [tree];
  for (const item of found) {
    if (typeof item !== 'object' || item === null) continue;
    for (const child of Object.values(item)) found.push(child);
  }
  return found.filter(isRecord) as Tree[];
}

/** Integers beyond 2^53 would lose digits as JSON numbers. */
function withLongsAsText(json: string): string {
  return json.replace(/"(?:[^"\\]|\\.)*"|(?<=:)-?\d{16,}(?=[,}])/g, (token) =>
    token.startsWith('"') ? token : `"${token}"`,
  );
}

/** Fails unless the text is one SELECT. */
export async function parseQuery(connection: RawConnection, query: string): Promise<Tree> {
  if (query.length > LIMITS.expressionLength) {
    refuseQuery(
      `The query is longer than ${pluralize(LIMITS.expressionLength, 'character')}. Split it into several SQL nodes.`,
    );
  }
  if (query.includes('\0')) refuseQuery('A query cannot contain the NUL character.');
  const { columns } = await readColumns(
    connection,
    `SELECT json_serialize_sql(${quoteText(query)})`,
  );
  const parsed = JSON.parse(withLongsAsText(String(scalarAt(columns[0], 0)))) as Serialized;
  if (parsed.error && parsed.error_type === 'parser') {
    const before = [...query].slice(0, Number(parsed.position)).join('');
    refuseQuery(
      `The query is not valid: ${parsed.error_message}.`,
      spanAt(query, Buffer.byteLength(before)),
    );
  }
  if (parsed.error || parsed.statements.length !== 1) refuseQuery(ONE_SELECT, [0, query.length]);
  return parsed.statements[0].node;
}
