import { availableParallelism } from 'node:os';
import { checkBuilders } from '../table/builders';
import type { NumericData, TextData } from '../table/types';
import { toWords, wrapChunk, type Chunk } from './chunks';
import { withConnection, type RawConnection } from './database';
import { appendChunk, castForTransfer, createBuilders, describeQuery } from './from-duckdb';

/** One thread copies for all scans, so more would only wait, each on a thread of Node's pool. */
const MAX_SCANS = 3;

const receivers = new Map<number, (chunk: Chunk) => void>();
let lastReceiver = 0;
let isRegistered = false;

/** `receive(columns…, id)` hands each chunk of its arguments to that receiver. */
function registerReceive({ duckdb, handle }: RawConnection): void {
  if (isRegistered) return;
  const receive = duckdb.create_scalar_function();
  duckdb.scalar_function_set_name(receive, 'receive');
  duckdb.scalar_function_set_varargs(receive, duckdb.create_logical_type(duckdb.Type.ANY));
  duckdb.scalar_function_set_return_type(receive, duckdb.create_logical_type(duckdb.Type.BOOLEAN));
  duckdb.scalar_function_set_special_handling(receive);
  duckdb.scalar_function_set_volatile(receive);
  duckdb.scalar_function_set_function(receive, (info, input) => {
    const chunk = wrapChunk(duckdb, input);
    const id = chunk.vector(duckdb.data_chunk_get_column_count(input) - 1).data(4);
    try {
      receivers.get(toWords(id)[0])?.(chunk);
    } catch {
      duckdb.scalar_function_set_error(info, 'The rows were not taken.');
    }
  });
  duckdb.register_scalar_function(handle, receive);
  isRegistered = true;
}

/**
 * Reads whole columns of stored files. A query's result is a copy that only garbage collection
 * frees, so a function takes each chunk from within the scan instead. Each scan has one thread,
 * which keeps its rows in order, and a share of the columns.
 */
export async function scanColumns(
  sql: string,
  rowCount: number,
  signal: AbortSignal | undefined,
): Promise<(NumericData | TextData)[]> {
  const described = await withConnection('scans', signal, (connection) => {
    registerReceive(connection);
    return describeQuery(connection, sql);
  });
  const types = described.map(({ duckdbType }) => duckdbType);
  const builders = createBuilders(types, rowCount);
  const selections = types.map(castForTransfer);
  const scans = Math.min(MAX_SCANS, availableParallelism(), types.length);
  const failures: unknown[] = [];
  async function scan(share: number): Promise<void> {
    const isOwn = (_: unknown, column: number): boolean => column % scans === share;
    const own = builders.filter(isOwn);
    const id = ++lastReceiver;
    receivers.set(id, (chunk) => {
      try {
        if (failures.length > 0) throw failures[0];
        appendChunk(own, chunk);
        checkBuilders(builders);
      } catch (error) {
        failures.push(error);
        throw error;
      }
    });
    const query = `SELECT count(receive(${selections.filter(isOwn).join(', ')}, ${id})) FROM (${sql})`;
    await withConnection('scans', signal, ({ duckdb, handle }) => duckdb.query(handle, query))
      .catch((error) => failures.push(error))
      .finally(() => receivers.delete(id));
  }
  await Promise.all(Array.from({ length: scans }, (_, share) => scan(share)));
  if (failures.length > 0) throw failures[0];
  return builders.map((builder) => builder.finish());
}
