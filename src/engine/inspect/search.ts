import { scalarAt } from '../table/cells';
import { getCodes, isNumeric } from '../table/columns';
import { getStrings } from '../table/dictionary';
import { rowsWhere } from '../table/select-rows';
import type { NumericData, NumericType, Selection, Table } from '../table/types';

/** What a search must look like to occur in such a cell. It spares writing out every number. */
const PATTERNS: Record<NumericType, RegExp> = {
  integer: /^-?\d*$/,
  number: /^[\d.+-]+(e[\d+-]*)?$|^-?inf/,
  boolean: /^[truefals]+$/,
  date: /^[\d-]+$/,
  timestamp: /^[\d.: -]+$/,
};

function markNumbers(data: NumericData, wanted: string, marks: Uint8Array): void {
  const text = data.type === 'timestamp' ? wanted.replace('t', ' ') : wanted;
  if (!PATTERNS[data.type].test(text)) return;
  for (let row = 0; row < marks.length; row++) {
    const cell = marks[row] ? null : scalarAt(data, row);
    if (cell !== null && String(cell).replace('T', ' ').toLowerCase().includes(text))
      marks[row] = 1;
  }
}

/** The rows with a cell that contains the text, in any case. Vectors are not searched. */
export function searchRows(table: Table, text: string): Selection {
  const wanted = text.normalize().toLowerCase();
  const marks = new Uint8Array(table.rowCount);
  for (const column of table.columns) {
    if (column.type === 'vector') continue;
    if (isNumeric(column)) {
      markNumbers(column, wanted, marks);
      continue;
    }
    const names = column.type === 'index' ? column.levels : getStrings(column.dictionary);
    const matches = names.map((name) => name.toLowerCase().includes(wanted));
    getCodes(column).forEach((code, row) => {
      if (code >= 0 && matches[code]) marks[row] = 1;
    });
  }
  return rowsWhere(table.rowCount, (row) => marks[row] === 1);
}
