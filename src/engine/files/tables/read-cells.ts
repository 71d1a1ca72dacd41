import type { Json } from '../../../shared/json';
import { countColumns, findSizeFault } from '../../../shared/pasted-cells';
import { fail, type Reporter } from '../../../shared/problems';
import { buildTextData } from '../../table/cells';
import { hashValue } from '../../table/hash';
import { createLoadedLineage } from '../../table/lineage';
import type { Table } from '../../table/types';
import { detectLayout, isBlank, LAYOUT_ROWS } from '../cells/layout';
import { resolveNames, withNames } from '../names';
import type { RawBatch, ReadOptions, Source } from '../source';
import { applyTypes } from './read';

export interface PastedTable {
  table: Table;
  detected: Record<string, Json>;
}

/** Without the blank rows above and below, and the blank columns at the right. */
function trimBlanks(cells: string[][]): string[][] {
  const isFilled = (row: string[]): boolean => !isBlank(row);
  const rows = cells.slice(cells.findIndex(isFilled), cells.findLastIndex(isFilled) + 1);
  const width = countColumns(
    rows.map((row) => row.slice(0, row.findLastIndex((cell) => cell.trim() !== '') + 1)),
  );
  return rows.map((row) => Array.from({ length: width }, (_, column) => row[column] ?? ''));
}

/** Types cells that are given as text, by the rules for a file with tabs between its cells. */
export function readCells(
  cells: string[][],
  options: ReadOptions,
  reporter: Reporter,
): PastedTable {
  const fault = findSizeFault(cells);
  if (fault) fail('too-large', fault, { param: 'cells' });
  if (cells.every(isBlank))
    fail('bad-parameter', 'Paste or type some cells.', { param: 'cells', isUnset: true });
  const rows = trimBlanks(cells);
  const first = rows.slice(0, LAYOUT_ROWS).map((row, line) => ({ line: line + 1, cells: row }));
  const layout = detectLayout(first, { ...options, skipRows: 0 }, reporter);
  const body = rows.slice(Number(layout.header));
  const names = resolveNames(layout, rows[0].length, options, reporter);
  const texts = names.map((_, column) => buildTextData(body.map((row) => row[column].trim())));
  const raw: RawBatch = { columns: withNames(names, texts), rowCount: body.length };
  const source: Source = {
    detected: { delimiter: '\t' },
    sample: async () => ({ ...raw, isWhole: true }),
    async *batches() {
      yield raw;
    },
  };
  const { columns, decimal } = applyTypes(source, raw, true, options, reporter);
  const { header, ...cellOptions } = options;
  const table: Table = {
    columns: columns.map(({ name, data, reading }) => {
      const dateFormat = reading?.dateFormat;
      const read = { ...(dateFormat && { dateFormat }), ...cellOptions } as Record<string, Json>;
      const lineage = { ...createLoadedLineage({ name, type: data.type }, read), reading };
      return { ...data, name, lineage };
    }),
    rowCount: body.length,
    rowIds: { source: hashValue(body) },
  };
  return { table, detected: { header: layout.header, decimal } };
}
