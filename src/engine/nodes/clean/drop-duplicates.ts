import { CopyMinus } from 'lucide';
import { fail } from '../../../shared/problems';
import { call } from '../../codegen/python';
import { defineNode, TABLE } from '../../kit/definition';
import { param } from '../../kit/params';
import { reportKeptRows } from '../../kit/spark-steps';
import { summarizeChoice } from '../../kit/summaries';
import { getCodes, isNumeric, type ScalarData } from '../../table/columns';
import { recode } from '../../table/levels';
import { chooseColumns } from '../../table/schema';
import { rowsWhere } from '../../table/select-rows';
import { sortRowIndices } from '../../table/sort';
import type { ColumnData } from '../../table/types';
import { keepRows } from './kept-rows';

/** Columns in which two rows agree exactly when they agree in `data`. */
function listComparedColumns(data: ColumnData): ScalarData[] {
  if (data.type !== 'vector') return [data];
  return data.sources.map((source, position) => {
    const own = data.slots.filter((slot) => slot.source === position);
    const levels = new Set(own.map((slot) => slot.level));
    if (source.type !== 'index' || levels.has(undefined)) return source;
    // Levels without a slot all read as zeros.
    const slotless = source.levels.findIndex((_, code) => !levels.has(code));
    const merged = source.levels.map((_, code) => (levels.has(code) ? code : slotless));
    return { type: 'index', levels: source.levels, codes: recode(getCodes(source), merged, -1) };
  });
}

function isSame(data: ScalarData, row: number, other: number): boolean {
  const a = data.rows ? data.rows[row] : row;
  const b = data.rows ? data.rows[other] : other;
  if (!isNumeric(data)) return data.codes[a] === data.codes[b];
  const { values, exact } = data;
  if (Number.isNaN(values[a])) return Number.isNaN(values[b]);
  return values[a] === values[b] && (!exact || exact[a] === exact[b]);
}

export const dropDuplicates = defineNode({
  type: 'drop-duplicates',
  category: 'clean',
  title: 'Drop duplicates',
  help: 'Keeps the first of the rows that are equal in the chosen columns. Missing values count as equal.',
  icon: CopyMinus,
  keywords: ['distinct', 'unique', 'deduplicate'],
  inputs: [TABLE],
  outputs: [TABLE],
  inFolds: 'both',
  learns: false,
  params: {
    columns: param
      .columns({ label: 'Compare by', help: 'Rows equal in all of these are duplicates.' })
      .default({}),
  },
  summary: ({ columns }) => `Remove duplicates by ${summarizeChoice(columns).replace(/^all /, '')}`,

  infer({ columns }, { inputs }) {
    if (chooseColumns(inputs.table(), columns).length === 0) {
      fail('bad-parameter', 'Choose at least one column to compare by.', { param: 'columns' });
    }
    return { tables: { table: inputs.table() } };
  },

  run({ columns }, context) {
    const table = context.inputs.table();
    const parts = chooseColumns(table, columns).flatMap(listComparedColumns);
    const keys = parts.map((data) => ({ data }));
    // The sort is stable, so the first of equal rows comes first.
    const order = sortRowIndices(table.rowCount, keys);
    const isRepeat = new Uint8Array(table.rowCount);
    for (let i = 1; i < order.length; i++) {
      if (parts.every((data) => isSame(data, order[i], order[i - 1]))) isRepeat[order[i]] = 1;
    }
    const rows = rowsWhere(table.rowCount, (row) => isRepeat[row] === 0);
    return keepRows(table, rows, context);
  },

  spark: {
    table: ({ columns }, { inputs }) =>
      call(
        'drop_duplicate_rows',
        inputs.table().variable,
        chooseColumns(inputs.table(), columns).map(({ name }) => name),
      ),
    report: reportKeptRows,
  },
});
