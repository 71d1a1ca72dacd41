import { fail, type Reporter } from '../../shared/problems';
import { formatNames, pluralize } from '../../shared/wording';
import { readTexts } from '../files/cells/convert';
import { isUsualMarker } from '../files/cells/markers';
import { getParsersForType } from '../files/cells/readings';
import { allocateShared } from '../table/buffers';
import { buildColumnData, buildTextData } from '../table/cells';
import {
  countMissing,
  getColumnLength,
  getNumbers,
  isNumeric,
  type ScalarData,
} from '../table/columns';
import { getStrings } from '../table/dictionary';
import { computeLevels, recode } from '../table/levels';
import type { Lineage } from '../table/lineage';
import { matchesType } from '../table/schema';
import { takeColumnRows } from '../table/select-rows';
import type { Column, Field, NumericData, NumericType } from '../table/types';

const MICROSECONDS_PER_DAY = 86_400e6;

type ScalarColumn = Field & ScalarData;

function mapValues(values: Float64Array, change: (value: number) => number): Float64Array {
  const changed = allocateShared(Float64Array, values.length);
  for (let i = 0; i < values.length; i++) changed[i] = change(values[i]);
  return changed;
}

function getMissingMarkers(lineage: Lineage | undefined): string[] {
  const markers = lineage?.kind === 'loaded' ? lineage.read.missing : undefined;
  return Array.isArray(markers) ? markers.map(String) : [];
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
  const markers = getMissingMarkers(wanted).filter(
    (marker) => !getMissingMarkers(column.lineage).includes(marker),
  );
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
    const { codes, values } = computeLevels(column);
    const distinct = buildTextData(values.map(String));
    return { ...distinct, codes: recode(codes, distinct.codes, -1), name, lineage };
  }
  if (!isNumeric(column)) return undefined;
  if (matchesType(column.type, ['numeric']) && matchesType(type, ['numeric']))
    return asNumeric(column, type);
  if (column.type !== 'date' || type !== 'timestamp') return undefined;
  return {
    ...column,
    type,
    values: mapValues(column.values, (days) => days * MICROSECONDS_PER_DAY),
  };
}

export function getDateFormat(lineage: Lineage): string | undefined {
  const format = lineage.kind === 'loaded' ? lineage.read.dateFormat : undefined;
  return typeof format === 'string' ? format : undefined;
}

/** Dates that a few new rows leave ambiguous are read in the training file's format. */
function parseTrainingDates(
  column: Column,
  wanted: Lineage,
  reporter: Reporter,
): Column | undefined {
  const { type } = wanted;
  const dateFormat = getDateFormat(wanted);
  const isDate = type === 'date' || type === 'timestamp';
  if (column.type !== 'text' || !isDate || dateFormat === undefined) return undefined;
  const { name, lineage, rows } = column;
  const dates = { ...readTexts(column, getParsersForType(type, { dateFormat })[0]), rows };
  if (countMissing(dates) > countMissing(column)) return undefined;
  reporter.note('converted-column', `As in the training file, "${name}" is read as ${dateFormat}.`);
  return { ...dates, name, lineage };
}

/** The value that made a column text, where numbers were expected. */
function describeNonNumber(column: Column, type: Lineage['type']): string {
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
  const column = given.type === 'vector' ? given : applyTrainingMarkers(given, wanted, reporter);
  const { type } = wanted;
  if (column.type === type) return column;
  const dates = parseTrainingDates(column, wanted, reporter);
  if (dates) return dates;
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
