import { fail } from '../../../shared/problems';
import { daysOf, microsecondsOf, parseMoment, type DateOrder, type Moment } from './dates';

export interface DateFormat {
  /** In Java's notation. */
  pattern: string;
  order: DateOrder;
  parse(cell: string): Moment | undefined;
}

const STRFTIME: Record<string, string> = {
  ...{ Y: 'yyyy', y: 'yy', m: 'MM', b: 'MMM', B: 'MMMM', d: 'dd', e: 'd', F: 'yyyy-MM-dd' },
  ...{ H: 'HH', I: 'hh', M: 'mm', S: 'ss', f: 'SSSSSS', p: 'a', T: 'HH:mm:ss', z: 'XXX' },
};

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

/** Takes dd/MM/yyyy, DD/MM/YYYY, dd/mm/yyyy and %d/%m/%Y alike. */
function inJavaNotation(format: string): string {
  if (format.includes('%')) {
    return format.replace(/%-?(.)|[a-z]+/gi, (all, letter?: string) =>
      letter === undefined ? `'${all}'` : (STRFTIME[letter] ?? all),
    );
  }
  const pattern = format.replace(/Y/g, 'y').replace(/D/g, 'd');
  return pattern.includes('M') ? pattern : pattern.replace(/m+/, (month) => month.toUpperCase());
}

export function compileDateFormat(format: string): DateFormat {
  const pattern = inJavaNotation(format.slice(0, 100));
  const fields: string[] = [];
  const source = pattern.replace(/'[^']*'|([a-z])\1*|./gi, (token) => {
    const [, name, digits] = FIELDS.find(([letters]) => letters.test(token)) ?? [];
    if (!name || fields.includes(name)) return token.replaceAll("'", '').replace(/\W/g, '\\$&');
    fields.push(name);
    const isCompact = digits === '\\d\\d?' && /^[a-z]+$/i.test(pattern);
    return `(?<${name}>${isCompact ? '\\d\\d' : digits})`;
  });
  if (!fields.includes('year') || !fields.includes('month')) {
    const message = `"${format}" is no date format. Write one such as dd/MM/yyyy or %m/%d/%Y.`;
    fail('bad-parameter', message, { param: 'dateFormat' });
  }
  const exact = new RegExp(`^${source}$`, 'i');
  const first = fields.find((name) => ['year', 'month', 'day'].includes(name));
  const order = first === 'year' ? 'ymd' : first === 'day' ? 'dmy' : 'mdy';
  const parse = (cell: string): Moment | undefined => {
    const parts = exact.exec(cell)?.groups;
    // Other separators, or a time after the date, are read in the same order.
    if (!parts) return parseMoment(cell, order);
    const days = daysOf(parts.year, parts.month, parts.day ?? '1');
    if (days === undefined) return undefined;
    if (parts.hour === undefined) return { days };
    const microseconds = microsecondsOf(
      [parts.hour, parts.minute, parts.second, parts.fraction],
      parts.half,
    );
    return microseconds === undefined ? undefined : { days, microseconds };
  };
  return { pattern, order, parse };
}
