import { fail, type ProblemDetails, type Reporter } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { checkColumnCount, excerpt, type Layout, type ReadOptions } from '../source';
import { normalizeText } from './convert';
import {
  findLabelRows,
  hasOnlyWords,
  hasSteppedHeadings,
  isHeader,
  isLikeRowsBelow,
  type Row,
} from './header';

export type { Row };

export const LAYOUT_ROWS = 50;

const countFilled = ({ cells }: Row): number => cells.filter((cell) => cell.trim() !== '').length;

export function isBlank(cells: string[]): boolean {
  return cells.every((cell) => cell.trim() === '');
}

/** Whether a row of words reads like a title or a detail, and not like the names of `below`. */
function isProse(row: Row, below: Row): boolean {
  const isSentence = (cell: string): boolean => /:$|\b(19|20)\d\d\b|(\S+ ){4}/.test(cell);
  return (row.isSpaced === true && !below.isSpaced) || row.cells.some(isSentence);
}

/** How many of the rows are titles, export details or group names above the table. */
function countPreamble(rows: Row[]): number {
  const filled = rows.map(countFilled);
  const usual = filled.toSorted((a, b) => a - b)[Math.floor(0.75 * rows.length)];
  // A table that was saved with its index has no name for the first column.
  const isFull = (at: number): boolean =>
    filled[at] > 0.6 * usual || (filled[at] === usual - 1 && rows[at].cells[0] === '');
  // NumPy writes its header as a comment, and "# of items" is a name.
  const isComment = (at: number): boolean =>
    /^(#( |$)|##|\/\/)/.test(rows[at].cells[0]) &&
    at + 1 < rows.length &&
    (filled[at] !== usual || isHeader(rows.slice(at + 1)) === true);
  const full = rows.findIndex((_, at) => isFull(at) && !isComment(at));
  if (full < 0) return 0;
  // Details that are as wide as the table end at a blank line, with a header after it.
  const afterGap = rows.findIndex(
    (row, at) => at > full && at < 10 && row.line > rows[at - 1].line + 1,
  );
  if (
    afterGap > 0 &&
    isFull(afterGap) &&
    hasOnlyWords(rows[afterGap]) &&
    isHeader(rows.slice(afterGap))
  ) {
    const above = rows.slice(full, afterGap);
    const isNarrower = filled[full] < filled[afterGap];
    // One row of names may have a blank line under it, unless other names follow that line.
    const hasNames =
      above.length === 1 &&
      filled[full] > 1 &&
      hasOnlyWords(above[0]) &&
      !isProse(above[0], rows[afterGap]);
    if (isNarrower || (!hasNames && (!isHeader(above) || above.length < 3))) return afterGap;
  }
  if (full === 0) return 0;
  const last = rows[full - 1];
  const [header, isAdjacent] = [isHeader(rows.slice(full)), last.line + 1 === rows[full].line];
  // Right above the data, a row of the table's width is a header with few names.
  if (
    header === false &&
    isAdjacent &&
    hasOnlyWords(last) &&
    last.cells.length === rows[full].cells.length
  ) {
    return full - 1;
  }
  const isTitle = filled[full - 1] === 1 && hasOnlyWords(last);
  if (isTitle || isComment(full - 1) || (header ?? hasOnlyWords(rows[full]))) {
    return full;
  }
  return rows.findIndex((_, at) => filled[at] > 1 || !hasOnlyWords(rows[at]));
}

function detectHeader(table: Row[], options: ReadOptions, reporter: Reporter): boolean {
  const { names, missing } = options;
  const given = options.header ?? (options.headerRows === undefined ? undefined : true);
  if (given !== undefined) return given;
  const [first] = table;
  const found = isHeader(table, missing);
  if (names?.length) return found ?? names.every((name, column) => name === first.cells[column]);
  const offer = (label: string, value: boolean): ProblemDetails => ({
    param: 'header',
    fix: { kind: 'set-param', label, param: 'header', value },
  });
  if (found === false && hasSteppedHeadings(table)) {
    const message = `The first row, ${excerpt(first.cells.join(', '))}, is taken as the names, because it counts in equal steps. It may be data.`;
    reporter.note('ambiguous-header', message, offer('Read it as data', false));
    return true;
  }
  if (found === false) {
    const message = 'The first row looks like data, so the columns are numbered.';
    reporter.note('no-header', message, offer('Use it as the header', true));
  } else if (!found && isLikeRowsBelow(table, missing)) {
    const row = excerpt(first.cells.join(', '));
    const message = `The first row, ${row}, is taken as the names. It is text like the other rows, so it may be data.`;
    reporter.note('ambiguous-header', message, offer('Read it as data', false));
  }
  return found ?? true;
}

function countHeaderRows(table: Row[], options: ReadOptions, reporter: Reporter): number {
  if (options.headerRows !== undefined) return options.headerRows;
  const { count, areLabels } = findLabelRows(table, options.missing);
  if (count === 0) return 1;
  const offer = (label: string, value: number): ProblemDetails => ({
    param: 'headerRows',
    fix: { kind: 'set-param', label, param: 'headerRows', value },
  });
  const rows = `${pluralize(count, 'row')} under the names, from ${excerpt(table[1].cells.join(', '))}`;
  if (areLabels) {
    const message = `Skipped ${rows}, as questions or units.`;
    reporter.note('header-rows', message, offer('Read as data', 1));
    return 1 + count;
  }
  const message = `There are words instead of values in ${rows}. If they are labels, skip them.`;
  reporter.note('header-rows', message, offer('Skip as labels', 1 + count));
  return 1;
}

/** `rows` are the first that are not blank. */
export function detectLayout(rows: Row[], options: ReadOptions, reporter: Reporter): Layout {
  for (const row of rows) checkColumnCount(row.cells.length);
  const preamble = options.skipRows === undefined && rows.length > 1 ? countPreamble(rows) : 0;
  const table = rows.slice(preamble);
  if (table.length === 0) {
    const [message, param] = options.skipRows
      ? ['after those that are skipped', 'skipRows']
      : ['at all', 'path'];
    fail('empty-file', `The file has no rows ${message}.`, { param });
  }
  const [first] = table;
  if (preamble > 0) {
    const text = excerpt(rows[0].cells.filter(Boolean).join(' '));
    reporter.note(
      'skipped-title',
      `Skipped ${pluralize(first.line - 1, 'line')} above the table, from ${text}.`,
      {
        param: 'skipRows',
      },
    );
  }
  const header = detectHeader(table, options, reporter);
  const headerRows = header ? countHeaderRows(table, options, reporter) : 0;
  const headings = first.cells.map((cell) =>
    header
      ? normalizeText(cell)
          .replace(/\s*\n\s*/g, ' ')
          .trim()
      : '',
  );
  return { skipRows: options.skipRows ?? first.line - 1, header, headerRows, headings };
}
