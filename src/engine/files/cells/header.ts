import { parseDateTime } from './dates';
import { isUsualMarker } from './markers';
import { parseAmount } from './numbers';

export interface Row {
  /** Where it starts in the file or the sheet, counting from 1. */
  line: number;
  cells: string[];
  /** In a text file: a space follows a separator, as it does in a sentence. */
  isSpaced?: boolean;
}

type Kind = 'empty' | 'number' | 'date' | 'flag' | 'word';

const ROWS_COMPARED = 20;
const MAX_LABEL_ROWS = 2;
const SURVEY_LABEL = /^(\{\s*["']ImportId["'].*|Response|Open-Ended Response)$/;
const UNIT =
  /^([[(].*[\])]|.{0,8}[%°µ²³\p{Sc}].{0,8}|\w{1,4}\/\w{1,4}|[kcmn]?[gmsl]|[kMm]?(Wh?|V|A|Hz|Pa|J|N)|h|min|K|hPa|bar|ppm|rpm|deg|[Yy]ears|[Dd]ays|USD|EUR)$/u;

function classifyCell(text: string | undefined, markers: string[] = []): Kind {
  const cell = text?.trim() ?? '';
  if (isUsualMarker(cell) || markers.includes(cell)) return 'empty';
  if (/^(true|false)$/i.test(cell)) return 'flag';
  if (!/\d/.test(cell)) return 'word';
  if ((parseAmount(cell, '.') ?? parseAmount(cell, ',')) !== undefined) return 'number';
  return (parseDateTime(cell, 'dmy') ?? parseDateTime(cell, 'mdy')) ? 'date' : 'word';
}

const isValue = (kind: Kind): boolean => kind !== 'empty' && kind !== 'word';
const isYear = (cell: string | undefined): boolean => /^(19|20)\d\d$/.test(cell ?? '');

export const hasOnlyWords = (row: Row): boolean =>
  !row.cells.some((cell) => isValue(classifyCell(cell)));

function listKinds(rows: Row[], column: number, markers?: string[]): Kind[] {
  return rows
    .map(({ cells }) => classifyCell(cells[column], markers))
    .filter((kind) => kind !== 'empty');
}

/** Whether these columns are headed by years in order, which the rows below do not repeat. */
function hasYearHeadings(first: Row, below: Row[], columns: number[]): boolean {
  const pick = ({ cells }: Row): string[] => columns.map((column) => cells[column]);
  const listSteps = (row: Row): number[] =>
    pick(row)
      .map((cell, at, all) => Number(cell) - Number(all[at - 1]))
      .slice(1);
  const steps = listSteps(first);
  const isOrdered = steps.every((step) => step > 0) || steps.every((step) => step < 0);
  if (steps.length === 0 || !isOrdered || !pick(first).every(isYear)) return false;
  const cells = below.flatMap(pick).filter(Boolean);
  if (2 * cells.filter(isYear).length <= cells.length) return true;
  const isEven = (row: Row): boolean => listSteps(row).every((step) => step === steps[0]);
  return steps.length > 1 && isEven(first) && !below.some(isEven);
}

/** Whether the first row counts in equal steps, as months or wavelengths do, and no other row does. */
export function hasSteppedHeadings([first, ...rest]: Row[]): boolean {
  const below = rest.slice(0, ROWS_COMPARED);
  const columns = [...first.cells.keys()].filter((column) => /^\d+$/.test(first.cells[column]));
  const isStepped = ({ cells }: Row): boolean => {
    const numbers = columns.map((column) => Number(cells[column]));
    const step = numbers[1] - numbers[0];
    return step > 0 && numbers.every((number, at) => number === numbers[0] + at * step);
  };
  const hasFractions = (column: number): boolean =>
    below.every(({ cells }) => /\d[.,]\d/.test(cells[column] ?? ''));
  const isMonth = (column: number): boolean =>
    /^(19|20)\d\d(0[1-9]|1[0-2])$/.test(first.cells[column]);
  // Three whole numbers are often in step by chance.
  const isEnough =
    columns.length > 3 ||
    (columns.length === 3 && [hasFractions, isMonth].some((test) => columns.every(test)));
  return isEnough && below.length > 1 && isStepped(first) && !below.some(isStepped);
}

/** Whether the first row is a header; undefined if all cells are text. */
export function isHeader([first, ...rest]: Row[], markers?: string[]): boolean | undefined {
  const below = rest.slice(0, ROWS_COMPARED);
  const columns = [...first.cells.keys()].filter((column) =>
    isValue(classifyCell(first.cells[column], markers)),
  );
  const isCounting = first.cells
    .filter((cell) => cell !== '')
    .every((cell, position) => cell === String(position));
  if (columns.length > 2 && isCounting) return true;
  if (below.length > 0 && hasYearHeadings(first, below, columns)) return true;
  const hasOnlyYears = columns.every((column) => isYear(first.cells[column]));
  let isLikeData = below.length === 0 && columns.length > 0;
  for (const [column, cell] of first.cells.entries()) {
    const own = classifyCell(cell, markers);
    const kinds = listKinds(below, column, markers);
    if (own === 'empty' || 2 * kinds.filter(isValue).length <= kinds.length) continue;
    if (!kinds.includes(own) || own === 'word') return true;
    if (hasOnlyYears && !below.some(({ cells }) => isYear(cells[column]))) return true;
    isLikeData = true;
  }
  return isLikeData ? false : undefined;
}

/** In a table of text: whether a column repeats a few values, and its first cell is not one. */
function differsFromCategories([first, ...below]: Row[]): boolean {
  const columns = first.cells.map(
    (_, column) => new Set(below.map(({ cells }) => cells[column] ?? '')),
  );
  return (
    columns.every((values, column) => !values.has(first.cells[column])) &&
    columns.some((values) => 5 * values.size <= below.length && !values.has(''))
  );
}

/**
 * The rows under the names that hold words where all later rows hold values. `areLabels` says that
 * they are questions or units, and not rows with stray words.
 */
export function findLabelRows(
  [header, ...rest]: Row[],
  markers?: string[],
): { count: number; areLabels: boolean } {
  const firstData = rest.findIndex((row) => !hasOnlyWords(row));
  const stated = rest
    .slice(0, MAX_LABEL_ROWS)
    .findIndex(({ cells }) => cells.every((cell) => /^\{\s*["']ImportId["']/.test(cell)));
  if (stated >= 0) return { count: stated + 1, areLabels: true };
  if (firstData < 1 || firstData > MAX_LABEL_ROWS) return { count: 0, areLabels: false };
  const data = rest.slice(firstData);
  const typed = [...header.cells.keys()].filter((column) => {
    const kinds = listKinds(data, column, markers);
    return kinds.length > 0 && kinds.every(isValue);
  });
  const squeeze = (text: string): string => text.replace(/[\s_]/g, '').toLowerCase();
  const rows = rest.slice(0, firstData).map(({ cells }) => {
    const worded = typed.filter((column) => classifyCell(cells[column], markers) === 'word');
    const isLabel = (column: number): boolean =>
      SURVEY_LABEL.test(cells[column]) ||
      /\w \w.*\?$/.test(cells[column]) ||
      squeeze(cells[column]) === squeeze(header.cells[column]);
    const isLoneWord =
      worded.length === 1 && cells.length > 1 && cells.filter(Boolean).length === 1;
    const areUnits =
      (worded.length > 1 || isLoneWord) && worded.every((column) => UNIT.test(cells[column]));
    // Remarks in place of values are short, or the same in each column.
    const phrases = worded
      .map((column) => cells[column])
      .filter((cell) => /\S \S+ \S|\p{L}[?？]$/u.test(cell));
    const areQuestions =
      worded.length === typed.length && new Set(phrases).size > 1 && cells.every(Boolean);
    return { words: worded.length, areLabels: areUnits || areQuestions || worded.some(isLabel) };
  });
  const areLabels = rows.every((row) => row.areLabels);
  return { count: areLabels || rows.every(({ words }) => words > 1) ? firstData : 0, areLabels };
}

/** Whether nothing sets a first row of text apart from the text below it. */
export function isLikeRowsBelow(table: Row[], markers?: string[]): boolean {
  return (
    table.length > 1 && !differsFromCategories(table) && findLabelRows(table, markers).count === 0
  );
}
