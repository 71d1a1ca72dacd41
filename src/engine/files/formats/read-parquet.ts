import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { fail } from '../../../shared/problems';
import { connect, type RawConnection } from '../../sql/database';
import { readColumnBatches, readColumns } from '../../sql/from-duckdb';
import { quoteName } from '../../sql/quote';
import { scalarAt } from '../../table/cells';
import type { Scalar } from '../../table/types';
import { quotePath } from '../duckdb-path';
import { withNames } from '../names';
import {
  checkColumnCount,
  refuseDamaged,
  takeOnlyBatch,
  type RawBatch,
  type ReadContext,
  type ReadOptions,
  type Source,
} from '../source';

const SAMPLE_ROWS = 100;

/** Where the original names are kept when DuckDB had to change some that differ only in case. */
export const NAMES_KEY = 'kindling.names';

/** The parts that Spark writes, within its partition folders, without its markers and checksums. */
async function listParts(path: string): Promise<string[]> {
  if (!(await stat(path)).isDirectory()) return [path];
  const entries = await readdir(path, { withFileTypes: true });
  const wanted = entries.filter((entry) =>
    entry.isDirectory() ? entry.name.includes('=') : /^[^._].*\.(parquet|pq)$/i.test(entry.name),
  );
  const names = wanted
    .map(({ name }) => name)
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  return (await Promise.all(names.map((name) => listParts(join(path, name))))).flat();
}

async function queryRows(connection: RawConnection, sql: string): Promise<Scalar[][]> {
  const { columns, rowCount } = await readColumns(connection, sql);
  return Array.from({ length: rowCount }, (_, row) => columns.map((data) => scalarAt(data, row)));
}

/** Whole numbers that may exceed 64 bits are identifiers: integers where they fit, else text. */
async function selectColumn(
  connection: RawConnection,
  from: string,
  name: string,
  type: string,
): Promise<string> {
  const column = quoteName(name);
  if (!/^(UBIGINT|U?HUGEINT|DECIMAL\(\d+,0\))$/.test(type)) return column;
  const overflows = `SELECT count(${column}) - count(TRY_CAST(${column} AS BIGINT)) FROM ${from}`;
  const [[count]] = await queryRows(connection, overflows);
  return `CAST(${column} AS ${count === 0 ? 'BIGINT' : 'VARCHAR'})`;
}

/** The schema lists its root, then each column followed by the fields within it. */
function outerNames(schema: Scalar[][]): Scalar[] {
  let inner = 0;
  return schema.slice(1).flatMap(([name, children]) => {
    const isOuter = inner === 0;
    inner += Number(children) - (isOuter ? 0 : 1);
    return isOuter ? [name] : [];
  });
}

async function readOriginalNames(
  connection: RawConnection,
  part: string,
  names: string[],
): Promise<string[]> {
  if (!names.some((name) => /_\d+$/.test(name))) return names;
  const file = quotePath(part);
  const kept = await queryRows(
    connection,
    `SELECT decode(value) FROM parquet_kv_metadata(${file}) WHERE key = '${NAMES_KEY}'`,
  );
  const stored: unknown[] =
    kept.length > 0
      ? JSON.parse(String(kept[0][0]))
      : outerNames(
          await queryRows(connection, `SELECT name, num_children FROM parquet_schema(${file})`),
        );
  const isUsable = stored.length === names.length && new Set(stored).size === names.length;
  return isUsable ? stored.map(String) : names;
}

async function describeParts(
  connection: RawConnection,
  parts: string[],
  isFolder: boolean,
): Promise<{ sql: string; names: string[]; rows: number }> {
  const options = `union_by_name = ${parts.length > 1}, hive_partitioning = ${isFolder}`;
  const from = `read_parquet([${parts.map(quotePath).join(', ')}], ${options})`;
  const described = await queryRows(connection, `DESCRIBE FROM ${from}`);
  checkColumnCount(described.length);
  const selections: string[] = [];
  for (const [name, type] of described)
    selections.push(await selectColumn(connection, from, String(name), String(type)));
  const [[rows]] = await queryRows(connection, `SELECT count(*) FROM ${from}`);
  const names = await readOriginalNames(
    connection,
    parts[0],
    described.map(([name]) => String(name)),
  );
  return { sql: `SELECT ${selections.join(', ')} FROM ${from}`, names, rows: Number(rows) };
}

export async function openParquet(
  path: string,
  _options: ReadOptions,
  context: ReadContext,
): Promise<Source> {
  const parts = await listParts(path);
  if (parts.length === 0) {
    fail('cannot-read', `"${path}" is a folder without Parquet files. Choose a file in it.`, {
      param: 'path',
    });
  }
  const isPartitioned = parts[0].slice(path.length).includes('=');
  const first = await connect('files', context.signal);
  const { sql, names, rows } = await describeParts(first, parts, isPartitioned)
    .catch((error) => refuseDamaged('Parquet', error))
    .finally(first.close);

  async function* read(
    query: string,
    batchRows: number,
    expectedRows: number,
  ): AsyncGenerator<RawBatch> {
    const connection = await connect('files', context.signal);
    try {
      for await (const { columns, rowCount } of readColumnBatches(
        connection,
        query,
        batchRows,
        expectedRows,
      )) {
        yield { columns: withNames(names, columns), rowCount };
      }
    } catch (error) {
      refuseDamaged('Parquet', error);
    } finally {
      connection.close();
    }
  }

  return {
    detected: {},
    isTyped: true,
    async sample() {
      const batch = await takeOnlyBatch(read(`${sql} LIMIT ${SAMPLE_ROWS}`, Infinity, 0));
      return { ...batch, isWhole: rows <= SAMPLE_ROWS };
    },
    batches: (batchRows) => read(sql, batchRows, rows),
  };
}
