import type { Fix, Reporter } from '../../../shared/problems';
import { formatNames } from '../../../shared/wording';
import { sqlName } from '../../codegen/python';
import type { Field } from '../../table/types';

/** Texts that name a month or a day in only one way, with their date patterns. */
const DATE_PATTERNS: [RegExp, string][] = [
  [/^[a-z]{3} \d{4}$/i, 'MMM yyyy'],
  [/^[a-z]{3}-\d{4}$/i, 'MMM-yyyy'],
  [/^[a-z]{3,9} \d{4}$/i, 'MMMM yyyy'],
  [/^\d{4}-[a-z]{3}$/i, 'yyyy-MMM'],
  [/^(0?[1-9]|1[0-2])\/\d{4}$/, 'M/yyyy'],
  [/^\d{4}-(0?[1-9]|1[0-2])$/, 'yyyy-M'],
];
const MONTH_NAME = /^[^a-z]*($|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)/i;

const areAlike = (values: string[], part: RegExp): boolean =>
  new Set(values.map((value) => value.replace(part, '0'))).size <= 1;

/** Whether the values differ only in digits at fixed places, with the largest unit first. */
function sortsRightAsText(values: string[]): boolean {
  const numbers = values[0].match(/\d+/g) ?? [];
  const startsLarge = /^\D*(\d{4}|\d\d:)/.test(values[0]);
  return areAlike(values, /\d/g) && (numbers.length <= 1 || startsLarge);
}

function createFix(name: string, values: string[]): Fix | undefined {
  const derive = (label: string, expression: string): Fix => ({
    kind: 'insert-before',
    label,
    type: 'derive',
    params: { name, expression },
  });
  const column = sqlName(name);
  const readNumber = (regex: string): string =>
    `CAST(regexp_extract(${column}, '${regex}', 1) AS BIGINT)`;
  const matchAll = (regex: RegExp): boolean => values.every((value) => regex.test(value));
  const pattern = DATE_PATTERNS.find(([regex]) => matchAll(regex))?.[1];
  if (pattern && matchAll(MONTH_NAME))
    return derive(`Read "${name}" as dates`, `to_date(${column}, '${pattern}')`);
  if (!areAlike(values, /\d+/g)) return undefined;
  const label = `Read "${name}" as numbers`;
  if (matchAll(/^\D*\d{1,15}\D*$/)) return derive(label, readNumber('([0-9]+)'));
  // A year and a week or quarter, in either order.
  const year = readNumber('([0-9]{4})');
  if (matchAll(/^\D*\d{4}\D+\d\d?\D*$/))
    return derive(label, `${year} * 100 + ${readNumber('[0-9]{4}[^0-9]+([0-9]+)')}`);
  if (matchAll(/^\D*\d\d?\D+\d{4}\D*$/))
    return derive(label, `${year} * 100 + ${readNumber('([0-9]+)')}`);
  return undefined;
}

/** `values` are the distinct values of a text or index column, in the order of the split. */
export function adviseOnOrder({ name, type }: Field, values: string[], reporter: Reporter): void {
  if (values.length < 2) return;
  if (sortsRightAsText(values) && values.every((value, i) => i === 0 || values[i - 1] < value))
    return;
  const how =
    type === 'index' ? 'an index, so it is ordered by its codes' : 'text, so it is ordered as text';
  reporter.warn(
    'ordered-by-text',
    `"${name}" is ${how}: ${formatNames(values)}. ` +
      'Unless that is the order in time, the test rows are not the latest. Order by a date or a number.',
    { param: 'orderBy', fix: type === 'text' ? createFix(name, values) : undefined },
  );
}
