import type { Json } from '../../../shared/json';
import { fail, ProblemError, silentReporter } from '../../../shared/problems';
import { allocateShared, checkTableBytes } from '../../table/buffers';
import { hashValue } from '../../table/hash';
import { createLoadedLineage, type ColumnReading } from '../../table/lineage';
import type { Column, Table } from '../../table/types';
import { adviseOnColumn, adviseOnLastRow, adviseOnLongIntegers } from '../cells/advice';
import { TypeInference, type InferredType } from '../cells/typing';
import { detectFormat, isZipped } from '../format';
import { fileIdentity } from '../identity';
import { listParts, type Listing } from '../parts';
import { recallSaved } from '../saved-steps';
import {
  checkColumnCount,
  retryOnReadAgain,
  takeOnlyBatch,
  type Decimal,
  type FileData,
  type FileType,
  type OpenedSource,
  type OpenSource,
  type RawBatch,
  type ReadContext,
  type ReadFormat,
  type ReadingNotes,
  type ReadOptions,
  type Source,
} from '../source';

const BATCH_CELLS = 2_000_000;

const OPENERS: Record<ReadFormat, () => Promise<OpenSource>> = {
  csv: async () => (await import('../csv/source')).openCsv,
  json: async () => (await import('../formats/read-json')).openJson,
  jsonl: async () => (await import('../formats/read-json')).openJson,
  excel: async () => (await import('../formats/read-excel')).openExcel,
  parquet: async () => (await import('../parquet/read')).openParquet,
  arrow: async () => (await import('../formats/read-arrow')).openArrow,
  sqlite: async () => (await import('../databases/read-sqlite')).openSqlite,
  duckdb: async () => (await import('../databases/read-duckdb')).openDuckdb,
};

interface Named {
  name: string;
  data: FileData;
  reading?: ColumnReading;
}

interface Opened extends OpenedSource {
  /** `rowsBefore` is the number of rows in earlier batches. */
  buildTable(columns: Named[], rowCount: number, rowsBefore?: number): Table;
}

function rowNumbers(name: string, columns: Named[], rowCount: number, rowsBefore: number): Column {
  if (columns.some((column) => column.name === name)) {
    fail('bad-parameter', `The file already has a column "${name}".`, { param: 'rowNumber' });
  }
  const values = allocateShared(Float64Array, rowCount);
  for (let row = 0; row < rowCount; row++) values[row] = rowsBefore + row + 1;
  return { name, type: 'integer', values, role: 'row-number' };
}

async function openPlainFile(
  path: string,
  options: ReadOptions,
  context: ReadContext,
): Promise<OpenedSource> {
  const format = await detectFormat(path, options.format);
  return { format, source: await (await OPENERS[format]())(path, { ...options, format }, context) };
}

async function openFile(
  path: string,
  options: ReadOptions,
  context: ReadContext,
  isPreview: boolean,
): Promise<OpenedSource> {
  const openPlain = (file: string): Promise<OpenedSource> => openPlainFile(file, options, context);
  // This comes first, because it says why a file cannot be read.
  await detectFormat(path);
  if (!(await isZipped(path))) return openPlain(path);
  const { openZipped } = await import('../many/zipped');
  return (await openZipped(path, openPlain, { ...options, isPreview }, context)) ?? openPlain(path);
}

function listInput(path: string): Listing | undefined {
  try {
    return listParts(path);
  } catch (error) {
    if (error instanceof ProblemError) throw error;
    return fail('cannot-read', `"${path}" cannot be listed: ${(error as Error).message}.`, {
      param: 'path',
    });
  }
}

async function openInput(
  path: string,
  options: ReadOptions,
  context: ReadContext,
  isPreview: boolean,
): Promise<OpenedSource> {
  const listing = listInput(path);
  if (listing) {
    const { openMany } = await import('../many/open');
    return openMany(path, listing, (...args) => openFile(...args, isPreview), options, context);
  }
  const { format, source } = await openFile(path, options, context, isPreview);
  if (options.fileColumn === undefined) return { format, source };
  const { addFileColumn } = await import('../many/open');
  return { format, source: addFileColumn(source, path, options.fileColumn) };
}

/** The caller must close the source. */
async function open(
  path: string,
  options: ReadOptions,
  context: ReadContext,
  isPreview = false,
): Promise<Opened> {
  const { format, source } = await openInput(path, options, context, isPreview);
  const savedAfter = await recallSaved(path);
  const given = Object.entries(options).filter(
    ([name, value]) => value !== undefined && value !== null && name !== 'readings',
  );
  const read = Object.fromEntries(
    given.filter(([name, value]) => name !== 'skipMalformed' || value),
  ) as Record<string, Json>;
  const buildTable: Opened['buildTable'] = (named, rowCount, rowsBefore = 0) => {
    checkColumnCount(named.length);
    if (source.fileColumn !== undefined) read.fileColumn = source.fileColumn;
    if (named.length === 0) fail('empty-file', `"${path}" has no columns.`, { param: 'path' });
    const columns: Column[] = named.map(({ name, data }) => ({ ...data, name }));
    if (options.rowNumber !== undefined)
      columns.unshift(rowNumbers(options.rowNumber, named, rowCount, rowsBefore));
    const readings = new Map(named.map(({ name, reading }) => [name, reading]));
    for (const column of columns) {
      const steps = savedAfter(column.name);
      const reading = readings.get(column.name);
      const dateFormat = reading?.dateFormat;
      const own = dateFormat === undefined ? read : { dateFormat, ...read };
      column.lineage = {
        ...createLoadedLineage(column, own),
        ...(reading && { reading }),
        ...(steps && { savedAfter: steps }),
      };
    }
    return { columns, rowCount };
  };
  return { format, source, buildTable };
}

export function applyTypes(
  source: Source,
  raw: RawBatch,
  isWhole: boolean,
  options: ReadOptions,
  context: ReadContext,
): { columns: Named[]; decimal: Decimal } {
  const inference = new TypeInference(source, options, context);
  const batch = inference.tidy(raw);
  inference.observe(batch);
  const inferredTypes = inference.decide(isWhole);
  const columns = inference.convert(batch, inferredTypes);
  if (!source.isTyped) {
    for (const column of columns) {
      if (column.reading.isTypeSet) continue;
      if (inference.hasLongNumber(column.name)) adviseOnLongIntegers(column, options, context);
      adviseOnColumn(column, options, context);
    }
    if (isWhole) adviseOnLastRow(columns, context);
  }
  return { columns, decimal: inference.provenDecimal() ?? '.' };
}

/** The first rows, however large the file is, and the settings that they are read with. */
export async function sampleFile(
  path: string,
  options: ReadOptions,
  context: ReadContext,
): Promise<{ table: Table; isWhole: boolean; detected: Record<string, Json> }> {
  const { format, source, buildTable } = await open(path, options, context, true);
  const { isWhole, ...raw } = await source.sample().finally(() => source.close?.());
  const { columns, decimal } = applyTypes(source, raw, isWhole, options, context);
  const detected: Record<string, Json> = {
    format,
    ...source.detected,
    ...(source.fileColumn !== undefined && { fileColumn: source.fileColumn }),
    ...(format === 'csv' && { decimal }),
  };
  return { table: buildTable(columns, raw.rowCount), isWhole, detected };
}

export async function readTable(
  path: string,
  options: ReadOptions,
  context: ReadContext,
): Promise<Table> {
  const identity = fileIdentity(path);
  const { source, buildTable } = await open(path, options, context);
  const raw = await retryOnReadAgain(() => takeOnlyBatch(source.batches(Infinity))).finally(() =>
    source.close?.(),
  );
  const { columns } = applyTypes(source, raw, true, options, context);
  const bytesPerRow = columns.reduce((sum, { data }) => sum + (data.type === 'text' ? 4 : 8), 0);
  checkTableBytes(bytesPerRow * raw.rowCount, 'The table');
  const { table = null, sheet = table, skipRows = null, header = null } = source.detected;
  const rowIds = { source: hashValue([identity, sheet, skipRows, header, raw.rowCount]) };
  return { ...buildTable(columns, raw.rowCount), rowIds };
}

/** Infers every column's type, which takes a pass over a file that does not state them. */
async function inferTypes(
  source: Source,
  options: ReadOptions,
  context: ReadContext,
): Promise<{ inference: TypeInference; inferredTypes: InferredType[]; batchRows: number }> {
  const sample = await source.sample();
  const batchRows = Math.max(
    2048,
    Math.min(2 ** 16, Math.floor(BATCH_CELLS / sample.columns.length)),
  );
  return retryOnReadAgain(async () => {
    const inference = new TypeInference(source, options, context);
    const isSettled = source.isTyped && !source.mayWiden && !options.types;
    const batches = isSettled ? [sample] : source.batches(batchRows);
    for await (const batch of batches) inference.observe(inference.tidy(batch));
    return { inference, inferredTypes: inference.decide(true), batchRows };
  });
}

/**
 * The rows of `readTable` with the same types, in at least one batch. Memory stays bounded, except
 * for Excel and for JSON that is not one record per line.
 */
export async function* readBatches(
  path: string,
  options: ReadOptions,
  context: ReadContext,
): AsyncGenerator<Table> {
  const { source, buildTable } = await open(path, options, context);
  try {
    const { inference, inferredTypes, batchRows } = await inferTypes(source, options, context);
    let rowsBefore = 0;
    for await (const batch of source.batches(batchRows)) {
      yield buildTable(
        inference.convert(inference.tidy(batch), inferredTypes),
        batch.rowCount,
        rowsBefore,
      );
      rowsBefore += batch.rowCount;
    }
  } finally {
    await source.close?.();
  }
}

export interface ResolvedRead extends ReadingNotes {
  format: ReadFormat;
  /** Of text files and sheets: encoding, delimiter, quote, escape, header, skipRows and sheet. */
  detected: Record<string, Json>;
  /** In the file's order, without the row number. */
  columns: {
    name: string;
    type: FileType;
    reading: ColumnReading;
    decimal?: Decimal;
    datePattern?: string;
  }[];
  /** Unknown where the file states its types, because it is then not scanned. */
  rowCount?: number;
}

/** How another engine must read the file to get the same table. This scans the whole file. */
export async function resolveRead(
  path: string,
  options: ReadOptions,
  context: ReadContext = silentReporter,
): Promise<ResolvedRead> {
  const { format, source } = await open(path, options, context);
  const { inference, inferredTypes } = await inferTypes(source, options, context).finally(() =>
    source.close?.(),
  );
  const columns = inferredTypes.map(({ name, type, reading, datePattern }) => {
    const isNumber = type === 'integer' || type === 'number';
    return {
      name,
      type,
      reading,
      datePattern,
      decimal: isNumber ? (reading.decimal ?? '.') : undefined,
    };
  });
  const rowCount = source.isTyped ? undefined : inference.rowsSeen;
  const { detected, obstacle, parts, isPlainFolder, ticksPerSecond } = source;
  return { format, detected, columns, rowCount, obstacle, parts, isPlainFolder, ticksPerSecond };
}
