import { fail } from '../../shared/problems';
import { checkBuilders, NumberBuilder, TextBuilder } from '../table/builders';
import { scalarAt } from '../table/cells';
import type { NumericData, NumericType, Scalar, TextData } from '../table/types';
import {
  appendStrings,
  hasValue,
  streamChunks,
  StreamFailed,
  toWords,
  type Chunk,
  type RawVector,
} from './chunks';
import type { RawConnection } from './database';

export interface Columns {
  columns: (NumericData | TextData)[];
  names: string[];
  rowCount: number;
}

/** The DuckDB types in which columns are transferred. Each maps to one of our types. */
type TransferType = 'BOOLEAN' | 'BIGINT' | 'DOUBLE' | 'DATE' | 'TIMESTAMP' | 'VARCHAR';

const COLUMN_TYPES: Record<TransferType, NumericType | 'text'> = {
  BOOLEAN: 'boolean',
  BIGINT: 'integer',
  DOUBLE: 'number',
  DATE: 'date',
  TIMESTAMP: 'timestamp',
  VARCHAR: 'text',
};

const INFINITE_DAYS = 2 ** 31 - 1;
const INFINITE_MICROSECONDS = 2n ** 63n - 1n;

function getTransferType(duckdbType: string): TransferType {
  if (duckdbType === 'BOOLEAN' || duckdbType === 'DATE') return duckdbType;
  if (/^U?((TINY|SMALL|BIG|HUGE)INT|INTEGER)$/.test(duckdbType)) return 'BIGINT';
  if (/^(FLOAT|DOUBLE|DECIMAL(\(.*\))?)$/.test(duckdbType)) return 'DOUBLE';
  return /^TIMESTAMP[\w ]*$/.test(duckdbType) ? 'TIMESTAMP' : 'VARCHAR';
}

/** Our type for one that DuckDB names. Times, intervals, lists and the like become text. */
export function toColumnType(duckdbType: string): NumericType | 'text' {
  return COLUMN_TYPES[getTransferType(duckdbType)];
}

function appendIntegers(builder: NumberBuilder, first: number, vector: RawVector): void {
  const { rows, validity } = vector;
  const { buffer, byteOffset } = vector.data(8);
  const halves = new Int32Array(buffer, byteOffset, 2 * rows);
  const integers = new BigInt64Array(buffer, byteOffset, rows);
  const { values } = builder;
  for (let row = 0; row < rows; row++) {
    const low = halves[2 * row];
    const high = halves[2 * row + 1];
    if (high === low >> 31) {
      values[first + row] = low;
      continue;
    }
    const value = high * 2 ** 32 + (low >>> 0);
    values[first + row] = value;
    if (Math.abs(value) <= Number.MAX_SAFE_INTEGER || !hasValue(validity, row)) continue;
    const isInfinite =
      integers[row] === INFINITE_MICROSECONDS || integers[row] === -INFINITE_MICROSECONDS;
    if (isInfinite && builder.type === 'timestamp') values[first + row] = NaN;
    else builder.setInteger(first + row, integers[row]);
  }
}

/** Jumps from gap to gap, because a test of each row is mispredicted where gaps fall at random. */
function blankMissing(values: Float64Array, first: number, rows: number, valid: Uint32Array): void {
  for (let start = 0; start < rows; start += 32) {
    let gaps = ~valid[start >> 5];
    if (rows - start < 32) gaps &= ~(-1 << (rows - start));
    const last = first + start + 31;
    for (; gaps !== 0; gaps &= gaps - 1) values[last - Math.clz32(gaps & -gaps)] = NaN;
  }
}

function appendNumbers(builder: NumberBuilder, vector: RawVector): void {
  const { rows, validity } = vector;
  const first = builder.extend(rows);
  const { values, type } = builder;
  if (type === 'boolean') {
    values.set(vector.data(1), first);
  } else if (type === 'number') {
    const { buffer, byteOffset } = vector.data(8);
    values.set(new Float64Array(buffer, byteOffset, rows), first);
  } else if (type === 'date') {
    const { buffer, byteOffset } = vector.data(4);
    new Int32Array(buffer, byteOffset, rows).forEach((days, row) => {
      values[first + row] = Math.abs(days) === INFINITE_DAYS ? NaN : days;
    });
  } else {
    appendIntegers(builder, first, vector);
  }
  if (validity) blankMissing(values, first, rows, toWords(validity));
}

export function createBuilders(
  duckdbTypes: string[],
  capacity: number,
): (NumberBuilder | TextBuilder)[] {
  return duckdbTypes
    .map(toColumnType)
    .map((type) =>
      type === 'text' ? new TextBuilder(capacity) : new NumberBuilder(type, capacity),
    );
}

/** The chunk's columns must have been through `castForTransfer`. */
export function appendChunk(builders: (NumberBuilder | TextBuilder)[], chunk: Chunk): void {
  builders.forEach((builder, column) => {
    if (builder instanceof TextBuilder) appendStrings(builder, chunk.vector(column));
    else appendNumbers(builder, chunk.vector(column));
  });
}

export function castForTransfer(duckdbType: string, position: number): string {
  const column = `#${position + 1}`;
  // A plain cast would give the time of day in this computer's zone.
  if (duckdbType === 'TIMESTAMP_TZ') return `make_timestamp(epoch_us(${column}))`;
  return `CAST(${column} AS ${getTransferType(duckdbType)})`;
}

/** The names of a query's columns and of their DuckDB types, without running it. */
export async function describeQuery(
  connection: RawConnection,
  sql: string,
): Promise<{ name: string; duckdbType: string }[]> {
  const { duckdb, handle } = connection;
  const statement = await duckdb.prepare(handle, sql);
  const length = duckdb.prepared_statement_column_count(statement);
  const described = Array.from({ length }, (_, column) => ({
    name: duckdb.prepared_statement_column_name(statement, column),
    duckdbType: duckdb.Type[duckdb.prepared_statement_column_type(statement, column)],
  }));
  duckdb.destroy_prepare_sync(statement);
  return described;
}

function rethrow(error: unknown): never {
  const value = /INT(?:64|128) with value (-?\d+) can't be cast.* INT64/.exec(String(error))?.[1];
  if (!value) throw error;
  return fail('integer-overflow', `${value} does not fit a 64-bit integer. Cast it to a number.`);
}

/** The result of one SELECT, in batches of about `batchRows`. There is always at least one. */
export async function* readColumnBatches(
  connection: RawConnection,
  sql: string,
  batchRows: number,
  expectedRows = 0,
): AsyncGenerator<Columns> {
  const described = await describeQuery(connection, sql);
  const names = described.map(({ name }) => name);
  const types = described.map(({ duckdbType }) => duckdbType);
  const query = types.every((type) => type === getTransferType(type))
    ? sql
    : `SELECT ${types.map(castForTransfer).join(', ')} FROM (${sql.replace(/[\s;]+$/, '')}\n)`;
  const start = (): (NumberBuilder | TextBuilder)[] =>
    createBuilders(types, Math.min(expectedRows, batchRows));
  let builders = start();
  const finish = (): Columns => {
    const columns = builders.map((builder) => builder.finish());
    return { columns, names, rowCount: builders[0].length };
  };
  try {
    for await (const chunk of streamChunks(connection, query)) {
      if (builders[0].length >= batchRows) {
        yield finish();
        builders = start();
      }
      appendChunk(builders, chunk);
      checkBuilders(builders);
    }
  } catch (error) {
    if (error instanceof StreamFailed) {
      // Running it again, without keeping the rows, gives the cause.
      await connection.duckdb.query(connection.handle, `EXPLAIN ANALYZE ${query}`).catch(rethrow);
    }
    rethrow(error);
  }
  yield finish();
}

/** The whole result of one SELECT, on shared memory. */
export async function readColumns(
  connection: RawConnection,
  sql: string,
  expectedRows?: number,
): Promise<Columns> {
  const { value } = await readColumnBatches(connection, sql, Infinity, expectedRows).next();
  return value as Columns;
}

/** A small result, row by row. */
export async function readRows(connection: RawConnection, sql: string): Promise<Scalar[][]> {
  const { columns, rowCount } = await readColumns(connection, sql);
  return Array.from({ length: rowCount }, (_, row) => columns.map((data) => scalarAt(data, row)));
}
