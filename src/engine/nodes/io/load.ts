import { basename } from 'node:path';
import { FileInput } from 'lucide';
import { z } from 'zod';
// Helper threads must know the reader's kernel.
import '../../files/csv/parse-block';
import { FORMATS } from '../../files/format';
import type { FileType } from '../../files/source';
import { defineNode, TABLE } from '../../kit/definition';
import { param, withControl } from '../../kit/params';
import { getFirstRows } from '../../table/cells';
import { toSchema } from '../../table/schema';
import type { Cell, Table } from '../../table/types';

/** What the Load form shows before a run. */
export interface FilePreview {
  columns: { name: string; type: FileType; isAdded: boolean }[];
  rows: Cell[][];
  /** Known only where the sample reached the end of the file. */
  rowCount?: number;
}

const TYPES: Record<FileType, string> = {
  integer: 'Integer',
  number: 'Number',
  boolean: 'Boolean',
  text: 'Text',
  date: 'Date',
  timestamp: 'Timestamp',
};

const EXTENSIONS =
  'csv tsv txt data dat gz zip xlsx xlsm xls ods parquet json jsonl ndjson arrow feather sqlite sqlite3 db duckdb ddb';
const PREVIEW_ROWS = 30;
const PREVIEW_CELLS = 10_000;
const PREVIEW_CHARACTERS = 200;

function buildPreview(table: Table, isWhole: boolean): FilePreview {
  const rows = getFirstRows(
    table,
    Math.min(PREVIEW_ROWS, Math.ceil(PREVIEW_CELLS / table.columns.length)),
  );
  return {
    columns: table.columns.map(({ name, type, role }) => ({
      name,
      type: type as FileType,
      isAdded: role === 'row-number',
    })),
    rows: rows.map((row) =>
      row.map((cell) => (typeof cell === 'string' ? cell.slice(0, PREVIEW_CHARACTERS) : cell)),
    ),
    rowCount: isWhole ? table.rowCount : undefined,
  };
}

const advanced = true;

export const load = defineNode({
  type: 'load',
  category: 'io',
  title: 'Load',
  help: 'Reads a CSV, Excel, Parquet, JSON, Arrow, SQLite or DuckDB file. Whatever is not set is detected.',
  icon: FileInput,
  keywords: [
    'read',
    'open',
    'import',
    'csv',
    'excel',
    'parquet',
    'json',
    'sqlite',
    'duckdb',
    'data',
    'file',
  ],
  inputs: [],
  outputs: [TABLE],
  learns: false,
  inFolds: false,
  params: {
    path: param.path({
      label: 'File',
      help: 'A data file, a folder of files with the same columns, or a pattern such as sales/*.csv.',
      folders: true,
      access: 'read',
      extensions: EXTENSIONS.split(' '),
    }),
    missing: param
      .textList({
        label: 'Also missing',
        help: 'Values that mean missing in every column, such as ? or -999.',
      })
      .optional(),
    format: param
      .choice({
        label: 'Format',
        help: 'Detected from the content and the name.',
        options: FORMATS,
        advanced,
      })
      .optional(),
    sheet: withControl(
      z.union([z.string().min(1), z.number().int().min(1)]),
      { label: 'Sheet', help: 'Its name, or its position counting from 1.', advanced },
      { kind: 'text' },
    ).optional(),
    table: param
      .text({
        label: 'Table',
        help: 'Of a SQLite or DuckDB file. Default: the first.',
        advanced,
        when: { param: 'format', is: ['sqlite', 'duckdb'] },
      })
      .optional(),
    entry: param
      .text({ label: 'File in the zip', help: 'Where a zip file holds several.', advanced })
      .optional(),
    orient: param
      .choice({
        label: 'JSON orientation',
        help: 'What the outer keys of an object of objects name.',
        options: { columns: 'Columns', index: 'Rows' },
        advanced,
      })
      .optional(),
    header: param
      .boolean({ label: 'First row has the names', help: 'Otherwise it is data.', advanced })
      .optional(),
    headerRows: param
      .integer({
        label: 'Header rows',
        help: 'The row of names, and any rows of questions or units to skip under it.',
        min: 1,
        max: 20,
        advanced,
      })
      .optional(),
    names: param
      .textList({ label: 'Column names', help: 'For a file without a header, in order.', advanced })
      .optional(),
    skipRows: param
      .integer({
        label: 'Lines above the table',
        help: 'Titles and blank lines to skip.',
        min: 0,
        advanced,
      })
      .optional(),
    delimiter: param
      .text({ label: 'Separator', help: 'Such as , or ; or the word tab or space.', advanced })
      .optional(),
    quote: param
      .choice({
        label: 'Quotes',
        help: 'What encloses a cell that holds the separator.',
        options: { double: 'Double', single: 'Single', none: 'None' },
        advanced,
      })
      .optional(),
    decimal: param
      .choice({
        label: 'Decimal sign',
        help: 'The other sign may group thousands.',
        options: { '.': 'Point: 1,234.5', ',': 'Comma: 1.234,5' },
        advanced,
      })
      .optional(),
    dateFormat: param
      .text({ label: 'Date format', help: 'Such as dd/MM/yyyy or %m/%d/%Y.', advanced })
      .optional(),
    encoding: param
      .text({
        label: 'Encoding',
        help: 'Such as utf-8, windows-1252, windows-1251, gb18030 or shift_jis.',
        advanced,
      })
      .optional(),
    types: param
      .mapping({
        label: 'Column types',
        help: 'Overrides the detected type of a column.',
        options: TYPES,
        advanced,
      })
      .optional(),
    rowNumber: param
      .text({
        label: 'Row number column',
        help: 'The name of a first column that counts from 1.',
        advanced,
      })
      .optional(),
    fileColumn: param
      .text({
        label: 'File name column',
        help: 'The name of a last column that says which file a row is from. Default: "file" for a pattern or a folder, except one of Parquet parts.',
        advanced,
      })
      .optional(),
    skipMalformed: param
      .boolean({
        label: 'Skip malformed rows',
        help: 'Leaves out rows with too many or too few cells, and says which.',
        advanced,
      })
      .default(false),
  },

  testParams: { path: 'in.csv' },
  summary: ({ path, sheet, table }) =>
    [basename(path), sheet && `sheet ${sheet}`, table].filter(Boolean).join(', '),

  async infer({ path, ...options }, context) {
    const { sampleFile } = await import('../../files/tables/read');
    const { table, isWhole, detected } = await sampleFile(
      context.resolvePath(path),
      options,
      context,
    );
    if (detected.delimiter === '\t') detected.delimiter = 'tab';
    if (detected.delimiter === ' ') detected.delimiter = 'space';
    return { tables: { table: toSchema(table) }, detected, preview: buildPreview(table, isWhole) };
  },

  async run({ path, ...options }, context) {
    const { readTable } = await import('../../files/tables/read');
    return { tables: { table: await readTable(context.resolvePath(path), options, context) } };
  },

  spark: {
    async infer({ path, ...options }, context) {
      const { inferRead } = await import('./spark-reading');
      return inferRead(context.resolvePath(path), options, context);
    },
    async statements({ path, ...options }, context) {
      const { buildReadStatements } = await import('./spark-reading');
      return buildReadStatements(context.resolvePath(path), options, context);
    },
    async report(_, context) {
      await (await import('./spark-reading')).checkRowCount(context);
      return {};
    },
  },
});
