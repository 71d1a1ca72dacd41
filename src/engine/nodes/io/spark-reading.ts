import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import {
  Cancelled,
  createReporter,
  fail,
  silentReporter,
  type Problem,
} from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import {
  assign,
  call,
  code,
  construct,
  literal,
  type Call,
  type Value,
} from '../../codegen/python';
import { unsupported } from '../../codegen/unsupported';
import { fileIdentity } from '../../files/identity';
import { isUri } from '../../files/paths';
import type { ReadOptions } from '../../files/source';
import { resolveRead, sampleFile, type ResolvedRead } from '../../files/tables/read';
import { TextFile } from '../../files/text-file';
import type { Inferred } from '../../kit/definition';
import { countOutputRows, SQL_TYPES } from '../../kit/spark-steps';
import type { ReportContext, SourceContext, WriteContext } from '../../kit/spark-translation';
import { hashValue } from '../../table/hash';
import { createLoadedLineage, getLineage } from '../../table/lineage';
import { toField } from '../../table/schema';
import { buildPartStatements, checkReadable, refuseOnSpark } from './spark-parts';

interface SparkRead extends ResolvedRead {
  /** The lines above the table that are not blank, which are the ones that Spark counts. */
  titleRows: number;
  /** Whether one task should read the file, which is the only way if a cell holds a line break. */
  isReadWhole: boolean;
  /** Whether it ends in a row of empty cells. */
  hasEmptyTail?: boolean;
  /** Whether it is one column whose missing values are blank lines, which Spark's reader skips. */
  hasBlankLines?: boolean;
}

const MAX_BYTES_READ_WHOLE = 2 ** 26;
const HEAD_CHARACTERS = 2 ** 18;
const TAIL_BYTES = 2 ** 16;
const MAX_CACHED_FILES = 50;
const QUOTES: Record<string, string> = { double: '"', single: "'", none: '' };
const ISO_PATTERN = /^yyyy-M-d(( |'T')H:mm\[:ss\]\[\.S+\]X*)?$/;
const scans = new Map<string, { read: ResolvedRead; problems: Problem[] }>();

/** Cached, because scanning a large file is slow and every run and code preview needs it. */
async function scanFile(
  path: string,
  options: ReadOptions,
  context: SourceContext,
): Promise<ResolvedRead & Pick<SparkRead, 'hasBlankLines'>> {
  const { signal } = context;
  const key = hashValue([path, fileIdentity(path), options]);
  const problems: Problem[] = [];
  const checkCancelled = (): void => {
    if (signal.aborted) throw new Cancelled();
  };
  const reading = { ...createReporter(problems), signal, checkCancelled };
  const found = scans.get(key) ?? { read: await resolveRead(path, options, reading), problems };
  if (scans.size >= MAX_CACHED_FILES) scans.clear();
  scans.set(key, found);
  for (const { severity, code: kind, message, ...details } of found.problems) {
    context[severity === 'note' ? 'note' : 'warn'](kind, message, details);
  }
  const hasBlankLines = found.problems.some((problem) => problem.code === 'blank-lines');
  return { ...found.read, hasBlankLines };
}

async function endsInEmptyRow(path: string, size: number, delimiter: string): Promise<boolean> {
  const tail = await buffer(createReadStream(path, { start: Math.max(0, size - TAIL_BYTES) }));
  // Without its zero bytes, UTF-16 shows its separators too.
  const lines = tail
    .toString('latin1')
    .replaceAll('\0', '')
    .split(/[\r\n]/);
  const last = lines.findLast((line) => line.replaceAll(' ', '') !== '') ?? '';
  const rest = last.replaceAll(delimiter, '');
  // A row whose only quotes are a first "" was written on purpose.
  return /^["\s]*$/.test(rest) && !(last.startsWith('""') && rest.trim() === '""');
}

async function detectTextLayout(
  path: string,
  { detected }: ResolvedRead,
  isCopy: boolean,
): Promise<Omit<SparkRead, keyof ResolvedRead>> {
  const skipRows = Number(detected.skipRows);
  const encoding = String(detected.encoding);
  const { text } = await new TextFile(path, encoding, silentReporter).head(
    HEAD_CHARACTERS,
    skipRows + 1,
  );
  const lines = text.split('\n');
  const hasOpenQuote = lines.some((line) => line.split('"').length % 2 === 0);
  const { size } = await stat(path);
  const isSmall = !isCopy && size <= MAX_BYTES_READ_WHOLE;
  return {
    titleRows: lines.slice(0, skipRows).filter((line) => line.trim() !== '').length,
    hasEmptyTail: !isCopy && (await endsInEmptyRow(path, size, String(detected.delimiter))),
    isReadWhole: isSmall || hasOpenQuote || /^utf-?(16|32)/i.test(encoding),
  };
}

/** One way to read all of these files. */
async function detectCommonLayout(
  paths: string[],
  read: ResolvedRead,
  isCopy: boolean,
): Promise<Omit<SparkRead, keyof ResolvedRead>> {
  const common = await detectTextLayout(paths[0], read, isCopy);
  for (const path of paths.slice(1)) {
    const own = await detectTextLayout(path, read, isCopy);
    if (own.titleRows !== common.titleRows)
      refuseOnSpark(`"${path}", whose title differs from that of the first file`);
    common.isReadWhole ||= own.isReadWhole;
    common.hasEmptyTail ||= own.hasEmptyTail;
  }
  return common;
}

/** The schema that a local run would find. Of a file on a cluster, only the start is looked at. */
export async function inferRead(
  given: string,
  options: ReadOptions,
  context: SourceContext,
): Promise<Inferred> {
  const isCopy = isUri(given) && !given.startsWith('file:///');
  const local = given.startsWith('file:///') ? fileURLToPath(given) : given;
  const path = isCopy ? await context.fetchStart(given) : local;
  const notesOnly = { ...silentReporter, note: context.note };
  const { table, detected } = await sampleFile(path, options, notesOnly);
  if (detected.format === 'excel' || detected.format === 'arrow') {
    unsupported(
      'Spark reads neither Excel nor Arrow files. Save the table as Parquet on the embedded engine first.',
      { param: 'path' },
    );
  }
  if (detected.delimiter === ' ') {
    unsupported(
      'Spark cannot split cells at runs of spaces. Save the table as CSV or Parquet on the embedded engine first.',
      { param: 'delimiter' },
    );
  }
  const read = await scanFile(path, options, context);
  if (read.hasBlankLines && /^utf-?(16|32)/i.test(String(detected.encoding))) {
    unsupported(
      'In UTF-16, Spark skips the blank lines that are the missing values of this column. Save the file as UTF-8 first.',
      { param: 'path' },
    );
  }
  checkReadable(read, isCopy);
  const paths = read.parts?.map((part) => part.path) ?? [path];
  const layout =
    read.format === 'csv'
      ? await detectCommonLayout(paths, read, isCopy)
      : { titleRows: 0, isReadWhole: false };
  const origin = getLineage(table.columns[0]);
  const fields = read.columns.map(({ name, type, reading }) => ({
    name,
    type,
    lineage: {
      ...createLoadedLineage({ name, type }, origin.kind === 'loaded' ? origin.read : {}),
      reading,
    },
  }));
  const numbers = table.columns.filter(({ role }) => role === 'row-number').map(toField);
  const preview: SparkRead = { ...read, ...layout, rowCount: isCopy ? undefined : read.rowCount };
  return { tables: { table: { columns: [...numbers, ...fields] } }, preview };
}

function buildReader(
  location: Value,
  read: SparkRead,
  names: Value,
  { skipMalformed }: ReadOptions,
): Call {
  const { format, detected, titleRows, isReadWhole } = read;
  if (format === 'parquet') return call('spark.read.parquet', location);
  if (format !== 'csv') {
    const options = {
      multiLine: detected.format === 'json' || undefined,
      primitivesAsString: true,
      encoding: detected.encoding === 'utf-8' ? undefined : String(detected.encoding),
    };
    return construct(
      'spark.read.json',
      { ...options, mode: skipMalformed ? 'DROPMALFORMED' : 'FAILFAST' },
      location,
    );
  }
  const headerRows = Number(detected.headerRows ?? 0);
  const isPlainHeader = titleRows === 0 && headerRows === 1;
  const quote = QUOTES[String(detected.quote)];
  const options = {
    sep: String(detected.delimiter).replaceAll('\\', '\\\\'),
    header: isPlainHeader,
    skipRows: isPlainHeader ? undefined : titleRows + headerRows || undefined,
    encoding: String(detected.encoding),
    quote,
    escape: String(detected.escape) || undefined,
    multiLine: isReadWhole,
    skipMalformed: skipMalformed || undefined,
    emptyTail: read.hasEmptyTail || undefined,
  };
  if (read.hasBlankLines) {
    const { sep, encoding, escape } = options;
    const skipLines = Number(detected.skipRows) + headerRows;
    const lineOptions = { skipLines, encoding, sep, quote, escape };
    return construct('read_column', lineOptions, code('spark'), location, names);
  }
  return construct('read_cells', options, code('spark'), location, names);
}

export function buildReadStatements(
  path: string,
  options: ReadOptions,
  context: WriteContext,
): string[] {
  const read = context.output.preview as SparkRead;
  const [types, cells, table] = ['types', 'cells', 'table'].map((purpose) =>
    context.variable(purpose),
  );
  const forms = read.columns.flatMap(({ name, decimal, datePattern }): [string, string][] => {
    const isSpelled = datePattern?.includes('M') && !ISO_PATTERN.test(datePattern);
    const form = isSpelled ? datePattern : decimal;
    return form === undefined || form === '.' ? [] : [[name, form]];
  });
  const typed = construct(
    'with_types',
    {
      missing: options.missing?.length ? options.missing : undefined,
      forms: forms.length > 0 ? new Map(forms) : undefined,
    },
    cells,
    types,
  );
  const numbered =
    options.rowNumber === undefined ? typed : call('with_row_numbers', typed, options.rowNumber);
  return [
    assign(types.text, new Map(read.columns.map(({ name, type }) => [name, SQL_TYPES[type]]))),
    ...buildPartStatements(path, read, cells, context, options, (location, names) =>
      buildReader(location, read, names ?? code(`list(${literal(types)})`), options),
    ),
    `${assign(table.text, numbered)}.cache()`,
  ];
}

/** Spark's parser differs from Kindling's, so check that it lost or split no rows. */
export async function checkRowCount(context: ReportContext): Promise<void> {
  const { rowCount } = context.output.preview as SparkRead;
  const found = await countOutputRows(context);
  if (rowCount === undefined || found === rowCount) return;
  fail(
    'misread',
    `Spark reads ${pluralize(found, 'row')} where the file has ${pluralize(rowCount, 'row')}, so it interprets the quotes or the layout differently. ` +
      'Save the table as Parquet on the embedded engine, and load that.',
  );
}
