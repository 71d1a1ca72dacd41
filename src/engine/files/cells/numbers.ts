import type { Decimal } from '../source';

interface Patterns {
  plain: RegExp;
  grouped: RegExp;
}

function patternsOf(decimal: string, thousands: string): Patterns {
  const groups = `[1-9]\\d{0,2}([${thousands} \u00a0\u202f\u2009'’])\\d{3}(?:\\1\\d{3})*`;
  const indianGroups = `[1-9]\\d?(?:,\\d\\d)+,\\d{3}`;
  const whole = decimal === '.' ? `${groups}|${indianGroups}` : groups;
  return {
    plain: new RegExp(`^[-+]?(?:\\d+(?:[${decimal}]\\d*)?|[${decimal}]\\d+)(?:[eE][-+]?\\d+)?$`),
    grouped: new RegExp(`^[-+]?(?:${whole})(?:[${decimal}]\\d+)?$`),
  };
}

const PATTERNS = { '.': patternsOf('.', ','), ',': patternsOf(',', '.') };

/** A postcode or a telephone number: as a number it would lose its first character. */
const CODE = /^(?:[-+]?0\d|\+\d{7,}$)/;
const WHOLE = /^[-+]?\d+$/;
const CURRENCY = /\p{Sc}|\b(?:USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD)\b/gu;

function inAscii(cell: string): string {
  if (!/[\u2212\uff01-\uff5e]/.test(cell)) return cell;
  return cell.replace('\u2212', '-').replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'));
}

/** The cell as JavaScript would spell it, or nothing where it is no number. */
function canonical(cell: string, decimal: Decimal): string | undefined {
  const { plain, grouped } = PATTERNS[decimal];
  const text = inAscii(cell);
  if (plain.test(text)) return decimal === '.' ? text : text.replace(',', '.');
  if (!grouped.test(text)) return undefined;
  return text.replace(decimal === '.' ? /[^-\d.]/g : /[^-\d,]/g, '').replace(',', '.');
}

function wholeOf(text: string): number | bigint | undefined {
  const value = Number(text);
  if (Number.isSafeInteger(value)) return value + 0;
  const whole = text.length > 21 ? undefined : BigInt(text);
  return whole !== undefined && BigInt.asIntN(64, whole) === whole ? whole : undefined;
}

export function parseInteger(cell: string, decimal: Decimal): number | bigint | undefined {
  const text = canonical(cell, decimal);
  return text !== undefined && WHOLE.test(text) && !CODE.test(text) ? wholeOf(text) : undefined;
}

export function parseNumber(cell: string, decimal: Decimal): number | undefined {
  const text = canonical(cell, decimal);
  if (text === undefined) {
    if (!/^[-+]?(inf|infinity|∞)$/i.test(cell)) return undefined;
    return cell.startsWith('-') ? -Infinity : Infinity;
  }
  const value = Number(text);
  return Number.isFinite(value) && !CODE.test(text) ? value : undefined;
}

/** Also takes leading zeros, currencies, percentages and accountants' negatives. */
export function parseAmount(cell: string, decimal: Decimal): number | undefined {
  const bare = inAscii(cell).replace(CURRENCY, '').trim();
  const negative = /^\((.+)\)$|^(.+)-$/.exec(bare);
  const signed = negative ? `-${(negative[1] ?? negative[2]).trim()}` : bare;
  const text = canonical(signed.replace(/\s?%$/, ''), decimal);
  if (text === undefined) return parseNumber(cell, decimal);
  const value = Number(signed.endsWith('%') ? `${text}e-2` : text);
  return Number.isFinite(value) ? value : undefined;
}

/** Any amount without a fraction, such as "007" or "12.0". */
export function parseWholeAmount(cell: string, decimal: Decimal): number | bigint | undefined {
  const digits = canonical(cell, decimal)?.replace(/\.0*$/, '');
  if (digits !== undefined && WHOLE.test(digits)) return wholeOf(digits);
  const value = parseAmount(cell, decimal);
  return Number.isSafeInteger(value) ? value : undefined;
}

/** The decimal sign that a cell proves, if it can be read in only one way. */
export function provenDecimal(cell: string): Decimal | undefined {
  const [point, comma] = [parseNumber(cell, '.'), parseNumber(cell, ',')];
  if ((point === undefined) === (comma === undefined)) return undefined;
  return point === undefined ? ',' : '.';
}
