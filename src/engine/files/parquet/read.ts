import { basename } from 'node:path';
import { fail } from '../../../shared/problems';
import { connect, withConnection, type RawConnection } from '../../sql/database';
import { findRoundedValue, selectExactly } from '../../sql/exact-columns';
import { readColumnBatches, readRows } from '../../sql/from-duckdb';
import { quoteName } from '../../sql/quote';
import { scanColumns } from '../../sql/scan';
import { concatColumns, createMissingColumn } from '../../table/stack';
import { ColumnComparison } from '../compare-columns';
import { quotePath } from '../duckdb-path';
import { deduplicateNames, withNames } from '../names';
import type { Part } from '../parts';
import { convertPeriods } from '../periods';
import {
  checkColumnCount,
  refuseDamaged,
  takeOnlyBatch,
  type FileData,
  type OpenSource,
  type RawBatch,
  type ReadContext,
  type Run,
  type Source,
} from '../source';
import { buildRange, noteDuration, noteRounding } from '../stored-types';
import { readFooters, ROUNDINGS, type Footer } from './footers';

const SAMPLE_ROWS = 100;
const TYPES_THAT_SPARK_LACKS = /^(TIMESTAMP_NS|TIME(_NS| WITH TIME ZONE)?|UUID|INTERVAL)$/;

interface StoredColumn {
  /** DuckDB's name, which has a number if an earlier one differs only in case. */
  name: string;
  duckdbType: string;
  selection: string;
  ticksPerSecond?: number;
  /** Of pandas' periods. */
  frequency?: string;
}

function restoreNames(names: string[], { savedNames, columns }: Footer): string[] {
  const stored = savedNames ?? columns.map(({ name }) => name);
  const isUsable = stored.length === names.length && new Set(stored).size === names.length;
  return isUsable && names.some((name) => /_\d+$/.test(name)) ? stored.map(String) : names;
}

/** The unit of a column of durations or periods, on which all files must agree. */
function findUnit<Unit>(
  kind: string,
  name: string,
  parts: Part[],
  footers: Footer[],
  getUnits: (footer: Footer) => Map<string, Unit>,
): Unit | undefined {
  const first = footers.findIndex((footer) => getUnits(footer).has(name));
  if (first < 0) return undefined;
  const unit = getUnits(footers[first]).get(name);
  const other = footers.findIndex(
    (footer) =>
      getUnits(footer).get(name) !== unit &&
      footer.columns.some((own) => own.name === name && own.type),
  );
  if (other < 0) return unit;
  return fail(
    'different-files',
    `The ${kind} in "${name}" have another unit in "${parts[other].name}" than in "${parts[first].name}". Load those files separately, and append them.`,
    { param: 'path' },
  );
}

async function describeParts(
  connection: RawConnection,
  parts: Part[],
): Promise<{ from: string; columns: StoredColumn[]; footers: Footer[] }> {
  const paths = parts.map(({ path }) => path);
  const options = `union_by_name = ${parts.length > 1}, hive_partitioning = false`;
  const from = `read_parquet([${paths.map(quotePath).join(', ')}], ${options})`;
  const described = await readRows(connection, `DESCRIBE FROM ${from}`);
  checkColumnCount(described.length);
  const footers = await readFooters(connection, paths);
  const columns: StoredColumn[] = [];
  for (const [name, duckdbType] of described.map((cells) => cells.map(String))) {
    const ticksPerSecond =
      duckdbType === 'BIGINT'
        ? findUnit('durations', name, parts, footers, ({ durations }) => durations)
        : undefined;
    const frequency = findUnit('periods', name, parts, footers, ({ periods }) => periods);
    const selection = ticksPerSecond
      ? `${quoteName(name)} / ${ticksPerSecond}`
      : await selectExactly(connection, from, name, duckdbType);
    columns.push({ name, duckdbType, selection, ticksPerSecond, frequency });
  }
  return { from, columns, footers };
}

/** A value so large that it was rounded if its file stores it as an integer. */
async function findUnsafeInteger(
  connection: RawConnection,
  from: string,
  name: string,
): Promise<string | undefined> {
  const column = quoteName(name);
  const isUnsafe = `abs(${column}) BETWEEN ${2 ** 53} AND ${2 ** 64}`;
  const [row] = await readRows(
    connection,
    `SELECT ${column}::VARCHAR FROM ${from} WHERE ${isUnsafe} LIMIT 1`,
  );
  return row && String(row[0]);
}

/** Which files the rows from `start` on come from, each with its first row among them. */
function findRuns(footers: Footer[], start: number, rowCount: number): (Run & { first: number })[] {
  let before = 0;
  return footers.flatMap((footer, part) => {
    const first = Math.max(0, start - before);
    const rows = Math.min(footer.rowCount, start + rowCount - before) - first;
    before += footer.rowCount;
    return rows > 0 ? [{ part, first, rows }] : [];
  });
}

/** Files with the same columns, as one query. Each batch says which files its rows come from. */
export async function openParquetParts(parts: Part[], context: ReadContext): Promise<Source> {
  const { signal } = context;
  // Opening a second database would take longer than one footer does on one thread.
  const kind = parts.length > 1 ? 'files' : 'scans';
  const { from, columns, footers } = await withConnection(kind, signal, (connection) =>
    describeParts(connection, parts),
  ).catch((error) => refuseDamaged('Parquet', error));
  const sql = `SELECT ${columns.map(({ selection }) => selection).join(', ')} FROM ${from}`;
  const rows = footers.reduce((sum, { rowCount }) => sum + rowCount, 0);
  const index = footers.find((footer) => footer.index)?.index;
  const stored = restoreNames(
    columns.map(({ name }) => name),
    footers[0],
  );
  const names = index ? deduplicateNames([...stored, index.name], context) : stored;
  const comparison = new ColumnComparison(context);
  footers.forEach((footer, part) => comparison.add(parts[part].name, footer.columns));
  const durations = columns.flatMap(({ name, ticksPerSecond }): [string, number][] =>
    ticksPerSecond ? [[name, ticksPerSecond]] : [],
  );
  for (const { name, rounding } of footers[0].columns)
    if (rounding) context.note('lost-digits', `"${name}" ${ROUNDINGS[rounding]}.`);
  for (const [name] of durations) noteDuration(name, context);

  function buildIndex(runs: ReturnType<typeof findRuns>): FileData {
    const pieces = runs.map(({ part, first, rows: count }) => {
      const own = footers[part].index;
      return own ? buildRange(own, first, count) : createMissingColumn('integer', count);
    });
    return concatColumns([createMissingColumn('integer', 0), ...pieces]) as FileData;
  }

  async function* read(batchRows: number, isSample: boolean): AsyncGenerator<RawBatch> {
    const connection = await connect(batchRows === Infinity ? kind : 'files', signal);
    try {
      for (const { name, duckdbType } of isSample && rows > SAMPLE_ROWS ? [] : columns) {
        const example = comparison.mixedNumbers.has(name)
          ? await findUnsafeInteger(connection, from, name)
          : await findRoundedValue(connection, from, name, duckdbType);
        if (example !== undefined) noteRounding(name, example, context);
      }
      const batches = isSample
        ? readColumnBatches(connection, `${sql} LIMIT ${SAMPLE_ROWS}`, batchRows)
        : batchRows === Infinity
          ? [{ columns: await scanColumns(sql, rows, signal), rowCount: rows }]
          : readColumnBatches(connection, sql, batchRows, rows);
      let start = 0;
      for await (const { columns: data, rowCount } of batches) {
        const runs = findRuns(footers, start, rowCount);
        start += rowCount;
        const all = data.map((own, column) => convertPeriods(own, columns[column].frequency));
        if (index) all.push(buildIndex(runs));
        yield { columns: withNames(names, all), rowCount, runs };
      }
    } catch (error) {
      if (comparison.typeConflict && /Conversion Error/.test(String(error))) {
        const message = `No one type fits ${comparison.typeConflict}. Load them separately, and append them.`;
        fail('different-files', message, { param: 'path' });
      }
      refuseDamaged('Parquet', error);
    } finally {
      connection.close();
    }
  }

  const tooFine = footers[0].columns.find(({ rounding }) => rounding);
  const period = columns.find(({ frequency }) => frequency);
  const foreign = columns.find(({ duckdbType }) => TYPES_THAT_SPARK_LACKS.test(duckdbType));
  return {
    detected: {},
    isTyped: true,
    obstacle:
      (index && `the index "${index.name}", which pandas keeps outside the columns`) ??
      (period && `"${period.name}", which holds periods of pandas`) ??
      (foreign && `"${foreign.name}", which is stored as ${foreign.duckdbType}`) ??
      (tooFine &&
        `"${tooFine.name}", which is stored ${tooFine.rounding === 'digits' ? 'with over 38 digits' : 'in nanoseconds'}`) ??
      comparison.typeConflict,
    ticksPerSecond: durations,
    async sample() {
      return { ...(await takeOnlyBatch(read(Infinity, true))), isWhole: rows <= SAMPLE_ROWS };
    },
    batches: (batchRows) => read(batchRows, false),
  };
}

export const openParquet: OpenSource = (path, _options, context) =>
  openParquetParts([{ path, name: basename(path) }], context);
