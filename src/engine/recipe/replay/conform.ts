import { fail, type Reporter } from '../../../shared/problems';
import { formatNames, pluralize } from '../../../shared/wording';
import { readTexts } from '../../files/cells/convert';
import { isUsualMarker } from '../../files/cells/markers';
import { listParsers, type CellParser } from '../../files/cells/readings';
import { allocateShared } from '../../table/buffers';
import { buildColumnData, buildTextData } from '../../table/cells';
import {
  countMissing,
  getColumnLength,
  getNumbers,
  isNumeric,
  type ScalarData,
} from '../../table/columns';
import { getStrings } from '../../table/dictionary';
import { computeLevels, recode } from '../../table/levels';
import { getLineage, skipRenames, type Lineage } from '../../table/lineage';
import { matchesType } from '../../table/schema';
import { takeColumnRows } from '../../table/select-rows';
import {
  MICROSECONDS_PER_DAY,
  type Column,
  type Field,
  type NumericData,
  type NumericType,
  type TextData,
} from '../../table/types';
import { getReading, listLackingMarkers } from './reread';

type ScalarColumn = Field & ScalarData;

function mapValues(values: Float64Array, change: (value: number) => number): Float64Array {
  const changed = allocateShared(Float64Array, values.length);
  for (let i = 0; i < values.length; i++) changed[i] = change(values[i]);
  return changed;
}

function replaceMarkers(column: ScalarColumn, markers: string[]): ScalarColumn {
  if (column.type === 'text') {
    const mapping = getStrings(column.dictionary).map((text, code) =>
      markers.includes(text) ? -1 : code,
    );
    return { ...column, codes: recode(column.codes, mapping, -1) };
  }
  if (column.type !== 'integer' && column.type !== 'number') return column;
  const numbers = markers.filter((marker) => marker.trim() !== '').map(Number);
  return {
    ...column,
    values: mapValues(column.values, (value) => (numbers.includes(value) ? NaN : value)),
  };
}

/** What meant missing in the training file, such as -999, must not be scored as a value. */
function applyTrainingMarkers(
  column: ScalarColumn,
  wanted: Lineage,
  reporter: Reporter,
): ScalarColumn {
  const markers = listLackingMarkers(skipRenames(getLineage(column)), wanted);
  if (markers.length === 0) return column;
  const marked = replaceMarkers(column, markers);
  const count = countMissing(marked) - countMissing(column);
  if (count === 0) return column;
  reporter.note(
    'converted-column',
    `As in the training file, ${formatNames(markers)} means missing in ${pluralize(count, 'row')} of "${column.name}".`,
  );
  return marked;
}

/** Decimals in a column that held integers stay decimals: nothing is rounded. */
function asNumeric(column: Field & NumericData, type: NumericType): Column {
  if (type !== 'boolean')
    return column.type === 'number' ? column : { ...column, type, exact: undefined };
  const isFlag = getNumbers(column).every(
    (value) => value === 0 || value === 1 || Number.isNaN(value),
  );
  return isFlag ? { ...column, type } : column;
}

function toText(column: ScalarData): TextData {
  const { codes, values } = computeLevels(column);
  const distinct = buildTextData(values.map(String));
  return { ...distinct, codes: recode(codes, distinct.codes, -1) };
}

/** Many tools write a date as a timestamp at midnight. */
function toDates(column: Field & NumericData): Column | undefined {
  const days = mapValues(getNumbers(column), (value) => value / MICROSECONDS_PER_DAY);
  if (!days.every((day) => Number.isInteger(day) || Number.isNaN(day))) return undefined;
  return { name: column.name, lineage: column.lineage, type: 'date', values: days };
}

function convertColumn(
  column: ScalarColumn,
  type: NumericType | 'text',
  reporter: Reporter,
): Column | undefined {
  const { name, lineage } = column;
  const length = getColumnLength(column);
  // Without a number beside them, cells such as NA were read as text.
  const hasOnlyMarkers =
    column.type === 'text' &&
    computeLevels(column).values.every((value) => isUsualMarker(String(value)));
  if (hasOnlyMarkers || countMissing(column) === length) {
    return {
      ...takeColumnRows(buildColumnData(type, [null]), allocateShared(Uint32Array, length)),
      name,
      lineage,
    };
  }
  if (type === 'text') {
    reporter.note(
      'converted-column',
      `"${name}" is ${column.type} here and was text in training, so it is read as text.`,
    );
    return { ...toText(column), name, lineage };
  }
  if (!isNumeric(column)) return undefined;
  if (matchesType(column.type, ['numeric']) && matchesType(type, ['numeric']))
    return asNumeric(column, type);
  if (column.type === 'timestamp' && type === 'date') return toDates(column);
  if (column.type !== 'date' || type !== 'timestamp') return undefined;
  return {
    ...column,
    type,
    values: mapValues(column.values, (days) => days * MICROSECONDS_PER_DAY),
  };
}

function isSameKind(a: Lineage['type'], b: Lineage['type']): boolean {
  const isTime = (type: string): boolean => type === 'date' || type === 'timestamp';
  return (isTime(a) && isTime(b)) || [a, b].every((type) => matchesType(type, ['numeric']));
}

/** The parser that training's decimal sign or date format selects, or else the only one that fits. */
function chooseParser(cells: string[], wanted: Lineage): CellParser | undefined {
  const { type, isTypeSet, decimal, dateFormat } = getReading(wanted);
  // Yes and no are only detected as text, but mean one thing where training had true and false.
  const isKnown = isTypeSet || type === 'boolean';
  const settings = { type: isKnown ? type : undefined, mayWiden: type === 'integer', dateFormat };
  const fitting = listParsers({ ...settings, missing: [] }).filter(
    (parser) =>
      isSameKind(parser.type, type) && cells.every((cell) => parser.parse(cell) !== undefined),
  );
  const trained = fitting.find(
    (parser) => parser.pattern ?? (decimal && parser.decimal === decimal),
  );
  const [first] = fitting;
  const agrees = (parser: CellParser): boolean =>
    (parser.order === first.order && parser.decimal === first.decimal) ||
    cells.every(
      (cell) =>
        parser.parse(cell) === fitting.find((each) => each.type === parser.type)?.parse(cell),
    );
  return trained ?? (fitting.every(agrees) ? first : undefined);
}

/** Reads text, and dates written as numbers, in the way that the training file was read. */
function parseAsInTraining(
  column: ScalarColumn,
  wanted: Lineage,
  reporter: Reporter,
): ScalarColumn {
  const { type, isTypeSet, dateFormat } = getReading(wanted);
  const isNumberedDate =
    (column.type === 'integer' || column.type === 'number') &&
    isSameKind(type, 'date') &&
    (isTypeSet || dateFormat !== undefined);
  if (column.type !== 'text' && !isNumberedDate) return column;
  const texts = toText(column);
  const cells = getStrings(texts.dictionary)
    .map((cell) => cell.trim())
    .filter((cell) => !isUsualMarker(cell));
  const parser = cells.length > 0 && chooseParser(cells, wanted);
  if (!parser) return column;
  const { name, lineage } = column;
  reporter.note(
    'converted-column',
    `As in the training file, "${name}" is read as ${parser.pattern ?? type}.`,
  );
  return applyTrainingMarkers({ ...readTexts(texts, parser), name, lineage }, wanted, reporter);
}

/** The value that made a column text, where numbers were expected. */
function describeNonNumber(column: Column, type: Lineage['type']): string {
  if (column.type === 'timestamp' && type === 'date') return ', with times of day';
  if (column.type !== 'text' || (type !== 'integer' && type !== 'number')) return '';
  const word = computeLevels(column).values.find((value) => Number.isNaN(Number(value)));
  return word === undefined ? '' : `: it holds ${formatNames([String(word)])}`;
}

/** A new file is detected on its own, so its types may differ from those that a model was trained on. */
export function conformColumn(
  given: Column,
  wanted: Lineage,
  reporter: Reporter,
  allowsText = false,
): Column {
  const { type } = wanted;
  const marked = given.type === 'vector' ? given : applyTrainingMarkers(given, wanted, reporter);
  const isParsed = marked.type !== 'vector' && marked.type !== type;
  const column = isParsed ? parseAsInTraining(marked, wanted, reporter) : marked;
  if (column.type === type) return column;
  const result =
    column.type !== 'vector' &&
    type !== 'vector' &&
    type !== 'index' &&
    convertColumn(column, type, reporter);
  if (result) return result;
  if (allowsText && column.type === 'text') return column;
  return fail(
    'wrong-type',
    `The model was trained with "${column.name}" as ${type}, but here it is ${column.type}${describeNonNumber(column, type)}. Set its type where the file is loaded.`,
  );
}
