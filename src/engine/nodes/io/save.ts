import { basename } from 'node:path';
import { FileOutput } from 'lucide';
import { pluralize } from '../../../shared/wording';
// Helper threads must know the writer's kernel.
import '../../files/csv/format-rows';
import { FORMATS, formatToWrite } from '../../files/format';
import '../../files/parquet/kernel';
import { defineNode, TABLE } from '../../kit/definition';
import { param } from '../../kit/params';
import { buildWriteStatements } from './spark-writing';

export const save = defineNode({
  type: 'save',
  category: 'io',
  title: 'Save',
  help: 'Writes the table as CSV, Parquet, Excel, JSON or Arrow. The file appears whole or not at all.',
  icon: FileOutput,
  keywords: ['write', 'export', 'csv', 'excel', 'parquet'],
  inputs: [TABLE],
  outputs: [TABLE],
  learns: false,
  inFolds: false,
  params: {
    path: param.path({
      label: 'File',
      help: 'Its extension sets the format.',
      access: 'write',
      extensions: ['csv', 'tsv', 'parquet', 'xlsx', 'jsonl', 'json', 'arrow', 'gz'],
    }),
    format: param
      .choice({
        label: 'Format',
        help: 'Overrides the extension.',
        options: FORMATS,
        advanced: true,
      })
      .optional(),
    spreadsheetSafe: param
      .boolean({
        label: 'Keep formulas as text',
        help: 'In CSV, puts an apostrophe before text that a spreadsheet would evaluate.',
        advanced: true,
      })
      .default(true),
  },

  testParams: { path: 'out.csv' },
  summary: ({ path }) => basename(path),

  infer({ path, format }, { inputs }) {
    return { tables: { table: inputs.table() }, detected: { format: formatToWrite(path, format) } };
  },

  async run({ path, ...options }, context) {
    const { writeBatches } = await import('../../files/tables/write');
    const table = context.inputs.table();
    const rows = await writeBatches(context.resolvePath(path), [table], options, context);
    return { tables: { table }, result: { rows }, headline: `${pluralize(rows, 'row')} saved` };
  },

  spark: {
    statements({ path, format, spreadsheetSafe }, { inputs, resolvePath, variable }) {
      const table = inputs.table();
      const writing = buildWriteStatements(
        table,
        resolvePath(path),
        formatToWrite(path, format),
        spreadsheetSafe,
      );
      return [...writing, `${variable().text} = ${table.variable.text}`];
    },
    async report(_, context) {
      const rows = await context.rowCount(context.inputs.table());
      return { result: { rows }, headline: `${pluralize(rows, 'row')} saved` };
    },
  },
});
