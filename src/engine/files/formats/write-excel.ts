import { writeFile } from 'node:fs/promises';
import { utils, write, type CellObject } from '@e965/xlsx';
import { fail } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { scalarAt } from '../../table/cells';
import { SERIAL_OF_1970 } from '../cells/dates';
import type { Writer } from '../sheet';
import type { FileData } from '../source';

/** The first three are Excel's own limits; the workbook is built in memory, which sets the last. */
const EXCEL_LIMITS = { row: 1_048_575, column: 16_384, character: 32_767, cell: 5_000_000 };
/** Excel keeps 15 digits of a number, and no date before March 1900 or after 9999. */
const MAX_INTEGER = 1e15 - 1;
const SERIALS = { first: 61, last: 2_958_465 };

function check(count: number, noun: keyof typeof EXCEL_LIMITS): void {
  if (count <= EXCEL_LIMITS[noun]) return;
  const where = noun === 'character' ? 'in a cell of' : 'in';
  fail(
    'too-large',
    `Up to ${pluralize(EXCEL_LIMITS[noun], noun)} can be saved ${where} a workbook. Save as CSV or Parquet.`,
  );
}

/** A text cell is never evaluated, so it needs no apostrophe. */
function textCell(text: string): CellObject {
  check(text.length, 'character');
  // Excel would take a literal _x0041_ for the letter A.
  return { t: 's', v: text.replace(/_(?=x[\da-f]{4}_)/gi, '_x005F_') };
}

function toExcelCell(data: FileData, row: number): CellObject | undefined {
  const cell = scalarAt(data, row);
  if (cell === null) return undefined;
  if (typeof cell === 'boolean') return { t: 'b', v: cell };
  if (typeof cell === 'number' && (data.type === 'number' || Math.abs(cell) <= MAX_INTEGER))
    return { t: 'n', v: cell };
  if (data.type === 'date' || data.type === 'timestamp') {
    const value = data.values[data.rows ? data.rows[row] : row];
    const serial = SERIAL_OF_1970 + (data.type === 'date' ? value : value / 86_400e6);
    const format = data.type === 'date' ? 'yyyy-mm-dd' : 'yyyy-mm-dd hh:mm:ss';
    if (serial >= SERIALS.first && serial <= SERIALS.last) return { t: 'n', v: serial, z: format };
  }
  return textCell(String(cell));
}

export const writeExcel: Writer = async (path, sheets) => {
  const rows: (CellObject | undefined)[][] = [];
  let widths: { wch: number }[] = [];
  for await (const { names, columns, rowCount } of sheets) {
    if (rows.length === 0) rows.push(names.map(textCell));
    // A date in too narrow a column shows as ####.
    widths = columns.map(({ type }, column) => ({
      wch: Math.max(type === 'timestamp' ? 20 : 12, Math.min(40, names[column].length + 2)),
    }));
    check(names.length, 'column');
    check(rows.length - 1 + rowCount, 'row');
    check((rows.length - 1 + rowCount) * names.length, 'cell');
    for (let row = 0; row < rowCount; row++) {
      const cells = columns.map((data) => toExcelCell(data, row));
      // A row without any cell would not be in the file.
      rows.push(cells.some(Boolean) ? cells : [textCell('')]);
    }
  }
  const range = utils.encode_range({ r: 0, c: 0 }, { r: rows.length - 1, c: widths.length - 1 });
  const book = utils.book_new(
    { '!data': rows as CellObject[][], '!ref': range, '!cols': widths },
    'Table',
  );
  await writeFile(
    path,
    write(book, { type: 'buffer', bookType: 'xlsx', compression: true, bookSST: true }),
  );
};
