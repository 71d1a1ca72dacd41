import { TWO_DIGIT_YEAR_PIVOT } from '../../sql/date-pattern';

export type DateOrder = 'ymd' | 'dmy' | 'mdy';

export interface DateTime {
  days: number;
  /** Since midnight, in UTC where the cell names a zone. Absent where it has no time. */
  microseconds?: number;
}

const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );
const MILLISECONDS_PER_DAY = 86_400_000;
/** 1 January 1970 as spreadsheets count days. */
export const SERIAL_OF_1970 = 25_569;

const TIME =
  /(?:T|,? +| at )(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?([ap]m)? ?(?:Z|UTC|GMT|([-+])(\d\d):?(\d\d)?)?$/i;
const ISO_TIME =
  /^[12]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])[T ](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,6})?Z?$/;
const NUMBERS = /^(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})$/;
const CHINESE = /^(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i;
const DAY_THEN_NAME = /^(\d\d?)(?:st|nd|rd|th|\.)?[- /]?([a-z]{3,9})\.?,?[- /]?(\d{4}|\d\d)$/i;
const NAME_THEN_DAY = /^([a-z]{3,9})\.?[- /](\d\d?)(?:st|nd|rd|th)?,?[- /](\d{4}|\d\d)$/i;

function parseMonth(text: string): number {
  if (/^\d/.test(text)) return Number(text);
  return MONTHS.findIndex((month) => month.startsWith(text.toLowerCase())) + 1;
}

export function parseEpochDays(
  yearText: string,
  monthText: string,
  dayText: string,
): number | undefined {
  if (yearText.length % 2 === 1 || dayText.length > 2) return undefined;
  const century = Number(yearText) < TWO_DIGIT_YEAR_PIVOT ? 2000 : 1900;
  const year = Number(yearText) + (yearText.length === 2 ? century : 0);
  const month = parseMonth(monthText) - 1;
  const date = new Date(0);
  date.setUTCFullYear(year, month, Number(dayText));
  return date.getUTCMonth() === month ? date.getTime() / MILLISECONDS_PER_DAY : undefined;
}

function parseNumericDate(parts: RegExpExecArray, order: DateOrder): number | undefined {
  const [, first, separator, second, third] = parts;
  if (first.length === 4) return parseEpochDays(first, second, third);
  // "1.2.10" is a version, and "1-2-10" a code.
  const isShort = first.length < 2 || second.length < 2;
  if (third.length < 4 && separator !== '/' && isShort) return undefined;
  // With points the day comes first, as in 24.01.15, unless the user gives a format.
  if (order === 'ymd' && separator === '.') return undefined;
  if (order === 'ymd') return parseEpochDays(first, second, third);
  return order === 'dmy'
    ? parseEpochDays(third, second, first)
    : parseEpochDays(third, first, second);
}

function parseDate(text: string, order: DateOrder): number | undefined {
  const numbers = NUMBERS.exec(text);
  if (numbers) return parseNumericDate(numbers, order);
  const chinese = CHINESE.exec(text);
  if (chinese) return parseEpochDays(chinese[1], chinese[2], chinese[3]);
  const named = text.replace(WEEKDAY, '');
  const dayFirst = DAY_THEN_NAME.exec(named);
  if (dayFirst) return parseEpochDays(dayFirst[3], dayFirst[2], dayFirst[1]);
  const nameFirst = NAME_THEN_DAY.exec(named);
  return nameFirst ? parseEpochDays(nameFirst[3], nameFirst[1], nameFirst[2]) : undefined;
}

export function parseTimeOfDay(
  [hour, minute, second, fraction]: (string | undefined)[],
  half?: string,
): number | undefined {
  const [hours, minutes, seconds] = [hour, minute, second].map((part) => Number(part ?? 0));
  if (hours > (half ? 12 : 23) || minutes > 59 || seconds > 59) return undefined;
  const ofDay = half ? (hours % 12) + (/p/i.test(half) ? 12 : 0) : hours;
  const microseconds = Number((fraction ?? '').padEnd(6, '0').slice(0, 6));
  return ((ofDay * 60 + minutes) * 60 + seconds) * 1e6 + microseconds;
}

function readDigits(cell: string, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) value = 10 * value + cell.charCodeAt(at) - 48;
  return value;
}

/** Most columns of many distinct times have this form, which is read without taking it apart. */
function parseIsoTime(cell: string): DateTime | undefined {
  const [month, day] = [readDigits(cell, 5, 7), readDigits(cell, 8, 10)];
  const year = readDigits(cell, 0, 4);
  const milliseconds = Date.UTC(year, month - 1, day);
  if (day > 28 && milliseconds >= Date.UTC(year, month, 1)) return undefined;
  const minutes = 60 * readDigits(cell, 11, 13) + readDigits(cell, 14, 16);
  const end = Math.max(20, cell.length - Number(cell.endsWith('Z')));
  const fraction = readDigits(cell, 20, end) * 10 ** (26 - end);
  const microseconds = (60 * minutes + readDigits(cell, 17, 19)) * 1e6 + fraction;
  return { days: milliseconds / MILLISECONDS_PER_DAY, microseconds };
}

let lastIso: { cell: string; dateTime?: DateTime } = { cell: '' };

/** Parses any common date format. The order matters only where the cell does not show it. */
export function parseDateTime(cell: string, order: DateOrder): DateTime | undefined {
  if (cell === lastIso.cell) return lastIso.dateTime;
  if (ISO_TIME.test(cell)) return (lastIso = { cell, dateTime: parseIsoTime(cell) }).dateTime;
  if (cell.length < 6 || cell.length > 60 || !/\d\d/.test(cell)) return undefined;
  const dateTime = parseDateAndTime(cell, order);
  // Detection asks about each cell once for every order.
  if (/^\d{4}-/.test(cell)) lastIso = { cell, dateTime };
  return dateTime;
}

function parseDateAndTime(cell: string, order: DateOrder): DateTime | undefined {
  const time = TIME.exec(cell);
  const days = parseDate(time ? cell.slice(0, time.index) : cell, order);
  if (days === undefined) return undefined;
  if (!time) return { days };
  const local = parseTimeOfDay(time.slice(1, 5), time[5]);
  if (local === undefined) return undefined;
  const offset = (Number(time[7] ?? 0) * 60 + Number(time[8] ?? 0)) * 60e6;
  return { days, microseconds: time[6] === '-' ? local + offset : local - offset };
}

/** A spreadsheet's count of days, to the millisecond. */
export function serialToDateTime(serial: number): DateTime {
  const milliseconds = Math.round((serial - SERIAL_OF_1970) * MILLISECONDS_PER_DAY);
  const days = Math.floor(milliseconds / MILLISECONDS_PER_DAY);
  const rest = milliseconds - days * MILLISECONDS_PER_DAY;
  return rest === 0 ? { days } : { days, microseconds: rest * 1000 };
}

/** A date written as a number, 20240131 or 45322. Only the user can say that a column holds such. */
export function parseDateNumber(cell: string): DateTime | undefined {
  if (/^\d{5}(\.\d+)?$/.test(cell)) return serialToDateTime(Number(cell));
  const parts = /^(\d{4})(\d\d)(\d\d)$/.exec(cell);
  const days = parts ? parseEpochDays(parts[1], parts[2], parts[3]) : undefined;
  return days === undefined ? undefined : { days };
}

function inferDayPattern(text: string, order: DateOrder): string {
  const parts = text.match(/\d+|[a-z]+/gi) ?? [];
  const named = parts.findIndex((part) => /^[a-z]/i.test(part));
  const shown = parts[0]?.length === 4 && named !== 0 ? 'ymd' : (['mdy', 'dmy'][named] ?? order);
  let position = 0;
  return text.replace(/\d+|[a-z]+/gi, (part) => {
    const field = shown[position++];
    if (field === 'y') return 'y'.repeat(part.length);
    if (field !== 'm') return 'd';
    return /^\d/.test(part) ? 'M' : 'M'.repeat(Math.min(part.length, 4));
  });
}

/** The pattern of one cell in Java's notation, which Spark reads too. */
export function inferDatePattern(cell: string, order: DateOrder): string {
  const time = TIME.exec(cell);
  if (!time) return inferDayPattern(cell, order);
  const clock = time[0]
    .replace(/\d\d?:\d\d(:\d\d([.,]\d+)?)?/, time[5] ? 'h:mm[:ss]' : 'H:mm[:ss][.SSSSSS]')
    .replace(/^T/, "'T'")
    .replace(/[ap]m/i, 'a')
    .replace(/Z$|[-+]\d\d:\d\d$/, 'XXX')
    .replace(/[-+]\d+$/, 'X')
    .replace(/UTC|GMT/, 'z');
  return inferDayPattern(cell.slice(0, time.index), order) + clock;
}
