import { NumberBuilder } from '../table/builders';
import type { FileData } from './source';

// pandas stores a period, such as a month, as a count of periods since 1970.

const MONTHS = 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ');
const WEEKDAYS = 'SUN MON TUE WED THU FRI SAT'.split(' ');
const MILLISECONDS_PER_DAY = 86_400_000;
/** Older versions of pandas use the capital letters. */
const MICROSECONDS: [RegExp, bigint][] = [
  [/^(h|H)$/, 3_600_000_000n],
  [/^(min|T)$/, 60_000_000n],
  [/^(s|S)$/, 1_000_000n],
  [/^(ms|L)$/, 1000n],
  [/^(us|U)$/, 1n],
];
const PERIOD_COLUMN =
  /"field_name": ("(?:[^"\\\p{Cc}]|\\["\\/bfnrt]|\\u[\da-f]{4})*"), "pandas_type": "\w+", "numpy_type": "period\[\d*([\w-]+)\]"/gu;

/** The frequency of each column of periods. pandas' metadata may hold NaN, so it is not parsed. */
export function findPeriods(metadata = ''): Map<string, string> {
  return new Map(
    [...metadata.matchAll(PERIOD_COLUMN)].map(([, name, unit]) => [JSON.parse(name), unit]),
  );
}

function findFirstDay(count: number, frequency: string): number | undefined {
  const [unit, end] = frequency.split('-');
  if (unit === 'D') return count;
  if (unit === 'B') return 7 * Math.floor((count + 3) / 5) + ((((count + 3) % 5) + 5) % 5) - 3;
  if (unit === 'W') return 7 * count - 10 + WEEKDAYS.indexOf(end ?? 'SUN');
  if (!/^[MQYA]$/.test(unit)) return undefined;
  const months = unit === 'M' ? 1 : unit === 'Q' ? 3 : 12;
  // A fiscal year is named after the year in which it ends.
  const shift = MONTHS.indexOf(end ?? 'DEC') - 11;
  return Date.UTC(1970, months * count + shift) / MILLISECONDS_PER_DAY;
}

/** The date or time at which each period starts. Other columns are returned as they are. */
export function convertPeriods(data: FileData, frequency: string | undefined): FileData {
  if (frequency === undefined || data.type !== 'integer') return data;
  const step = MICROSECONDS.find(([unit]) => unit.test(frequency))?.[1];
  if (!step && findFirstDay(0, frequency) === undefined) return data;
  const builder = new NumberBuilder(step ? 'timestamp' : 'date');
  builder.extend(data.values.length);
  data.values.forEach((count, row) => {
    if (Number.isNaN(count)) builder.values[row] = NaN;
    else if (step) builder.setInteger(row, BigInt(count) * step);
    else builder.values[row] = findFirstDay(count, frequency) ?? NaN;
  });
  return builder.finish();
}
