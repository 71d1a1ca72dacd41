import { LIMITS } from '../../../shared/limits';
import { fail, type Reporter } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import type { RawConnection } from '../../sql/database';
import { readColumns } from '../../sql/from-duckdb';
import { withLocked } from '../../sql/locked';
import { writeColumns } from '../../sql/to-duckdb';
import { checkTableBytes, copyToShared } from '../../table/buffers';
import { getColumnLength, type ScalarData } from '../../table/columns';
import type { NumericData, Selection } from '../../table/types';
import { keepsUnmatchedRight, type JoinKind } from './join-columns';

/** The row of each side behind each row of the result. A side's row count stands for no row. */
export interface Pairs {
  left: Selection;
  right: Selection;
}

/** Two row numbers, as DuckDB sorts them, as they are read and as they are kept. */
const BYTES_PER_PAIR = 48;

async function queryNumbers(
  connection: RawConnection,
  sql: string,
  rows?: number,
): Promise<Float64Array[]> {
  const { columns } = await readColumns(connection, sql, rows);
  return columns.map((column) => (column as NumericData).values);
}

/** How many rows of each side have a match. */
export type JoinView = Record<'left' | 'right', { matched: number; rows: number }>;

/** The matching pairs, the rows of each side that have a match, and the most matches for one row. */
async function countMatches(connection: RawConnection, keys: string): Promise<number[]> {
  const tally = (side: string): string =>
    `(SELECT ${keys}, count(*)::DOUBLE AS n FROM ${side} GROUP BY ALL) AS ${side}`;
  const sums = await queryNumbers(
    connection,
    `SELECT sum(l.n * r.n), sum(l.n), sum(r.n), max(r.n) FROM ${tally('l')} JOIN ${tally('r')} USING (${keys})`,
  );
  return sums.map(([sum]) => sum || 0);
}

export function describeMatches(
  [, left, right]: number[],
  sizes: number[],
): { view: JoinView; headline: string } {
  return {
    view: { left: { matched: left, rows: sizes[0] }, right: { matched: right, rows: sizes[1] } },
    headline: `${left.toLocaleString('en')} of ${sizes[0].toLocaleString('en')} matched`,
  };
}

/** Counts the result's rows without making them. */
function checkGrowth(
  matches: number[],
  sizes: number[],
  how: JoinKind,
  reporter: Reporter,
): number {
  const [pairs, leftMatched, rightMatched] = matches;
  const keepsLeft = how === 'left' || how === 'full';
  const rows =
    pairs +
    (keepsLeft ? sizes[0] - leftMatched : 0) +
    (keepsUnmatchedRight(how) ? sizes[1] - rightMatched : 0);
  if (rows > LIMITS.joinRows) {
    fail(
      'too-large',
      `The join would give ${pluralize(rows, 'row')}, and the limit is ${pluralize(LIMITS.joinRows, 'row')}. ` +
        'Match on more columns, or drop duplicates or aggregate one table first.',
    );
  }
  checkTableBytes(rows * BYTES_PER_PAIR, `A join of ${pluralize(rows, 'row')}`);
  adviseOnMatches(matches, sizes, how, reporter);
  return rows;
}

export function adviseOnMatches(
  [pairs, leftMatched, rightMatched, maxMatches]: number[],
  sizes: number[],
  how: JoinKind,
  reporter: Reporter,
): void {
  if (pairs > leftMatched && (how !== 'right' || pairs > rightMatched)) {
    reporter.warn(
      'repeated-keys',
      `A key occurs up to ${pluralize(maxMatches, 'time')} in the right table, so ${pluralize(leftMatched, 'row')} ` +
        `of the left became ${pluralize(pairs, 'row')}. If that is not intended, drop duplicates or aggregate it first.`,
    );
  }
  if (pairs === 0 && sizes[0] > 0 && sizes[1] > 0) {
    reporter.warn(
      'no-matches',
      'No key occurs in both tables. Check their spelling, case and padding.',
    );
  } else if (leftMatched < sizes[0]) {
    const outcome = how === 'left' || how === 'full' ? 'kept with missing values' : 'left out';
    reporter.note(
      'unmatched-rows',
      `No match for ${pluralize(sizes[0] - leftMatched, 'row')} of the left table: ${outcome}.`,
    );
  }
}

/** In the order of the left rows and then of the right. A missing key matches nothing. */
export function matchRows(
  left: ScalarData[],
  right: ScalarData[],
  how: JoinKind,
  context: Reporter & { signal: AbortSignal },
): Promise<Pairs & { matches: number[] }> {
  return withLocked(context.signal, async (connection) => {
    const sizes = [getColumnLength(left[0]), getColumnLength(right[0])];
    const keys = (await writeColumns(connection, 'l', left, sizes[0])).join(', ');
    await writeColumns(connection, 'r', right, sizes[1]);
    const onlyChooses = how === 'semi' || how === 'anti';
    const matches = await countMatches(connection, keys);
    const rows = onlyChooses ? 0 : checkGrowth(matches, sizes, how, context);
    const rightRow = onlyChooses ? '0' : `coalesce(r.rowid, ${sizes[1]})`;
    const [leftRows, rightRows] = await queryNumbers(
      connection,
      `SELECT coalesce(l.rowid, ${sizes[0]}), ${rightRow} FROM l ${how} JOIN r USING (${keys}) ORDER BY 1, 2`,
      rows,
    );
    return {
      matches,
      left: copyToShared(Uint32Array, leftRows),
      right: copyToShared(Uint32Array, rightRows),
    };
  });
}
