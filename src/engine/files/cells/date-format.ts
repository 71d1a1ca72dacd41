import { fail } from '../../../shared/problems';
import { parseDatePattern, type DateToken } from '../../sql/date-pattern';
import {
  parseDateTime,
  parseEpochDays,
  parseTimeOfDay,
  type DateOrder,
  type DateTime,
} from './dates';

export interface DateFormat {
  /** In Java's notation. */
  pattern: string;
  order: DateOrder;
  parse(cell: string): DateTime | undefined;
}

const FIELDS: [RegExp, string, string][] = [
  [/^yy$/, 'year', '\\d\\d'],
  [/^y+$/, 'year', '\\d{4}'],
  [/^M{3,}$/, 'month', '[a-z]{3,9}'],
  [/^M+$/, 'month', '\\d\\d?'],
  [/^d+$/, 'day', '\\d\\d?'],
  [/^[Hh]+$/, 'hour', '\\d\\d?'],
  [/^m+$/, 'minute', '\\d\\d'],
  [/^s+$/, 'second', '\\d\\d'],
  [/^S+$/, 'fraction', '\\d{1,9}'],
  [/^a$/, 'half', '[ap]m'],
];

export function compileDateFormat(format: string): DateFormat {
  const tokens = parseDatePattern(format.slice(0, 100));
  const pattern = tokens.map(({ java }) => java).join('');
  const fields: string[] = [];
  const toRegex = ({ kind, value }: DateToken): string => {
    const [, name, digits] = FIELDS.find(([letters]) => letters.test(value)) ?? [];
    if (kind !== 'field' || !name || fields.includes(name)) return value.replace(/\W/g, '\\$&');
    fields.push(name);
    const isCompact = digits === '\\d\\d?' && /^[a-z]+$/i.test(pattern);
    return `(?<${name}>${isCompact ? '\\d\\d' : digits})`;
  };
  const source = tokens.map(toRegex).join('');
  if (!fields.includes('year') || !fields.includes('month')) {
    const message = `"${format}" is not a date format. Use one such as dd/MM/yyyy or %m/%d/%Y.`;
    fail('bad-parameter', message, { param: 'dateFormat' });
  }
  const exact = new RegExp(`^${source}$`, 'i');
  const first = fields.find((name) => ['year', 'month', 'day'].includes(name));
  const order = first === 'year' ? 'ymd' : first === 'day' ? 'dmy' : 'mdy';
  const parse = (cell: string): DateTime | undefined => {
    const parts = exact.exec(cell)?.groups;
    // Other separators, or a time after the date, are read in the same order.
    if (!parts) return parseDateTime(cell, order);
    const days = parseEpochDays(parts.year, parts.month, parts.day ?? '1');
    if (days === undefined) return undefined;
    if (parts.hour === undefined) return { days };
    const microseconds = parseTimeOfDay(
      [parts.hour, parts.minute, parts.second, parts.fraction],
      parts.half,
    );
    return microseconds === undefined ? undefined : { days, microseconds };
  };
  return { pattern, order, parse };
}
