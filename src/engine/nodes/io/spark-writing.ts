import { call, construct, statement, type Value } from '../../codegen/python';
import { unsupported } from '../../codegen/unsupported';
import type { Format } from '../../files/source';
import type { SparkTable } from '../../kit/spark-translation';

/** Statements that write the table as Save does on the embedded engine. */
export function buildWriteStatements(
  table: SparkTable,
  path: string,
  format: Format,
  spreadsheetSafe: boolean,
): string[] {
  if (format !== 'csv' && format !== 'parquet' && format !== 'jsonl') {
    unsupported('Spark writes CSV, Parquet and JSON Lines only. Choose one of those.', {
      param: 'path',
    });
  }
  const options: Record<string, Value | undefined> = {
    compression: /\.gz$/i.test(path) ? 'gzip' : undefined,
  };
  if (format === 'jsonl') options.ignoreNullFields = false;
  if (format === 'csv') {
    const sep = /\.(tsv|tab)(\.gz)?$/i.test(path) ? '\t' : undefined;
    const untrimmed = { ignoreLeadingWhiteSpace: false, ignoreTrailingWhiteSpace: false };
    Object.assign(options, { header: true, sep, escape: '"', ...untrimmed });
    // A row of one missing value would be an empty line, which Spark leaves out.
    if (!table.open && table.columns.length === 1 && table.columns[0].type !== 'vector')
      options.nullValue = '""';
  }
  if (format !== 'parquet') options.timestampNTZFormat = "yyyy-MM-dd'T'HH:mm:ss[.SSSSSS]";
  let rows: Value = table.variable;
  if (table.columns.some(({ type }) => type === 'vector' || type === 'index'))
    rows = call('flatten_columns', rows);
  if (format === 'csv' && spreadsheetSafe) rows = call('escape_formulas', rows);
  return [
    statement(
      '',
      construct('write_table', options, rows, path, format === 'jsonl' ? 'json' : format),
    ),
  ];
}
