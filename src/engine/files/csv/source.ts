import { fail, ProblemError } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { checkBuilders, TextBuilder } from '../../table/builders';
import { detectLayout, isBlank, LAYOUT_ROWS, type Row } from '../cells/layout';
import { countNamedColumns, resolveNames, withNames } from '../names';
import {
  MalformedRows,
  ReadAgain,
  retryOnReadAgain,
  takeOnlyBatch,
  type RawBatch,
  type ReadContext,
  type ReadOptions,
  type Source,
} from '../source';
import { TextFile } from '../text-file';
import { detectDialect, hasSepLine, QUOTES } from './dialect';
import { findPlainColumns, guessDecimalSign } from './number-columns';
import { IrregularFile, readRegularBatches, type RegularFile } from './regular';
import { parseRows } from './rows';

/** Up to this size, reading a file takes less time than starting DuckDB. */
const SMALL_FILE_CHARACTERS = 2 ** 16;
const SAMPLE_CHARACTERS = 2 ** 17;

async function readFirstRows(rows: AsyncIterable<Row[]>): Promise<Row[]> {
  const first: Row[] = [];
  try {
    for await (const some of rows) {
      if (first.push(...some.filter(({ cells }) => !isBlank(cells))) >= LAYOUT_ROWS) break;
    }
  } catch (error) {
    // The error is reported when its row is read.
    if (!(error instanceof ProblemError) || first.length === 0) throw error;
  }
  return first.slice(0, LAYOUT_ROWS);
}

interface Csv extends RegularFile {
  isSmall: boolean;
  /** Whether DuckDB may be tried. */
  isRegular: boolean;
}

async function detectSettings(
  file: TextFile,
  options: ReadOptions,
  context: ReadContext,
): Promise<Csv> {
  const { skipRows: given } = options;
  const { text, isWhole } = await file.head(SMALL_FILE_CHARACTERS, (given ?? 0) + 4 * LAYOUT_ROWS);
  const skipped = given ?? (hasSepLine(text) ? 1 : 0);
  const body = hasSepLine(text) || !given ? text : text.split('\n').slice(given).join('\n');
  const dialect = detectDialect(body, options, context);
  const rows = await readFirstRows(parseRows([text], dialect, skipped, isWhole));
  if (rows.length === 0 && !isWhole)
    fail('cell-too-long', 'The first row of the file is too long to be a row of a table.');
  const layout = detectLayout(rows, options, context);
  const data = rows.filter(({ line }) => line > layout.skipRows).slice(layout.header ? 1 : 0);
  // R writes the names of the rows without a heading above them.
  const hasRowNames =
    layout.header &&
    data.length > 1 &&
    text.startsWith('"') &&
    data.every(({ cells }) => cells.length === layout.headings.length + 1 && cells.at(-1) !== '');
  if (hasRowNames) layout.headings.unshift('');
  const width = layout.headings.length;
  const used = Math.max(
    0,
    ...data.map(({ cells }) => cells.slice(0, width).findLastIndex(Boolean) + 1),
  );
  const names = resolveNames(
    layout,
    countNamedColumns(layout, Math.max(used, Math.min(width, options.names?.length ?? 0))),
    options,
    context,
  );
  const decimal = options.decimal ?? guessDecimalSign(data, dialect);
  return {
    ...dialect,
    ...{ file, names, width, decimal, skipRows: layout.skipRows, header: layout.header },
    plain: findPlainColumns(data, names, decimal, options),
    markers: options.missing ?? [],
    bytesPerRow: Buffer.byteLength(text) / text.split('\n').length,
    isSmall: isWhole && text.length <= SMALL_FILE_CHARACTERS,
    isRegular: !hasRowNames && dialect.delimiter !== ' ',
  };
}

function findRowError({ cells }: Row, { names, delimiter, quote }: Csv): string | undefined {
  if (
    cells.length < names.length ||
    (cells.length > names.length && !isBlank(cells.slice(names.length)))
  ) {
    return `has ${pluralize(cells.length, 'cell')}, but the table has ${pluralize(names.length, 'column')}`;
  }
  // An unmatched quote joins the rows up to the next quote, and that may leave the right number of
  // cells.
  const hasSwallowedRows = (cell: string): boolean =>
    cell[0] === quote &&
    /^.[^"]*\n/.test(cell) &&
    cell.split(delimiter).length >= Math.max(2, names.length);
  return cells.some(hasSwallowedRows) ? 'has a quote that is not closed' : undefined;
}

async function* readRowBatches(
  csv: Csv,
  rows: AsyncIterable<Row[]>,
  batchRows: number,
  malformed: MalformedRows,
): AsyncGenerator<RawBatch> {
  let builders = csv.names.map(() => new TextBuilder());
  const finish = (): RawBatch => ({
    columns: withNames(
      csv.names,
      builders.map((builder) => builder.finish()),
    ),
    rowCount: builders[0].length,
  });
  let isHeader = csv.header;
  // Rows of empty cells count once a row follows them: spreadsheets leave such rows below a table.
  let emptyRows = 0;
  for await (const some of rows) {
    for (const row of some) {
      if (isBlank(row.cells)) {
        if (!isHeader && csv.names.length > 1 && row.cells.length >= csv.names.length) emptyRows++;
        continue;
      }
      for (; emptyRows > 0; emptyRows--) builders.forEach((builder) => builder.push(null));
      if (builders[0].length >= batchRows) {
        yield finish();
        builders = csv.names.map(() => new TextBuilder());
      }
      const fault = isHeader ? undefined : findRowError(row, csv);
      if (fault) malformed.add(row.line, fault);
      else if (!isHeader)
        builders.forEach((builder, column) => builder.push(row.cells[column] || null));
      isHeader = false;
    }
    checkBuilders(builders);
  }
  yield finish();
}

export async function openCsv(
  path: string,
  options: ReadOptions,
  context: ReadContext,
): Promise<Source> {
  const file = new TextFile(path, options.encoding, context);
  const csv = await detectSettings(file, options, context);
  return {
    decimal: csv.decimal,
    get detected() {
      const { delimiter, header, skipRows, escape } = csv;
      const quote = Object.entries(QUOTES).find(([, sign]) => sign === csv.quote)?.[0] ?? 'none';
      return { encoding: file.encoding, delimiter, quote, escape, header, skipRows };
    },

    sample: () =>
      retryOnReadAgain(async () => {
        const { text, isWhole } = await file.head(SAMPLE_CHARACTERS, csv.skipRows + LAYOUT_ROWS);
        const malformed = new MalformedRows(options);
        const rows = parseRows([text], csv, csv.skipRows, isWhole);
        const batch = await takeOnlyBatch(readRowBatches(csv, rows, Infinity, malformed));
        if (isWhole) malformed.report(context);
        return { ...batch, isWhole };
      }),

    async *batches(batchRows) {
      if (csv.isRegular && !csv.isSmall) {
        try {
          return yield* readRegularBatches(csv, batchRows, context);
        } catch (error) {
          if (!(error instanceof IrregularFile)) throw error;
          csv.isRegular = false;
          throw new ReadAgain();
        }
      }
      const malformed = new MalformedRows(options);
      yield* readRowBatches(csv, parseRows(file.chunks(), csv, csv.skipRows), batchRows, malformed);
      malformed.report(context);
    },
  };
}
