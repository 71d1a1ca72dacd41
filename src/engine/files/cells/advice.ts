import type { Fix, Reporter } from '../../../shared/problems';
import { formatNames, pluralize } from '../../../shared/wording';
import { getStrings } from '../../table/dictionary';
import type { NumericData, TextData } from '../../table/types';
import { excerpt, type FileData, type FileType, type ReadOptions } from '../source';
import { parseDateTime } from './dates';
import { isSuspectMarker, isUsualMarker } from './markers';
import { parseAmount, parseNumber } from './numbers';

interface Named<T> {
  name: string;
  data: T;
}

/** Users rarely scroll further than this to see why a column has its type. */
const VISIBLE_ROWS = 100;
const MAX_INVALID_VALUES = 20;
const TOTAL =
  /^((grand|sub) ?)?(totals?|sum|summe|gesamt|totaal|totale|итого|всего|合计|合計|总计)\s*:?$/i;

function typeFix(name: string, type: FileType, options: ReadOptions): Fix {
  const value = { ...options.types, [name]: type };
  return { kind: 'set-param', label: `Read it as ${type}`, param: 'types', value };
}

function missingFix(markers: string[], options: ReadOptions): Fix {
  const value = [...(options.missing ?? []), ...markers];
  return {
    kind: 'set-param',
    label: `Treat ${formatNames(markers, 3)} as missing`,
    param: 'missing',
    value,
  };
}

const isNumber = (cell: string): boolean =>
  (parseNumber(cell, '.') ?? parseNumber(cell, ',')) !== undefined;
const isAmount = (cell: string): boolean =>
  (parseAmount(cell, '.') ?? parseAmount(cell, ',')) !== undefined;
const isDate = (cell: string): boolean =>
  (parseDateTime(cell, 'dmy') ?? parseDateTime(cell, 'mdy')) !== undefined;

/** The codes of the first cells that do not fit. */
function findInvalidCodes(cells: string[], fits: (cell: string) => boolean): number[] {
  const invalid: number[] = [];
  for (let code = 0; code < cells.length; code++) {
    if (isUsualMarker(cells[code]) || fits(cells[code])) continue;
    if (invalid.push(code) > MAX_INVALID_VALUES) break;
  }
  return invalid;
}

/** Whether fewer than half of the rows with a value hold one of these codes. */
function areFew({ codes }: TextData, some: number[]): boolean {
  const isCounted = new Set(some);
  let balance = 0;
  for (const code of codes) if (code >= 0) balance += isCounted.has(code) ? -1 : 1;
  return balance > 0;
}

function adviseOnInvalidCells(
  { name, data }: Named<TextData>,
  cells: string[],
  options: ReadOptions,
  reporter: Reporter,
): void {
  for (const [kind, fits] of [
    ['number', isNumber],
    ['date', isDate],
  ] as const) {
    const invalid = findInvalidCodes(cells, fits);
    if (invalid.length === 0) continue;
    const row = data.codes.indexOf(invalid[0]);
    const words = invalid.map((code) => cells[code]);
    const areCodes = words.every((word) => /^[+\d]+$/.test(word));
    const isFixable = invalid.length <= MAX_INVALID_VALUES && !areCodes;
    const isVisible = row < VISIBLE_ROWS;
    if ((isVisible && !isFixable) || !cells.some(fits)) continue;
    if (isVisible && !areFew(data, invalid)) continue;
    const fault = areCodes ? 'would lose characters as a number' : `is not a ${kind}`;
    reporter.note(
      'widened-column',
      `"${name}" is read as text, because ${excerpt(words[0])} in row ${row + 1} ${fault}.`,
      { fix: isFixable ? missingFix(words, options) : undefined },
    );
    return;
  }
}

function adviseOnText(column: Named<TextData>, options: ReadOptions, reporter: Reporter): void {
  const { name, data } = column;
  const texts = getStrings(data.dictionary);
  const markers = texts.filter(isSuspectMarker);
  if (markers.length > 0) {
    reporter.note(
      'possible-missing-marker',
      `"${name}" is text, so ${formatNames(markers)} in it is kept as a value. It may mean missing.`,
      { fix: missingFix(markers, options) },
    );
  }
  const cells = texts.map((text) => text.trim());
  const padded = texts.find((text, code) => text !== cells[code]);
  if (padded !== undefined) {
    reporter.note(
      'padded-text',
      `"${name}" keeps the spaces that are quoted with ${excerpt(padded)}.`,
    );
  }
  const example = cells.find((cell) => !isUsualMarker(cell) && !/^\+?\d+$/.test(cell));
  if (example !== undefined && findInvalidCodes(cells, isAmount).length === 0) {
    const shown = cells.find((cell) => !isUsualMarker(cell) && !isNumber(cell)) ?? example;
    reporter.note(
      'numbers-as-text',
      `"${name}" is text, but holds amounts such as ${excerpt(shown)}.`,
      {
        fix: typeFix(name, 'number', options),
      },
    );
  } else {
    adviseOnInvalidCells(column, cells, options, reporter);
  }
}

/** One decimal among 64-bit identifiers makes them all doubles, which cannot tell them apart. */
export function adviseOnLongIntegers(
  { name, data }: Named<FileData>,
  options: ReadOptions,
  reporter: Reporter,
): void {
  if (data.type !== 'number') return;
  const { values } = data;
  let row = 0;
  for (; row < values.length; row++) {
    const size = Math.abs(values[row]);
    if (size > Number.MAX_SAFE_INTEGER && size < 2 ** 63) break;
  }
  if (row === values.length) return;
  reporter.note(
    'lost-digits',
    `"${name}" has decimals, so it keeps only about 16 digits of a long number such as that in row ${row + 1}.`,
    { fix: typeFix(name, 'text', options) },
  );
}

function adviseOnNumbers(
  { name, data }: Named<NumericData>,
  options: ReadOptions,
  reporter: Reporter,
): void {
  const { type, values } = data;
  if (type === 'number') {
    let row = 0;
    let integers = 0;
    for (; row < values.length && !(values[row] % 1); row++)
      integers += Number(values[row] % 1 === 0);
    if (row === values.length || integers < VISIBLE_ROWS) return;
    const late = `after ${pluralize(integers, 'whole number')}, row ${row + 1} holds ${values[row]}`;
    reporter.note('widened-column', `"${name}" is read as number: ${late}.`);
  } else if (type === 'integer' && /(^|[\W_])(date|day|datum)($|[\W_])|Date$/i.test(name)) {
    const isDay = (value: number): boolean =>
      (value > 20_000 && value < 60_000) || (value > 1900_00_00 && value < 2100_00_00);
    const first = values.find(isDay);
    if (first === undefined || !values.every((value) => isDay(value) || Number.isNaN(value)))
      return;
    reporter.note('numbered-dates', `"${name}" is read as integer, but ${first} may be a date.`, {
      fix: typeFix(name, 'date', options),
    });
  }
}

/** Says why a column whose type was detected may not be what the user expects. */
export function adviseOnColumn(
  { name, data }: Named<FileData>,
  options: ReadOptions,
  reporter: Reporter,
): void {
  if (data.type === 'text') adviseOnText({ name, data }, options, reporter);
  else adviseOnNumbers({ name, data }, options, reporter);
}

export function adviseOnLastRow(columns: Named<FileData>[], reporter: Reporter): void {
  for (const { name, data } of columns) {
    if (data.type !== 'text') continue;
    const code = data.codes.at(-1) ?? -1;
    const cell = getStrings(data.dictionary)[code] ?? '';
    if (!TOTAL.test(cell) || data.codes.indexOf(code) < data.codes.length - 1) continue;
    reporter.warn(
      'total-row',
      `The last row has "${cell}" in "${name}". If it is a total of the other rows, filter it out or remove it from the file.`,
    );
    return;
  }
}
