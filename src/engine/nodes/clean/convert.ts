import { pluralize } from '../../../shared/wording';
import type { ApplyContext } from '../../recipe/model/contracts';
import { castExpression } from '../../sql/expressions/check';
import { evaluate } from '../../sql/expressions/evaluate';
import { scalarAt } from '../../table/cells';
import {
  countMissing,
  getColumnLength,
  getExactValues,
  getNumbers,
  isNumeric,
  type ScalarData,
} from '../../table/columns';
import { rowsWhere } from '../../table/select-rows';
import {
  MICROSECONDS_PER_DAY,
  type Field,
  type NumericData,
  type Selection,
  type ValueType,
} from '../../table/types';

type Context = Pick<ApplyContext, 'warn' | 'signal'>;
type ScalarColumn = Field & ScalarData;

const REMEDIES: Partial<Record<ValueType, string>> = {
  date: ' For a format other than 2024-01-31, derive the column with to_date and a format.',
  timestamp:
    ' For a format other than 2024-01-31 13:45:00, derive the column with to_timestamp and a format.',
};

function cast(column: ScalarColumn, type: ValueType, { signal }: Context): Promise<ScalarData> {
  return evaluate(
    castExpression(column, type),
    { columns: [column], rowCount: getColumnLength(column) },
    signal,
  );
}

function findLostRows(before: ScalarData, after: ScalarData): Selection {
  const wasMissing = new Uint8Array(getColumnLength(before));
  const isMissing = new Uint8Array(wasMissing.length);
  countMissing(before, wasMissing);
  countMissing(after, isMissing);
  return rowsWhere(wasMissing.length, (row) => isMissing[row] > wasMissing[row]);
}

/** The rows whose value changed: 1.5 as an integer, 7 as true. */
function findChangedRows(before: NumericData, after: NumericData): Selection {
  const old = getNumbers(before);
  const exact = after.type === 'number' ? getExactValues(before) : undefined;
  const unit = (data: NumericData): number => (data.type === 'date' ? MICROSECONDS_PER_DAY : 1);
  return rowsWhere(old.length, (row) => {
    const value = after.values[row];
    if (Number.isNaN(value)) return false;
    return exact ? BigInt(value) !== exact[row] : value * unit(after) !== old[row] * unit(before);
  });
}

/** The column in another type, with a warning for values that are lost or changed. */
export async function convert(
  column: ScalarColumn,
  type: ValueType,
  context: Context,
): Promise<ScalarData> {
  if (column.type === type) return column;
  const result = await cast(column, type, context);
  const shown = (data: ScalarData, row: number): string =>
    `"${String(scalarAt(data, row)).slice(0, 60)}"`;
  const lost = findLostRows(column, result);
  if (lost.length > 0) {
    context.warn(
      'lost-values',
      `"${column.name}" has ${pluralize(lost.length, 'value')} that cannot be read as ${type} and became missing, ` +
        `such as ${shown(column, lost[0])} in row ${lost[0] + 1}.${REMEDIES[type] ?? ''}`,
    );
  }
  const finer = type === 'integer' ? 'number' : type === 'date' ? 'timestamp' : undefined;
  const before = column.type === 'text' && finer ? await cast(column, finer, context) : column;
  const altered = isNumeric(before) && isNumeric(result) ? findChangedRows(before, result) : [];
  if (altered.length > 0) {
    context.warn(
      'changed-values',
      `"${column.name}" has ${pluralize(altered.length, 'value')} that changed when converted to ${type}: ` +
        `${shown(column, altered[0])} in row ${altered[0] + 1} is now ${shown(result, altered[0])}.`,
    );
  }
  return result;
}
