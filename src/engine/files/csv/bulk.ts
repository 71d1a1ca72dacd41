import {
  appendStrings,
  hasValue,
  streamChunks,
  STRING_BYTES,
  toWords,
  type Chunk,
} from '../../sql/chunks';
import { connect } from '../../sql/database';
import { quoteText } from '../../sql/quote';
import { checkBuilders, TextBuilder } from '../../table/builders';
import { quotePath } from '../duckdb-path';
import { ReadAgain, type Decimal, type FileData, type ReadContext } from '../source';
import type { Dialect } from './dialect';
import { PlainNumbers } from './plain-numbers';

export interface BulkPlan extends Dialect {
  header: boolean;
  width: number;
  /** The columns that are read as plain numbers. A column is removed once a cell is not one. */
  plain: Set<number>;
  decimal?: Decimal;
  markers: string[];
  expectedRows: number;
}

export interface BulkBatch {
  columns: FileData[];
  rowCount: number;
  /** Rows without any value, which are still in the columns. */
  blankRows: number[];
}

/** Small buffers keep the memory low and bring the first rows early. */
const BUFFER_BYTES = 2 ** 22;

function buildQuery(path: string, plan: BulkPlan): string {
  const { width, delimiter, quote, escape, header } = plan;
  const columns = Array.from({ length: width }, (_, column) => `c${column}: 'VARCHAR'`);
  return `FROM read_csv(${quotePath(path)}, columns = {${columns.join(', ')}}, header = ${header},
    delim = ${quoteText(delimiter)}, quote = ${quoteText(quote)}, escape = ${quoteText(escape)},
    auto_detect = false, strict_mode = true, hive_partitioning = false, compression = 'none',
    buffer_size = ${BUFFER_BYTES})`;
}

function findBlankRows(chunk: Chunk, { width }: BulkPlan): number[] {
  let rows: number[] | undefined;
  for (let column = 0; column < width && rows?.length !== 0; column++) {
    const vector = chunk.vector(column);
    const data = vector.data(STRING_BYTES);
    const words = toWords(data);
    const isBlank = (row: number): boolean => {
      if (!hasValue(vector.validity, row)) return true;
      const start = STRING_BYTES * row + 4;
      return (
        data[start] === 32 &&
        data.subarray(start, start + words[4 * row]).every((byte) => byte === 32)
      );
    };
    const left: number[] = [];
    if (rows) left.push(...rows.filter(isBlank));
    else for (let row = 0; row < chunk.rows; row++) if (isBlank(row)) left.push(row);
    rows = left;
  }
  return rows ?? [];
}

function createBuilder(
  column: number,
  plan: BulkPlan,
  capacity: number,
): PlainNumbers | TextBuilder {
  if (plan.plain.has(column)) return new PlainNumbers(capacity, plan.decimal, plan.markers);
  return new TextBuilder(capacity);
}

/** Streams a regular UTF-8 file through DuckDB, which splits the cells while they are converted here. */
export async function* readBulkBatches(
  path: string,
  plan: BulkPlan,
  batchRows: number,
  context: ReadContext,
): AsyncGenerator<BulkBatch> {
  const capacity = Math.min(Math.ceil(1.2 * plan.expectedRows), batchRows + 2048);
  const start = (): (PlainNumbers | TextBuilder)[] =>
    Array.from({ length: plan.width }, (_, column) => createBuilder(column, plan, capacity));
  let builders = start();
  let blankRows: number[] = [];
  let rowsRead = 0;
  let hasInvalidCell = false;
  const finish = (): BulkBatch => ({
    columns: builders.map((builder) => builder.finish()),
    rowCount: builders[0].length,
    blankRows,
  });
  const connection = await connect('files', context.signal);
  try {
    for await (const chunk of streamChunks(connection, buildQuery(path, plan))) {
      context.checkCancelled?.();
      if (builders[0].length >= batchRows) {
        if (!hasInvalidCell) yield finish();
        [builders, blankRows] = [start(), []];
      }
      blankRows.push(...findBlankRows(chunk, plan).map((row) => row + builders[0].length));
      for (const [column, builder] of builders.entries()) {
        if (builder instanceof TextBuilder) appendStrings(builder, chunk.vector(column));
        else builder.append(chunk.vector(column));
        if (builder instanceof PlainNumbers && builder.hasInvalidCell) {
          plan.plain.delete(column);
          hasInvalidCell = true;
        }
      }
      checkBuilders(builders);
      rowsRead += chunk.rows;
      // Further on, reading to the end finds all such columns, so one more pass is enough.
      if (hasInvalidCell && rowsRead < plan.expectedRows / 10) break;
      context.progress?.(Math.min(0.99, rowsRead / plan.expectedRows));
    }
  } finally {
    connection.close();
  }
  if (hasInvalidCell) throw new ReadAgain();
  yield finish();
}
