import { resolve } from 'node:path';
import { LIMITS } from '../../../shared/limits';
import { fail } from '../../../shared/problems';
import type { RawConnection } from '../../sql/database';
import { readRows, toColumnType } from '../../sql/from-duckdb';
import type { Scalar } from '../../table/types';
import { quotePath } from '../duckdb-path';
import { findPeriods } from '../periods';
import type { FileType } from '../source';
import { findRangeIndex, type RangeIndex } from '../stored-types';
import { findDurations } from './arrow-schema';

/** What one file says about itself. */
export interface Footer {
  rowCount: number;
  columns: {
    name: string;
    /** A column that the file marks as always missing has none. */
    type?: FileType;
    /** How DuckDB rounds it while reading, so that its values cannot show whether that mattered. */
    rounding?: keyof typeof ROUNDINGS;
  }[];
  /** Ticks per second, by column. */
  durations: Map<string, number>;
  /** The frequency of pandas' periods, by column. */
  periods: Map<string, string>;
  index?: RangeIndex;
  /** Version 0.1 stored names that differ only in case with a number, and kept the real ones here. */
  savedNames?: string[];
}

export const ROUNDINGS = {
  digits: 'is a decimal of over 38 digits, and keeps only about 16 of them',
  nanoseconds: 'is stored in nanoseconds with a time zone, and is read to the microsecond',
};

const ROUNDING = `CASE WHEN precision > 38 THEN 'digits'
  WHEN logical_type LIKE 'Timestamp%UTC=1%NanoSeconds%' THEN 'nanoseconds' END`;
const NAMES_KEY = 'kindling.names';
/** DuckDB gives wrong values for decimals of over 38 digits, unless they fill whole words. */
const IS_MISREAD = 'precision > 38 AND coalesce(TRY_CAST(type_length AS INTEGER) % 8, 1) > 0';

/** The schema lists its root, then each column followed by the fields within it. */
function listOuterColumns(schema: Scalar[][]): Footer['columns'] {
  let inner = 0;
  return schema.slice(1).flatMap(([name, children, duckdbType, isNull, isMisread, rounding]) => {
    if (isMisread) {
      const message = `"${name}" is a decimal of more than 38 digits, which Kindling cannot read from Parquet. Save it as a double, as text or with fewer digits.`;
      fail('unsupported-format', message, { param: 'path' });
    }
    const isOuter = inner === 0;
    inner += Number(children) - (isOuter ? 0 : 1);
    const type = isNull ? undefined : toColumnType(String(duckdbType));
    return isOuter
      ? [{ name: String(name), type, rounding: (rounding ?? undefined) as keyof typeof ROUNDINGS }]
      : [];
  });
}

export async function readFooters(connection: RawConnection, paths: string[]): Promise<Footer[]> {
  const files = `[${paths.map(quotePath).join(', ')}]`;
  const readByFile = async (selection: string): Promise<Scalar[][][]> => {
    const byFile = new Map<string, Scalar[][]>(paths.map((path) => [resolve(path), []]));
    for (const [file, ...cells] of await readRows(connection, `SELECT file_name, ${selection}`))
      byFile.get(resolve(String(file)))?.push(cells);
    return paths.map((path) => byFile.get(resolve(path)) ?? []);
  };
  const counts = await readByFile(`num_rows FROM parquet_file_metadata(${files})`);
  const schemas = await readByFile(
    `name, num_children, duckdb_type, logical_type LIKE 'Null%', ${IS_MISREAD}, ${ROUNDING} FROM parquet_schema(${files})`,
  );
  const metadata = await readByFile(
    `key::VARCHAR, TRY(IF(key = 'pandas', (decode(value) -> 'index_columns')::VARCHAR, decode(value))) AS text,
       TRY(IF(key = 'pandas' AND contains(decode(value), '"period['), decode(value), ''))
     FROM parquet_kv_metadata(${files})
     WHERE key IN ('pandas', 'ARROW:schema', '${NAMES_KEY}') AND strlen(text) <= ${LIMITS.cellBytes}`,
  );
  return paths.map((_, file) => {
    const values = new Map(metadata[file].map(([key, value]) => [key, String(value)]));
    const rowCount = Number(counts[file][0][0]);
    const index = findRangeIndex(JSON.parse(values.get('pandas') ?? 'null'));
    return {
      rowCount,
      columns: listOuterColumns(schemas[file]),
      durations: findDurations(values.get('ARROW:schema') ?? ''),
      periods: findPeriods(String(metadata[file].find(([key]) => key === 'pandas')?.[2])),
      // Each part of a partitioned table carries the range of the whole, which says nothing of it.
      index: index?.length === rowCount ? index : undefined,
      savedNames: JSON.parse(values.get(NAMES_KEY) ?? 'null') ?? undefined,
    };
  });
}
