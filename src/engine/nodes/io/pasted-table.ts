import { ClipboardPaste } from 'lucide';
import { z } from 'zod';
import { countColumns } from '../../../shared/pasted-cells';
import { pluralize } from '../../../shared/wording';
import { assign, call, code } from '../../codegen/python';
import type { ReadOptions } from '../../files/source';
import { defineNode, TABLE } from '../../kit/definition';
import { withControl } from '../../kit/params';
import { SQL_TYPES } from '../../kit/spark-steps';
import { getFirstRows } from '../../table/cells';
import { toSchema } from '../../table/schema';
import type { ValueType } from '../../table/types';
import { load } from './load';
import type { Reporter } from '../../../shared/problems';
import type { PastedTable } from '../../files/tables/read-cells';

const { header, missing, decimal, dateFormat, types } = load.params;

async function read(
  { cells, ...options }: { cells: string[][] },
  reporter: Reporter,
): Promise<PastedTable> {
  const { readCells } = await import('../../files/tables/read-cells');
  return readCells(cells, options as ReadOptions, reporter);
}

export const pastedTable = defineNode({
  type: 'pasted-table',
  category: 'io',
  title: 'Pasted table',
  help: 'A small table that is stored in the pipeline. Paste cells from a spreadsheet onto the canvas, or type them.',
  icon: ClipboardPaste,
  keywords: ['clipboard', 'spreadsheet', 'excel', 'enter', 'manual', 'lookup', 'table creator'],
  inputs: [],
  outputs: [TABLE],
  learns: false,
  inFolds: false,
  params: {
    cells: withControl(
      z.array(z.array(z.string())),
      { label: 'Cells', help: 'Their types are detected as in Load.' },
      { kind: 'cells' },
    ),
    header,
    missing,
    decimal,
    dateFormat,
    types,
  },

  testParams: {
    cells: [
      ['a', 'b'],
      ['1', 'x'],
      ['', 'y'],
    ],
  },
  summary: ({ cells }) =>
    `${pluralize(cells.length * countColumns(cells), 'cell')} in the pipeline`,

  async infer(params, context) {
    const { table, detected } = await read(params, context);
    return { tables: { table: toSchema(table) }, detected };
  },

  async run(params, context) {
    return { tables: { table: (await read(params, context)).table } };
  },

  spark: {
    // The script gets the values as they were understood here, so Spark has nothing to detect.
    async statements(params, context) {
      const { table } = await read(params, context);
      const kinds = table.columns.map(
        ({ name, type }) => [name, SQL_TYPES[type as ValueType]] as const,
      );
      const rows = getFirstRows(table, table.rowCount).map((row) =>
        row.map((cell) => (cell === null ? null : String(cell))),
      );
      const created = call('create_table', code('spark'), new Map(kinds), rows);
      return [assign(context.variable().text, created)];
    },
  },
});
