import { LIMITS } from './limits';
import { pluralize } from './wording';

const QUOTED_CELL = /"((?:[^"]|"")*)"(?=[\t\n]|$)/y;
const BARE_CELL = /[^\t\n]*/y;

export const countColumns = (rows: string[][]): number =>
  rows.reduce((width, row) => Math.max(width, row.length), 0);

/** Spreadsheets quote only a cell with a tab, a line break or a quote. Other quotes are content. */
function splitQuoted(text: string): string[][] {
  const rows: string[][] = [[]];
  for (let at = 0; at <= text.length; at++) {
    QUOTED_CELL.lastIndex = BARE_CELL.lastIndex = at;
    const quoted = QUOTED_CELL.exec(text);
    const isQuoted = quoted !== null && /[\t\n"]/.test(quoted[1]);
    const cell = (isQuoted ? quoted : BARE_CELL.exec(text))?.[0] ?? '';
    rows[rows.length - 1].push(isQuoted ? quoted[1].replaceAll('""', '"') : cell);
    at += cell.length;
    if (text[at] === '\n') rows.push([]);
  }
  return rows;
}

/** The rows of what a spreadsheet puts on the clipboard, all of the same length. */
export function parseCopiedCells(copied: string): string[][] {
  const text = copied.replace(/\r\n?/g, '\n').replace(/\n$/, '');
  const bare = text.split('\n').map((line) => line.split('\t'));
  if (text.length > 2 * LIMITS.pastedCharacters) return bare;
  const isEven = (rows: string[][]): boolean => rows.every((row) => row.length === rows[0].length);
  const quoted = splitQuoted(text);
  // Lone quotes, such as ditto marks, can look like the two ends of one cell.
  const isMisread =
    isEven(bare) && bare[0].length > 1 && (!isEven(quoted) || hasSwallowedRow(quoted));
  const rows = isMisread ? bare : quoted;
  if (findSizeFault(rows)) return rows;
  const width = countColumns(rows);
  return rows.map((row) => Array.from({ length: width }, (_, column) => row[column] ?? ''));
}

function hasSwallowedRow(rows: string[][]): boolean {
  return rows.flat().some((cell) => cell.includes('\n') && cell.includes('\t'));
}

export function findSizeFault(rows: string[][]): string | undefined {
  const cells = rows.length * countColumns(rows);
  const characters = rows.flat().reduce((sum, cell) => sum + cell.length, 0);
  const [size, limit, unit] =
    cells > LIMITS.pastedCells
      ? [cells, LIMITS.pastedCells, 'cell']
      : [characters, LIMITS.pastedCharacters, 'character'];
  if (size <= limit) return undefined;
  return `A pasted table holds at most ${pluralize(limit, unit)}, and this has ${pluralize(size, unit)}. Save it as a file, and load that.`;
}
