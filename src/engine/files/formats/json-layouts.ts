import { isRecord, ownValue } from '../../../shared/json';
import type { Reporter } from '../../../shared/problems';
import { formatNames } from '../../../shared/wording';
import { deduplicateNames } from '../names';
import type { ReadOptions } from '../source';
import { addMark, isJsonString, jsonToCell, MAX_DEPTH, removeMark } from './json-values';

type JsonObject = Record<string, unknown>;
type Options = Pick<ReadOptions, 'orient' | 'header'>;

/** A part of a document that can be read as a table. */
interface Candidate {
  path: string[];
  /** Its rows, or less where the layout is weak evidence. */
  size: number;
  read(options: Options, reporter: Reporter): unknown[];
}

const LABEL_COLUMN = 'key';
const ROWS_FOR_A_GUESS = 200;
/** The details beside a list of records often look like a small table in an object layout. */
const OTHER_LAYOUT_WEIGHT = 0.1;

const isListOf = <T>(value: unknown, isItem: (item: unknown) => item is T): value is T[] =>
  Array.isArray(value) && value.length > 0 && value.every(isItem);
const isList = (value: unknown): value is unknown[] => Array.isArray(value);
const isRecordList = (value: unknown): value is unknown[] =>
  Array.isArray(value) && isRecord(value.find((item) => item !== null));

/** The marks keep names such as "2024" in their places. */
function rowsToRecords(headings: unknown[], rows: unknown[][], reporter: Reporter): JsonObject[] {
  const width = rows.reduce((max, cells) => Math.max(max, cells.length), headings.length);
  const names = Array.from({ length: width }, (_, column) => {
    const heading = headings[column];
    return (
      jsonToCell(isRecord(heading) ? (heading.name ?? heading) : heading) ?? `column_${column + 1}`
    );
  });
  const keys = deduplicateNames(names, reporter).map(addMark);
  return rows.map((cells) =>
    Object.fromEntries(keys.map((key, column) => [key, cells[column] ?? null])),
  );
}

function readArrays(rows: unknown[][], { header }: Options, reporter: Reporter): JsonObject[] {
  const [first, ...rest] = rows;
  const hasHeader = header ?? (first.every(isJsonString) && new Set(first).size === first.length);
  const isText = (cell: unknown): boolean => cell === null || isJsonString(cell);
  if (hasHeader && header === undefined && rest.every((cells) => cells.every(isText))) {
    reporter.warn(
      'ambiguous-header',
      `The first row, ${formatNames(first.map(String), 3)}, is taken for the names, but it may be data.`,
      {
        param: 'header',
        fix: { kind: 'set-param', label: 'Read it as data', param: 'header', value: false },
      },
    );
  }
  return rowsToRecords(hasHeader ? first : [], hasHeader ? rest : rows, reporter);
}

/** Labels that are the numbers from 0, in any order, only count the rows. */
function isCounting(labels: unknown[]): boolean {
  const texts = new Set(labels.map(jsonToCell));
  return labels.every((_, row) => texts.has(String(row)));
}

function addLabels(records: JsonObject[], labels: unknown[]): JsonObject[] {
  if (isCounting(labels)) return records;
  const taken = new Set(records.flatMap((record) => Object.keys(record).map(removeMark)));
  let name = LABEL_COLUMN;
  for (let copy = 2; taken.has(name); copy++) name = `${LABEL_COLUMN}_${copy}`;
  return records.map((record, row) =>
    Object.fromEntries([
      [addMark(name), labels[row]],
      ...Object.entries(record).map(([key, value]) => [addMark(removeMark(key)), value]),
    ]),
  );
}

function listKeys(records: JsonObject[]): string[] {
  return [...new Set(records.flatMap(Object.keys))];
}

function classify(value: unknown, isFine: boolean): string {
  if (isJsonString(value)) return 'text';
  if (typeof value === 'object' || typeof value === 'boolean') return typeof value;
  return isFine && /[.e]/i.test(String(jsonToCell(value))) ? 'decimal' : 'number';
}

/** Whether the outer keys name the rows. A column's cells have one type, and a row's need not. */
function guessOrientation(
  keys: string[],
  records: JsonObject[],
): { isByRow: boolean; isSure: boolean } {
  const labels = listKeys(records);
  const grid = records
    .slice(0, ROWS_FOR_A_GUESS)
    .map((record) => labels.slice(0, ROWS_FOR_A_GUESS).map((label) => record[label]));
  const turned = grid[0].map((_, label) => grid.map((cells) => cells[label]));
  const isUniform = (lines: unknown[][], isFine: boolean): boolean =>
    lines.every(
      (cells) =>
        new Set(cells.flatMap((cell) => ((cell ?? null) === null ? [] : classify(cell, isFine))))
          .size < 2,
    );
  const areNumbered = (names: string[]): boolean =>
    names.every((name) => /^-?\d/.test(removeMark(name)));
  const clues: [forColumns: boolean, forRows: boolean, isSure: boolean][] = [
    [isCounting(labels), isCounting(keys), true],
    [isUniform(grid, false), isUniform(turned, false), true],
    [areNumbered(labels), areNumbered(keys), false],
    [isUniform(grid, true), isUniform(turned, true), false],
    [false, keys.length > Math.max(20, 3 * labels.length), false],
  ];
  const [, isByRow, isSure] = clues.find(([a, b]) => a !== b) ?? [true, false, false];
  return { isByRow, isSure };
}

/** pandas' default, an object for each column, or its `index` orientation, an object for each row. */
function readObjects(document: JsonObject, { orient }: Options, reporter: Reporter): JsonObject[] {
  const [keys, records] = [Object.keys(document), Object.values(document) as JsonObject[]];
  const { isByRow, isSure } = orient
    ? { isByRow: orient === 'index', isSure: true }
    : guessOrientation(keys, records);
  if (!isSure && keys.length > 1) {
    const [taken, other] = isByRow ? ['rows', 'columns'] : ['columns', 'rows'];
    reporter.note(
      'guessed-orientation',
      `${formatNames(keys.map(removeMark), 3)} are read as ${taken}, but they may be ${other}.`,
      {
        param: 'orient',
        fix: {
          kind: 'set-param',
          label: `Read them as ${other}`,
          param: 'orient',
          value: isByRow ? 'columns' : 'index',
        },
      },
    );
  }
  if (isByRow) return addLabels(records, keys.map(removeMark));
  const labels = listKeys(records);
  const rows = labels.map((label) => records.map((cells) => ownValue(cells, label)));
  // A key is always text, so one such as 2024 may well have been a number.
  const areNumbers = labels.every((label) => /^(0|-?[1-9]\d*)(\.\d+)?$/.test(removeMark(label)));
  const cells = labels.map((label) =>
    areNumbers ? addMark(removeMark(label)) : removeMark(label),
  );
  return addLabels(rowsToRecords(keys, rows, reporter), cells);
}

/** pandas' `split` and `table` orientations, which say what they are. */
function findDeclaredTable(document: JsonObject): Omit<Candidate, 'path'> | undefined {
  const { columns, index, name, schema } = document;
  const data = document.data ?? document.rows;
  if (!isList(data)) return undefined;
  if (isRecord(schema) && isList(schema.fields) && data.every(isRecord))
    return { size: data.length, read: () => data };
  const labels = isList(index) && index.length === data.length ? index : [];
  const isSeries = isList(index) && Object.keys(document).sort().join() === 'data,index,name';
  if (!isSeries && !(isList(columns) && data.every(isList))) return undefined;
  const [headings, rows] = isSeries
    ? [[name ?? 'value'], data.map((cell) => [cell])]
    : [columns as unknown[], data as unknown[][]];
  return {
    size: data.length,
    read: (_, reporter) => addLabels(rowsToRecords(headings, rows, reporter), labels),
  };
}

/** Whether most of the objects have most of the keys, unlike the sections of a document. */
function haveSameKeys(records: JsonObject[]): boolean {
  const filled = records.reduce((sum, record) => sum + Object.keys(record).length, 0);
  return records.length > 1 && filled > 0.75 * records.length * listKeys(records).length;
}

function findTable(value: unknown, isTop: boolean): Omit<Candidate, 'path'> | undefined {
  if (isListOf(value, isList)) {
    if (value.every((rows) => isRecord(rows[0])))
      return { size: value.flat().length, read: () => value.flat() };
    return {
      size: value.length,
      read: (options, reporter) => readArrays(value, options, reporter),
    };
  }
  if (isRecordList(value))
    return value.some(isRecordList) ? undefined : { size: value.length, read: () => value };
  if (!isRecord(value)) return undefined;
  const [keys, parts] = [Object.keys(value), Object.values(value)];
  const declared = findDeclaredTable(value);
  if (declared) return declared;
  if (isListOf(parts, isRecord) && haveSameKeys(parts)) {
    const size = Math.max(parts.length, Object.keys(parts[0]).length);
    return {
      size: size * OTHER_LAYOUT_WEIGHT,
      read: (options, reporter) => readObjects(value, options, reporter),
    };
  }
  if (
    !isListOf(parts, isList) ||
    parts.some((cells) => isRecord(cells[0])) ||
    (parts.length < 2 && !isTop)
  )
    return undefined;
  const length = parts.reduce((max, cells) => Math.max(max, cells.length), 0);
  const short = keys.filter((_, column) => parts[column].length < length).map(removeMark);
  if (short.length > 0 && !isTop) return undefined;
  const read: Candidate['read'] = (_, reporter) => {
    if (short.length > 0) {
      const message = `The lists of ${formatNames(short)} are shorter than the others, so their last rows are missing values.`;
      reporter.warn('uneven-lists', message);
    }
    const rows = Array.from({ length }, (__, row) => parts.map((cells) => cells[row]));
    return rowsToRecords(keys, rows, reporter);
  };
  return { size: length * OTHER_LAYOUT_WEIGHT, read };
}

function listCandidates(value: unknown, path: string[]): Candidate[] {
  const table = findTable(value, path.length === 0);
  if (table) return [{ ...table, path }];
  if (typeof value !== 'object' || value === null || path.length >= MAX_DEPTH) return [];
  return Object.entries(value).flatMap(([key, inner]) =>
    typeof inner === 'object'
      ? listCandidates(inner, [
          ...path,
          isList(value) ? `item ${Number(key) + 1}` : removeMark(key),
        ])
      : [],
  );
}

/** The rows of a document in any usual layout: all of pandas', also wrapped in other data. */
export function extractRecords(document: unknown, options: Options, reporter: Reporter): unknown[] {
  const [chosen, ...others] = listCandidates(document, []).sort((a, b) => b.size - a.size);
  if (chosen) {
    const describe = ({ path }: Candidate): string => path.join('.');
    const isAlone = chosen.path.length < 2 && Object.keys(document as object).length === 1;
    const rest = others.length > 0 ? ` Left out: ${formatNames(others.map(describe))}.` : '';
    if (chosen.path.length > 0 && !isAlone)
      reporter.note('chosen-part', `The rows are taken from "${describe(chosen)}".${rest}`);
    return chosen.read(options, reporter);
  }
  if (isList(document)) return document;
  if (!isRecord(document)) return [document];
  const parts = Object.values(document);
  if (parts.length === 0) return [];
  return parts.every(isRecord) ? readObjects(document, options, reporter) : [document];
}
