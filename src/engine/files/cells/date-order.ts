import { fail, type ProblemDetails, type Reporter } from '../../../shared/problems';
import { excerpt } from '../source';
import { inferDatePattern, type DateOrder } from './dates';
import type { Evidence } from './evidence';
import type { CellParser } from './readings';

const LIKELIEST_FIRST: DateOrder[] = ['dmy', 'mdy', 'ymd'];

const listOrders = (parsers: CellParser[]): DateOrder[] =>
  LIKELIEST_FIRST.filter((order) => parsers.some((parser) => parser.order === order));

function offerFormat(pattern: string): ProblemDetails {
  const label = `Read it as ${pattern}`;
  return {
    param: 'dateFormat',
    fix: { kind: 'set-param', label, param: 'dateFormat', value: pattern },
  };
}

/** Whether the cells fit several orders of day, month and year, with different results. */
export function hasOpenOrder({ parsers, ambiguousCell }: Evidence): boolean {
  return ambiguousCell !== undefined && listOrders(parsers).length > 1;
}

/** Undefined where the order cannot be told, so that the column stays text. */
export function chooseDateParser(
  { name, evidence, isChosen }: { name: string; evidence: Evidence; isChosen: boolean },
  isWhole: boolean,
  reporter: Reporter,
): CellParser | undefined {
  const { parsers, ambiguousCell = '', example = '' } = evidence;
  const isDotted = /^\d\d\.\d\d\.\d\d$/.test(example);
  if (isDotted && !parsers[0].pattern && !hasOpenOrder(evidence) && evidence.mayStartWithYear) {
    const message = `"${name}" is read with the year last, but ${excerpt(example)} could also start with the year.`;
    reporter.warn('ambiguous-date', message, offerFormat('yy.MM.dd'));
  }
  if (parsers[0].pattern || !hasOpenOrder(evidence)) return parsers[0];
  const toPattern = (order: DateOrder): string =>
    inferDatePattern(ambiguousCell.split(/,? |T/)[0], order);
  const likely = evidence.endsInYear ? parsers.filter(({ order }) => order !== 'ymd') : parsers;
  const orders = listOrders(likely);
  const patterns = orders.map(toPattern);
  if (orders.length === 1) {
    const read = `"${name}" is read as ${patterns[0]}, because the first field varies as days do`;
    const message = `${read}. ${excerpt(ambiguousCell)} could also start with the year.`;
    reporter.note('ambiguous-date', message, offerFormat(toPattern('ymd')));
    return likely[0];
  }
  if (isChosen && !isWhole) return likely.find(({ order }) => order === orders[0]);
  const fields = orders.includes('ymd') ? 'year, month and day' : 'day and month';
  const ambiguity = `In "${name}", ${fields} cannot be told apart (${excerpt(ambiguousCell)})`;
  const remedy = `Set the date format to ${patterns.join(' or ')}.`;
  const details = offerFormat(patterns[0]);
  if (isChosen) fail('ambiguous-date', `${ambiguity}. ${remedy}`, details);
  reporter.warn('ambiguous-date', `${ambiguity}, so it stays text. ${remedy}`, details);
  return undefined;
}
