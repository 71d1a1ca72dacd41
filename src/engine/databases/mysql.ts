import { connect } from 'node:net';
import mysql, { type FieldPacket, type PrepareStatementInfo, type QueryError } from 'mysql2';
import { formatBinary, type ColumnKind } from './column-reader';
import {
  CONNECT_TIMEOUT_MS,
  KEEP_ALIVE_MS,
  ServerError,
  type CreateSession,
  type ResultColumn,
} from './driver';
import { refuseWrite } from './statement';

const { Types } = mysql;

const LIST_TABLES = `SELECT table_schema, table_name, database(), table_type, table_rows
  FROM information_schema.tables WHERE table_type <> 'SEQUENCE' AND IF(database() IS NULL,
    table_schema NOT IN ('information_schema', 'mysql', 'performance_schema', 'sys'),
    table_schema = database())
  ORDER BY 1, 2`;
const LIST_KEYS = `SELECT column_name FROM information_schema.statistics
  WHERE table_schema = ? AND table_name = ? AND index_name = 'PRIMARY' ORDER BY seq_in_index`;
const ALL_ROWS = '18446744073709551615';
const UNSIGNED_FLAG = 32;
const BINARY_CHARSET = 63;

const KINDS = new Map<number | undefined, ColumnKind>([
  [Types.TINY, 'integer'],
  [Types.SHORT, 'integer'],
  [Types.INT24, 'integer'],
  [Types.LONG, 'integer'],
  [Types.LONGLONG, 'integer'],
  [Types.YEAR, 'integer'],
  [Types.DOUBLE, 'number'],
  [Types.DATE, 'date'],
  [Types.DATETIME, 'timestamp'],
  [Types.TIMESTAMP, 'timestamp'],
]);

const toText = (column: string): string => `CAST(${column} AS CHAR)`;

function describeText({ name, columnType, characterSet }: FieldPacket): ResultColumn {
  const isBinary =
    characterSet === BINARY_CHARSET && columnType !== Types.TIME && columnType !== Types.JSON;
  if (!isBinary) return { name, kind: 'text', toText };
  return {
    name,
    kind: 'text',
    // The driver parses geometries and vectors, and MariaDB marks some JSON as binary.
    convert: (value: Buffer | object | string) =>
      Buffer.isBuffer(value)
        ? formatBinary(value)
        : typeof value === 'string'
          ? value
          : JSON.stringify(value),
    toText:
      columnType === Types.GEOMETRY || columnType === Types.VECTOR
        ? undefined
        : (column) => `CONCAT(CHAR(92 USING ascii), 'x', LOWER(HEX(${column})))`,
  };
}

function describeColumn(field: FieldPacket): ResultColumn {
  const { name, columnType, columnLength, decimals, flags } = field;
  // BOOLEAN is another name for TINYINT(1).
  if (columnType === Types.TINY && columnLength === 1) return { name, kind: 'flag', toText };
  if (columnType === Types.LONGLONG && Number(flags) & UNSIGNED_FLAG)
    return { name, kind: 'wide-integer', toText };
  if (columnType === Types.NEWDECIMAL || columnType === Types.DECIMAL)
    return { name, kind: decimals === 0 ? 'wide-integer' : 'decimal', toText };
  // As text, the server would round a FLOAT to six digits.
  if (columnType === Types.FLOAT)
    return { name, kind: 'float', toText: (column) => toText(`${column} * 1e0`) };
  if (columnType === Types.BIT) {
    return {
      name,
      kind: columnLength === 1 ? 'flag' : 'wide-integer',
      convert: (bits: Buffer) => BigInt(`0x0${bits.toString('hex')}`),
      toText: (column) => toText(`CAST(${column} AS UNSIGNED)`),
    };
  }
  const kind = KINDS.get(columnType);
  if (kind !== 'date' && kind !== 'timestamp')
    return kind ? { name, kind, toText } : describeText(field);
  return {
    name,
    kind,
    toText: (column) => `IF(DAY(${column}) * MONTH(${column}) > 0, ${toText(column)}, NULL)`,
  };
}

function convertError(error: QueryError): Error {
  const isFromServer = error.sqlState !== undefined;
  if (!isFromServer) return error;
  // These have no telling SQLSTATE: a killed connection, and a server that is shutting down.
  const isLost = error.errno === 1927 || error.errno === 1053;
  return new ServerError(error.message, isLost ? '08S01' : (error.sqlState ?? ''));
}

export const createMysqlSession: CreateSession = (connection, ca) => {
  const { host, port, user, database, password, tls } = connection;
  // Given an IP address, the driver would check the certificate against the name "localhost".
  // `_host` is where Node looks for the right name.
  const socket = Object.assign(connect({ host, port, noDelay: true }), { _host: host });
  socket.setKeepAlive(true, KEEP_ALIVE_MS);
  const client = mysql.createConnection({
    stream: socket,
    host,
    port,
    user,
    password: password ?? '',
    database: database || undefined,
    ssl:
      tls === 'disable'
        ? undefined
        : { ca, rejectUnauthorized: true, verifyIdentity: tls === 'verify-full' },
    flags: ['-LOCAL_FILES'],
    connectTimeout: CONNECT_TIMEOUT_MS,
    rowsAsArray: true,
    dateStrings: true,
    jsonStrings: true,
    supportBigNumbers: true,
    bigNumberStrings: true,
  });
  // The driver does not tell a streaming query that its connection is lost.
  const lost = new Promise<never>((_, reject) => {
    client.on('error', (error: QueryError) => reject(convertError(error)));
    socket.on('close', () => setImmediate(reject, new Error('The connection was closed')));
  });
  lost.catch(() => undefined);
  let threadId: number | undefined;

  function settle<T>(
    start: (done: (error: QueryError | null, value?: T) => void) => void,
  ): Promise<T> {
    const result = new Promise<T>((resolve, reject) =>
      start((error, value) => (error ? reject(convertError(error)) : resolve(value as T))),
    );
    return Promise.race([result, lost]);
  }

  const query = (sql: string): Promise<unknown> => settle((done) => client.query(sql, done));
  const select = (sql: string, values: string[] = []): Promise<string[][]> =>
    settle<unknown>((done) => client.execute(sql, values, done)) as Promise<string[][]>;

  return {
    async open() {
      await settle((done) => client.connect((error) => done(error, undefined)));
      // Set for the session, it also holds after a statement that commits by itself.
      await query('SET SESSION TRANSACTION READ ONLY');
      await query("SET time_zone = '+00:00', NAMES utf8mb4");
      await query('START TRANSACTION READ ONLY');
      threadId = Number((await select('SELECT connection_id()'))[0][0]);
      await query(`SET sql_select_limit = ${ALL_ROWS}`);
    },
    quote: (name) => `\`${name.replaceAll('`', '``')}\``,
    async listTables() {
      return (await select(LIST_TABLES)).map(([schema, table, current, type, estimate]) => ({
        name: current === null ? `${schema}.${table}` : table,
        schema,
        table,
        isView: type.endsWith('VIEW'),
        rows: Number(estimate) || undefined,
      }));
    },
    listKeys: async ({ schema, table }) => (await select(LIST_KEYS, [schema, table])).flat(),
    async read(sql, maxRows, receive) {
      // A prepared statement is a single one, and its floats arrive unrounded.
      const statement = await settle<PrepareStatementInfo>((done) => client.prepare(sql, done));
      const { columns } = statement as unknown as { columns: FieldPacket[] };
      // A read-only transaction would allow SELECT INTO OUTFILE, which has no columns.
      if (columns.length === 0) refuseWrite();
      if (maxRows === 0) return void receive(columns.map(describeColumn));
      if (maxRows < Infinity) await query(`SET sql_select_limit = ${maxRows}`);
      let left = maxRows;
      let onRow: ReturnType<typeof receive>;
      await settle<undefined>((done) => {
        const guard =
          <T>(take: (value: T) => void) =>
          (value: T): void => {
            try {
              if (left > 0) take(value);
            } catch (error) {
              left = 0;
              done(error as QueryError);
            }
          };
        const takeColumns = (fields: FieldPacket[]): void => {
          onRow = receive(fields.map(describeColumn));
        };
        const takeRow = (row: unknown): void => {
          onRow(row as unknown[]);
          if (--left === 0) done(null);
        };
        statement
          .execute([])
          .on('fields', guard(takeColumns))
          .on('result', guard(takeRow))
          .on('error', (error) => done(error))
          .on('end', () => done(null));
      });
    },
    getCancelStatement: () => (threadId ? `KILL QUERY ${threadId}` : undefined),
    execute: query,
    close() {
      client.end(() => undefined);
      socket.destroy();
    },
  };
};
