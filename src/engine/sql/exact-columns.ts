import type { RawConnection } from './database';
import { readRows } from './from-duckdb';
import { quoteName } from './quote';

/** A double tells apart all decimals of this many digits. */
export const EXACT_DIGITS = 15;

function isLongDecimal(duckdbType: string): boolean {
  return Number(/^DECIMAL\((\d+),[1-9]\d*\)$/.exec(duckdbType)?.[1]) > EXACT_DIGITS;
}

/** SQL that selects a stored column with as many of its digits as our types can hold. */
export async function selectExactly(
  connection: RawConnection,
  from: string,
  name: string,
  duckdbType: string,
): Promise<string> {
  const column = quoteName(name);
  // DuckDB's direct cast rounds twice.
  if (isLongDecimal(duckdbType)) return `CAST(CAST(${column} AS VARCHAR) AS DOUBLE)`;
  if (!/^(UBIGINT|U?HUGEINT|DECIMAL\(\d+,0\))$/.test(duckdbType)) return column;
  // Whole numbers that may exceed 64 bits are identifiers: integers where they fit, else text.
  const overflows = `SELECT count(${column}) - count(TRY_CAST(${column} AS BIGINT)) FROM ${from}`;
  const [[count]] = await readRows(connection, overflows);
  return `CAST(${column} AS ${count === 0 ? 'BIGINT' : 'VARCHAR'})`;
}

/** A value of the column that has more digits than our types hold, if there is one. */
export async function findRoundedValue(
  connection: RawConnection,
  from: string,
  name: string,
  duckdbType: string,
): Promise<string | undefined> {
  const text = `CAST(${quoteName(name)} AS VARCHAR)`;
  if (duckdbType !== 'TIMESTAMP_NS' && !isLongDecimal(duckdbType)) return undefined;
  const isRounded =
    duckdbType === 'TIMESTAMP_NS'
      ? `epoch_ns(${quoteName(name)}) % 1000 <> 0`
      : `length(trim(replace(${text}, '.', ''), '-0')) > ${EXACT_DIGITS}`;
  const rows = await readRows(connection, `SELECT ${text} FROM ${from} WHERE ${isRounded} LIMIT 1`);
  return rows.length > 0 ? String(rows[0][0]) : undefined;
}
