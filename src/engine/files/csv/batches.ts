import { stat } from 'node:fs/promises';
import { pluralize } from '../../../shared/wording';
import { MAX_TABLE_BYTES } from '../../table/memory';
import { singleThreadPool } from '../../threads/thread-pool';
import {
  MalformedRows,
  ReadAgain,
  refuseBrokenQuote,
  type RawBatch,
  type ReadContext,
  type ReadOptions,
} from '../source';
import type { TextFile } from '../text-file';
import { BatchBuilder } from './batch-builder';
import { readChunks, type Chunk } from './chunks';
import { parseBlock, type ParsePlan, type RowFault } from './parse-block';

export interface CsvTable extends ParsePlan {
  file: TextFile;
  /** The lines above the first row of data. */
  skipLines: number;
  names: string[];
  /** Adds the columns of a longer row and returns true, if the first row left room for them. */
  widen(fault: RowFault): boolean;
}

export interface BatchSizes {
  /** A batch ends with the chunk in which it gets this many rows. */
  rows: number;
  chunkRows: number;
  chunkBytes: number;
  /** Only the first batch is wanted. */
  isSample?: boolean;
}

/** A smaller file is read in less time than a thread takes to start. */
export const MIN_PARALLEL_BYTES = 2 ** 23;
/** Pages that are never written cost no memory, and a wrong estimate costs a copy. */
const SPARE_CAPACITY = 1.2;

function reportFaults(
  faults: RowFault[],
  table: CsvTable,
  malformed: MalformedRows,
  { skipMalformed }: ReadOptions,
): void {
  const columns = pluralize(table.names.length, 'column');
  for (const fault of faults) {
    const { line, cells } = fault;
    if (table.widen(fault)) throw new ReadAgain();
    if (cells === 0 && !skipMalformed) refuseBrokenQuote(line);
    malformed.add(line, `has ${pluralize(cells, 'cell')}, but the table has ${columns}`);
  }
}

/** Reads the next chunk while the caller parses this one. */
async function* readAhead(chunks: AsyncGenerator<Chunk>): AsyncGenerator<Chunk> {
  try {
    for (let next = chunks.next(), step; !(step = await next).done;) {
      // Its error is thrown in turn, after any error in the rows before it.
      (next = chunks.next()).catch(() => undefined);
      yield step.value;
    }
  } finally {
    await chunks.return(undefined);
  }
}

/**
 * The blocks depend on the file alone and are joined in order, so threads never change the result.
 * Where a cell disproves the plan, this corrects the plan and throws `ReadAgain`.
 */
export async function* readCsvBatches(
  table: CsvTable,
  sizes: BatchSizes,
  options: ReadOptions,
  context: ReadContext,
): AsyncGenerator<RawBatch & { isLast: boolean }> {
  const { file, dialect, markers, names, skipLines } = table;
  const numbers = [...table.numbers];
  const width = names.length;
  const { size } = await stat(file.path);
  const checkCancelled = (): void => context.checkCancelled?.();
  const isParallel = size >= MIN_PARALLEL_BYTES && !sizes.isSample;
  const pool = (isParallel && context.pool) || singleThreadPool({ checkCancelled });
  const limits = { maxBytes: sizes.chunkBytes, maxRows: sizes.chunkRows };
  const chunks = readChunks(file, { dialect, skipLines, width, ...limits });
  const malformed = new MalformedRows(options);
  const estimateRows = ({ rows, bytes, isLast }: Chunk): number => {
    if (isLast || sizes.isSample) return rows;
    const inFile = (SPARE_CAPACITY * size * rows) / bytes;
    return Math.ceil(Math.min(inFile, 2 * sizes.rows, MAX_TABLE_BYTES / (8 * width)));
  };
  let batch: BatchBuilder | undefined;
  let [bytesRead, blankLines, blankTail] = [0, 0, 0];
  let [isDisproved, isFirst] = [false, true];
  const group = pool.open(parseBlock, { dialect, numbers, markers });
  try {
    for await (const chunk of sizes.isSample ? chunks : readAhead(chunks)) {
      batch ??= new BatchBuilder(numbers, estimateRows(chunk), blankTail);
      const jobs = batch.createJobs(chunk);
      // With a listener, this thread pauses between jobs, and so can read ahead.
      for (const [index, parsed] of (await group.map(jobs, () => undefined)).entries()) {
        reportFaults(parsed.faults, table, malformed, options);
        for (const column of parsed.withText) table.numbers[column] = undefined;
        isDisproved ||= parsed.withText.length > 0;
        blankLines += parsed.blankLines;
        batch.add(jobs[index], parsed);
      }
      bytesRead += chunk.bytes;
      if (!sizes.isSample) context.progress?.(Math.min(0.99, bytesRead / size));
      const { isLast } = chunk;
      // Further on, reading to the end finds all such columns, so one more pass is enough.
      if (isDisproved && (isLast || sizes.isSample || bytesRead < size / 10)) throw new ReadAgain();
      if (batch.rowCount < sizes.rows && !isLast) continue;
      ({ blankTail } = batch);
      if (isLast) reportLines(malformed, blankLines - blankTail, context);
      if (!isDisproved && (isFirst || batch.rowCount > 0)) yield { ...batch.finish(names), isLast };
      [batch, isFirst] = [undefined, false];
    }
  } finally {
    group.close();
  }
}

function reportLines(malformed: MalformedRows, blankLines: number, context: ReadContext): void {
  malformed.report(context);
  if (blankLines <= 0) return;
  const lines = pluralize(blankLines, 'blank line is', 'blank lines are');
  context.note('blank-lines', `The file has one column, so ${lines} read as missing.`);
}
