import type { ServerKind } from '../../shared/connections';
import { fail } from '../../shared/problems';
import type { ValueType } from '../table/types';
import { getUsualType } from './column-reader';
import type { DatabaseConnection } from './connection';
import type { ResultColumn, Session } from './driver';
import { buildSelect, withSession, type Selection } from './session';

/** How Spark reads the same rows. JDBC drivers change values, so it gets them all as text. */
export interface JdbcRead {
  kind: ServerKind;
  query: string;
  columns: { name: string; type: ValueType; isFloat: boolean }[];
}

const RANGES = {
  flag: '0 AND 1',
  'wide-integer': '-9223372036854775808 AND 9223372036854775807',
};
const WIDER_TYPES = { flag: 'integer', 'wide-integer': 'text' } as const;

/** MySQL and MariaDB ignore the ORDER BY of a subquery that has no limit. */
function keepOrder(sql: string): string {
  const isLimited = /\b(limit\s+\d|fetch\s+(first|next)\b|offset\s+\d)[^)]*$/i.test(sql);
  return isLimited || !/\border\s+by\b/i.test(sql) ? sql : `${sql}\nLIMIT 18446744073709551615`;
}

/** Asks the server about the columns whose type depends on their values. */
async function findTypes(
  session: Session,
  columns: ResultColumn[],
  from: string,
): Promise<ValueType[]> {
  const types = columns.map(({ kind }) => getUsualType(kind));
  const open = columns.flatMap(({ name, kind }, position) =>
    kind === 'flag' || kind === 'wide-integer' ? [{ name, kind, position }] : [],
  );
  if (open.length === 0) return types;
  const counts = open.map(
    ({ name, kind }) =>
      `count(CASE WHEN ${session.quote(name)} NOT BETWEEN ${RANGES[kind]} THEN 1 END)`,
  );
  await session.read(`SELECT ${counts.join(', ')} FROM ${from}`, 1, () => (row) => {
    for (const [i, { kind, position }] of open.entries())
      if (Number(row[i]) > 0) types[position] = WIDER_TYPES[kind];
  });
  return types;
}

function checkColumns(columns: ResultColumn[]): void {
  const names = columns.map(({ name }) => name);
  const repeated = names.find((name, position) => names.indexOf(name) !== position);
  if (repeated !== undefined)
    fail('not-on-spark', `On Spark each column needs its own name, and "${repeated}" repeats.`);
  const odd = columns.find(({ toText }) => !toText);
  if (odd) fail('not-on-spark', `Spark cannot read "${odd.name}". Convert it to text in a query.`);
}

export function planJdbcRead(
  connection: DatabaseConnection,
  selection: Selection,
  signal: AbortSignal,
): Promise<JdbcRead> {
  return withSession(connection, { signal, query: selection.query }, async (session) => {
    const sql = await buildSelect(session, selection);
    let columns: ResultColumn[] = [];
    // This also proves that the text is one whole query, before it is put inside another.
    await session.read(sql, 0, (described) => {
      columns = described;
      return () => undefined;
    });
    checkColumns(columns);
    const from = `(${connection.kind === 'mysql' ? keepOrder(sql) : sql}\n) AS selected`;
    const types = await findTypes(session, columns, from);
    const texts = columns.map(({ name, toText }, i) => `${toText?.(session.quote(name))} AS c${i}`);
    return {
      kind: connection.kind,
      query: `SELECT ${texts.join(',\n')}\nFROM ${from}`,
      columns: columns.map(({ name, kind }, i) => ({
        name,
        type: types[i],
        isFloat: kind === 'float',
      })),
    };
  });
}
