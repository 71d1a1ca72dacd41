import type { Json } from '../../shared/json';
import { LIMITS } from '../../shared/limits';
import { Cancelled, fail, ProblemError, type Reporter } from '../../shared/problems';
import { pluralize } from '../../shared/wording';
import type { ColumnReading } from '../table/lineage';
import type { NumericData, NumericType, TextData } from '../table/types';
import type { ThreadPool } from '../threads/thread-pool';

export type Format = 'csv' | 'excel' | 'parquet' | 'json' | 'jsonl' | 'arrow';
/** Database files are only read, and are always told by their content. */
export type ReadFormat = Format | 'sqlite' | 'duckdb';
export type FileType = NumericType | 'text';
export type FileData = NumericData | TextData;
export type Decimal = '.' | ',';

/** The parameters of Load except the path. Whatever is left out is detected. */
export interface ReadOptions {
  format?: ReadFormat;
  header?: boolean;
  headerRows?: number;
  delimiter?: string;
  quote?: 'double' | 'single' | 'none';
  decimal?: Decimal;
  encoding?: string;
  skipRows?: number;
  sheet?: string | number;
  table?: string;
  entry?: string;
  orient?: 'columns' | 'index';
  dateFormat?: string;
  types?: Record<string, FileType>;
  names?: string[];
  missing?: string[];
  rowNumber?: string;
  fileColumn?: string;
  skipMalformed?: boolean;
  /**
   * How the columns of these names were read from another file. It keeps their types and settles
   * what their cells leave open. The options above take precedence.
   */
  readings?: Record<string, ColumnReading>;
}

export interface ReadContext extends Reporter {
  signal?: AbortSignal;
  checkCancelled?(): void;
  progress?(share: number): void;
  /** Without it, all the work is done on this thread. */
  pool?: ThreadPool;
}

export interface RawColumn {
  name: string;
  data: FileData;
  /** The file says that this is text, so it stays text even if it looks like a number. */
  isStatedText?: boolean;
  /** The decimal sign of numbers that the reader has parsed from text. */
  decimal?: Decimal;
  /** Their first cells would also fit the other sign. */
  isAmbiguous?: boolean;
}

/** Consecutive rows from one of several files. */
export interface Run {
  part: number;
  rows: number;
}

/** Rows as the file has them: text, unless the reader has already parsed them as numbers. */
export interface RawBatch {
  columns: RawColumn[];
  rowCount: number;
  runs?: Run[];
}

/** What another engine needs to know to get the same table. It is complete once rows were read. */
export interface ReadingNotes {
  /** What only Kindling reads rightly, as it would follow "Spark cannot read". */
  obstacle?: string;
  /** Where there are several files: each, with its values of the columns that it does not store. */
  parts?: { path: string; values: [name: string, text: string | null][] }[];
  /** The parts are all that their folder holds, and their values are those of its partitions. */
  isPlainFolder?: boolean;
  /** The columns of durations, which are stored as whole numbers. */
  ticksPerSecond?: [name: string, ticks: number][];
}

/** An opened file of any format. */
export interface Source extends ReadingNotes {
  /** The name that the column of file names got. */
  fileColumn?: string;
  /** The settings that it is read with, by the name of their parameter. */
  detected: Record<string, Json>;
  /** The file states its types, so its text is taken as it is. */
  isTyped?: boolean;
  /** Although it is typed, the sample may have narrower types than the batches. */
  mayWiden?: boolean;
  sample(): Promise<RawBatch & { isWhole: boolean }>;
  /** At least one batch. It may throw `ReadAgain`, but not once it has reached the end. */
  batches(batchRows: number): AsyncIterable<RawBatch>;
  close?(): Promise<void>;
}

export interface OpenedSource {
  format: ReadFormat;
  source: Source;
}

/** Inherits the rest, because a source learns some of its settings as it reads. */
export function overrideSource(source: Source, changes: Partial<Source>): Source {
  return Object.create(source, Object.getOwnPropertyDescriptors(changes));
}

export type OpenSource = (
  path: string,
  options: ReadOptions,
  context: ReadContext,
) => Promise<Source>;

/** A later part of the file disproved a guess. The source has corrected itself. */
export class ReadAgain extends Error {}

export async function retryOnReadAgain<T>(read: () => Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await read();
    } catch (error) {
      if (!(error instanceof ReadAgain)) throw error;
    }
  }
}

/** The one batch of a reader that was asked for all rows, once it has finished and cleaned up. */
export async function takeOnlyBatch(batches: AsyncIterable<RawBatch>): Promise<RawBatch> {
  const all: RawBatch[] = [];
  for await (const batch of batches) all.push(batch);
  return all[0];
}

export function checkColumnCount(count: number): void {
  if (count <= LIMITS.columns) return;
  fail(
    'too-many-columns',
    `The file has more than the limit of ${pluralize(LIMITS.columns, 'column')}. ` +
      'Check the separator, or export only the columns that you need.',
  );
}

const UNSUPPORTED =
  /unsupported|not supported|not (yet )?implemented|unrecognized (int )?type|encrypt|at least one non-root/i;

/** Turns a library's error about a file into a problem. */
export function refuseDamaged(format: string, error: unknown): never {
  const cause = (error instanceof Error ? error.message : String(error))
    .split('\n')[0]
    .slice(0, 300);
  if (error instanceof ProblemError || error instanceof Cancelled || /out of memory/i.test(cause))
    throw error;
  if (UNSUPPORTED.test(cause)) {
    const message = `The file uses something that Kindling cannot read (${cause}). Save it again with the usual settings and column types.`;
    fail('unsupported-format', message, { param: 'path' });
  }
  if (/EACCES|EPERM|Permission denied/.test(cause))
    fail('cannot-read', `There is no permission to read the file (${cause}).`, { param: 'path' });
  return fail('bad-file', `The file is damaged, or is not ${format} (${cause}).`, {
    param: 'path',
  });
}

/** A cell or a line, short enough for a message. */
export function excerpt(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 60)}…` : text}"`;
}

export function refuseBrokenQuote(line: number): never {
  return fail(
    'malformed-row',
    `Line ${line} has a quote that is not closed. Fix the file, or read quotes as ordinary text.`,
    { fix: { kind: 'set-param', label: 'Read quotes as text', param: 'quote', value: 'none' } },
  );
}

/** Refuses a malformed row, or counts it where such rows are to be skipped. */
export class MalformedRows {
  private readonly lines: number[] = [];

  constructor(private readonly options: ReadOptions) {}

  add(line: number, fault: string): void {
    this.lines.push(line);
    if (this.options.skipMalformed) return;
    fail('malformed-row', `Line ${line} ${fault}. Fix the file, or skip such rows.`, {
      fix: { kind: 'set-param', label: 'Skip malformed rows', param: 'skipMalformed', value: true },
    });
  }

  report(reporter: Reporter): void {
    const { length } = this.lines;
    if (length === 0) return;
    const lines = this.lines.slice(0, 5).join(', ') + (length > 5 ? ' and more' : '');
    const where = `${length === 1 ? 'line' : 'lines'} ${lines}`;
    reporter.warn('skipped-rows', `Skipped ${pluralize(length, 'malformed row')}: ${where}.`);
  }
}

/** Where the table lies among the first rows of a text file or a sheet. */
export interface Layout {
  skipRows: number;
  header: boolean;
  /** The row of names, and any rows of questions or units below it. 0 without a header. */
  headerRows: number;
  /** One for each cell of a row; empty where the header has none. */
  headings: string[];
}
