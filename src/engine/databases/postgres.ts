import pg, { type FieldDef, type QueryArrayConfig, type QueryArrayResult } from 'pg';
import { quoteName } from '../sql/quote';
import type { ColumnKind } from './column-reader';
import {
  CONNECT_TIMEOUT_MS,
  KEEP_ALIVE_MS,
  ServerError,
  type CreateSession,
  type ResultColumn,
} from './driver';

const { builtins: TYPES } = pg.types;

/** They are local to the transaction, so a connection pooler passes none of them on. */
const BEGIN = `BEGIN READ ONLY; SET LOCAL client_encoding = 'UTF8'; SET LOCAL TimeZone = 'UTC';
  SET LOCAL DateStyle = 'ISO'; SET LOCAL IntervalStyle = 'postgres'; SET LOCAL bytea_output = 'hex';
  SET LOCAL extra_float_digits = 3; SET LOCAL cursor_tuple_fraction = 1`;
/** The server takes only a query here: no COPY, no DO, and no WITH that changes rows. */
const DECLARE = 'DECLARE kindling NO SCROLL CURSOR FOR ';
const LIST_TABLES = `SELECT n.nspname, c.relname, pg_table_is_visible(c.oid), c.relkind IN ('v', 'm'), c.reltuples
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relkind IN ('r', 'p', 'f', 'v', 'm') AND n.nspname !~ '^(pg_|information_schema$)'
    AND has_schema_privilege(n.oid, 'USAGE') AND has_any_column_privilege(c.oid, 'SELECT')
  ORDER BY 3 DESC, 1, 2`;
const LIST_KEYS = `SELECT a.attname FROM pg_index i
  CROSS JOIN unnest(i.indkey) WITH ORDINALITY AS k(number, place)
  JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = k.number
  WHERE i.indrelid = $1::regclass AND i.indisprimary AND k.place <= i.indnkeyatts ORDER BY k.place`;
const CELLS_PER_FETCH = 100_000;
const MAX_ROWS_PER_FETCH = 5000;
const MAX_INT64_DIGITS = 18;

const KINDS = new Map<number, ColumnKind>([
  [TYPES.INT2, 'integer'],
  [TYPES.INT4, 'integer'],
  [TYPES.INT8, 'integer'],
  [TYPES.OID, 'integer'],
  [TYPES.FLOAT4, 'number'],
  [TYPES.FLOAT8, 'number'],
]);

/** Unlike a cast, this gives the text that a client gets. */
const toText = (column: string): string =>
  `CASE WHEN num_nulls(${column}) = 0 THEN format('%s', ${column}) END`;
const finiteToText = (column: string): string =>
  `CASE WHEN isfinite(${column}) THEN CAST(${column} AS text) END`;

function describeNumeric({ name, dataTypeModifier }: FieldDef): ResultColumn {
  const [precision, scale] = [(dataTypeModifier - 4) >> 16, (dataTypeModifier - 4) & 0xffff];
  if (dataTypeModifier < 0 || scale !== 0) return { name, kind: 'decimal', toText };
  if (precision > MAX_INT64_DIGITS) return { name, kind: 'wide-integer', toText };
  return { name, kind: 'integer', toText: (column) => toText(`NULLIF(${column}, 'NaN')`) };
}

function describeColumn(field: FieldDef, moneyScale: number): ResultColumn {
  const { name, dataTypeID } = field;
  switch (dataTypeID) {
    case TYPES.BOOL:
      return { name, kind: 'boolean', convert: (text: string) => Number(text === 't'), toText };
    case TYPES.NUMERIC:
      return describeNumeric(field);
    case TYPES.MONEY:
      return {
        name,
        kind: 'decimal',
        // The signs and separators depend on the server's locale.
        convert: (text: string) =>
          `${/[-(]/.test(text) ? '-' : ''}${text.replace(/\D/g, '')}e-${moneyScale}`,
        toText: (column) => toText(`CAST(${column} AS numeric)`),
      };
    case TYPES.DATE:
      return { name, kind: 'date', toText: finiteToText };
    case TYPES.TIMESTAMP:
      return { name, kind: 'timestamp', toText: finiteToText };
    case TYPES.TIMESTAMPTZ:
      return {
        name,
        kind: 'timestamp',
        toText: (column) => finiteToText(`${column} AT TIME ZONE 'UTC'`),
      };
    case TYPES.BPCHAR:
      return {
        name,
        kind: 'text',
        // The server ignores the padding of char(n) too.
        convert: (text: string) => text.replace(/(?<! ) +$/, ''),
        toText: (column) => `CAST(${column} AS text)`,
      };
    default:
      return { name, kind: KINDS.get(dataTypeID) ?? 'text', toText };
  }
}

function convertError(error: unknown, sql = ''): never {
  if (!(error instanceof pg.DatabaseError)) throw error;
  const { message, hint, code = '', position } = error;
  const place = position && sql.startsWith(DECLARE) ? Number(position) - 1 - DECLARE.length : -1;
  const text = hint ? `${message}. ${hint}` : message;
  throw new ServerError(text, code, place < 0 ? undefined : place);
}

export const createPostgresSession: CreateSession = (connection, ca) => {
  const { host, port, user, database, password, tls } = connection;
  const client = new pg.Client({
    host,
    port,
    user,
    database: database || user,
    // As a function it keeps the driver from sending PGPASSWORD instead of an empty one.
    password: () => password ?? '',
    ssl: tls !== 'disable' && {
      ca,
      rejectUnauthorized: true,
      ...(tls === 'verify-ca' && { checkServerIdentity: () => undefined }),
    },
    application_name: 'Kindling',
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
    types: { getTypeParser: () => String },
  });
  // The pending or next query fails too.
  client.on('error', () => undefined);
  let processId: number | undefined;

  function query(text: string, values?: string[]): Promise<QueryArrayResult<string[]>> {
    // The extended protocol takes one statement only.
    const config = { text, values, rowMode: 'array', queryMode: 'extended' } as QueryArrayConfig;
    return client.query<string[]>(config).catch((error) => convertError(error, text));
  }

  return {
    async open() {
      await client.connect().catch(convertError);
      await client.query(BEGIN).catch(convertError);
      processId = Number((await query('SELECT pg_backend_pid()')).rows[0][0]);
    },
    quote: quoteName,
    async listTables() {
      const { rows } = await query(LIST_TABLES);
      return rows.map(([schema, table, isVisible, isView, estimate]) => ({
        name: isVisible === 't' ? table : `${schema}.${table}`,
        schema,
        table,
        isView: isView === 't',
        rows: Number(estimate) > 0 ? Math.round(Number(estimate)) : undefined,
      }));
    },
    async listKeys({ schema, table }) {
      return (await query(LIST_KEYS, [[schema, table].map(quoteName).join('.')])).rows.flat();
    },
    async read(sql, maxRows, receive) {
      await query(DECLARE + sql);
      const { fields } = await query('FETCH 0 FROM kindling');
      const hasMoney = fields.some(({ dataTypeID }) => dataTypeID === TYPES.MONEY);
      const moneyScale = hasMoney ? (await query('SELECT scale(0::money::numeric)')).rows[0][0] : 0;
      const onRow = receive(fields.map((field) => describeColumn(field, Number(moneyScale))));
      const size = Math.min(MAX_ROWS_PER_FETCH, Math.ceil(CELLS_PER_FETCH / fields.length));
      for (let left = maxRows; left > 0; left -= size) {
        const { rows } = await query(`FETCH ${Math.min(size, left)} FROM kindling`);
        for (const row of rows) onRow(row);
        if (rows.length < size) break;
      }
      await query('CLOSE kindling');
    },
    getCancelStatement: () => (processId ? `SELECT pg_cancel_backend(${processId})` : undefined),
    execute: query,
    close() {
      void client.end();
      client.connection.stream.destroy();
    },
  };
};
