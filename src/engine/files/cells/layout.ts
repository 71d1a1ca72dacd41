import { fail, type Reporter } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { checkColumnCount, excerpt, type Layout, type ReadOptions } from '../source';
import { normalizeText } from './convert';
import { parseDateTime } from './dates';
import { isUsualMarker } from './markers';
import { parseAmount } from './numbers';

export interface Row {
  /** Where it starts in the file or the sheet, counting from 1. */
  line: number;
  cells: string[];
}

export const LAYOUT_ROWS = 50;

type Kind = 'empty' | 'number' | 'date' | 'flag' | 'word';

function classifyCell(text: string | undefined, markers: string[] = []): Kind {
  const cell = text?.trim() ?? '';
  if (isUsualMarker(cell) || markers.includes(cell)) return 'empty';
  if (/^(true|false)$/i.test(cell)) return 'flag';
  if (!/\d/.test(cell)) return 'word';
  if ((parseAmount(cell, '.') ?? parseAmount(cell, ',')) !== undefined) return 'number';
  return (parseDateTime(cell, 'dmy') ?? parseDateTime(cell, 'mdy')) ? 'date' : 'word';
}

const countFilled = ({ cells }: Row): number => cells.filter((cell) => cell.trim() !== '').length;
const isYear = (cell: string | undefined): boolean => /^(19|20)\d\d$/.test(cell ?? '');

export function isBlank(cells: string[]): boolean {
  return cells.every((cell) => cell.trim() === '');
}

/** Whether the first row is a header; undefined if all cells are text. */
function isHeader([first, ...rest]: Row[], markers?: string[]): boolean | undefined {
  const below = rest.slice(0, 20);
  const values = first.cells.filter(
    (cell) => !['empty', 'word'].includes(classifyCell(cell, markers)),
  );
  const isCounting = first.cells
    .filter((cell) => cell !== '')
    .every((cell, position) => cell === String(position));
  if (values.length > 2 && isCounting) return true;
  let isLikeData = below.length === 0 && values.length > 0;
  for (const [column, cell] of first.cells.entries()) {
    const own = classifyCell(cell, markers);
    const kinds = below
      .map(({ cells }) => classifyCell(cells[column], markers))
      .filter((kind) => kind !== 'empty');
    if (own === 'empty' || kinds.length === 0) continue;
    if (2 * kinds.filter((kind) => kind !== 'word').length <= kinds.length) continue;
    if (!kinds.includes(own) || own === 'word') return true;
    const isYearHeading = values.every(isYear) && !below.some(({ cells }) => isYear(cells[column]));
    if (isYearHeading) return true;
    isLikeData = true;
  }
  return isLikeData ? false : undefined;
}

const hasOnlyWords = (row: Row): boolean =>
  row.cells.every((cell) => ['empty', 'word'].includes(classifyCell(cell)));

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
    if (!isHeader(above) || above.length < 3 || filled[full] < filled[afterGap]) return afterGap;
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
  const { names } = options;
  const isNamed = !names?.length || names.every((name, column) => name === first.cells[column]);
  const header = options.header ?? isHeader(table, options.missing) ?? isNamed;
  if (!header && options.header === undefined && !names?.length) {
    reporter.note('no-header', 'The first row looks like data, so the columns are numbered.', {
      param: 'header',
      fix: { kind: 'set-param', label: 'Use it as the header', param: 'header', value: true },
    });
  }
  const headings = first.cells.map((cell) =>
    header
      ? normalizeText(cell)
          .replace(/\s*\n\s*/g, ' ')
          .trim()
      : '',
  );
  return { skipRows: options.skipRows ?? first.line - 1, header, headings };
}
