import { fail } from '../../../shared/problems';
import { findColumn } from '../../table/schema';
import type { Column, NumericData, TextData } from '../../table/types';
import { readColumns } from '../from-duckdb';
import { parseErrorCause, withLocked } from '../locked';
import { DUCKDB_TYPES, writeColumns } from '../to-duckdb';
import type { Expression } from './check';
import { writeSql } from './write-sql';

/** The expression's value in each row. Only the columns that it reads go to DuckDB. */
export function evaluate(
  { tree, type, columns }: Expression,
  table: { columns: Column[]; rowCount: number },
  signal?: AbortSignal,
): Promise<NumericData | TextData> {
  return withLocked(signal, async (connection) => {
    // The optimiser drops a TRY_CAST that is compared with a constant, and is slow on deep nesting.
    await connection.duckdb.query(connection.handle, 'PRAGMA disable_optimizer');
    const inputs = columns.map((name) => findColumn(table, name));
    const names = await writeColumns(connection, 'input', inputs, table.rowCount);
    const sql = writeSql(tree, 'duckdb', (name) => names[columns.indexOf(name)]);
    const query = `SELECT CAST(${sql} AS ${DUCKDB_TYPES[type]}) AS result FROM input`;
    try {
      return (await readColumns(connection, query, table.rowCount)).columns[0];
    } catch (error) {
      const cause = parseErrorCause(error);
      if (!cause) throw error;
      const reason = /expression depth/i.test(cause)
        ? 'It is nested too deeply. Compute part of it in an earlier Derive node.'
        : cause;
      return fail('bad-expression', `The expression cannot be computed. ${reason}`);
    }
  });
}
