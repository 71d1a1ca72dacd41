import type { Reporter } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import type { Row } from '../cells/layout';
import type { StoredCell } from './excel-cells';

/** pandas and Save write a missing value so. A row that only spaces the table has no such cell. */
const isEmptyText = (cell: StoredCell): boolean =>
  cell?.t === 's' && cell.v === '' && cell.f === undefined;

/**
 * Adds the rows in which every value is missing to `rows`, which start at `firstLine` or below.
 * As in CSV, a blank row counts in a table of one column, and the last row needs a lone empty text.
 */
export function addMissingRows(
  rows: Row[],
  sheet: (StoredCell[] | undefined)[],
  { firstLine, margin, width }: { firstLine: number; margin: number; width: number },
  reporter: Reporter,
): Row[] {
  const lastMarked = sheet.findLastIndex(
    (cells) => cells?.length === margin + 1 && isEmptyText(cells[margin]),
  );
  const lastLine = Math.max(rows.at(-1)?.line ?? 0, lastMarked + 1);
  const all: Row[] = [];
  let [next, blanks] = [0, 0];
  for (let line = firstLine; line <= lastLine; line++) {
    if (rows[next]?.line === line) all.push(rows[next++]);
    else if (sheet[line - 1]?.some(isEmptyText)) all.push({ line, cells: [] });
    else if (width === 1) {
      all.push({ line, cells: [] });
      blanks++;
    }
  }
  if (blanks > 0) {
    const counted = pluralize(blanks, 'blank row is', 'blank rows are');
    reporter.note('blank-lines', `The sheet has one column, so ${counted} read as missing.`);
  }
  return all;
}
