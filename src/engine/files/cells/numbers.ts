import type { Decimal } from '../source';

interface Patterns {
  plain: RegExp;
  grouped: RegExp;
}

function buildPatterns(decimal: string, thousands: string): Patterns {
  const groups = `[1-9]\\d{0,2}([${thousands} \u00a0\u202f\u2009'’])\\d{3}(?:\\1\\d{3})*`;
  const indianGroups = `[1-9]\\d?(?:,\\d\\d)+,\\d{3}`;
  const whole = decimal === '.' ? `${groups}|${indianGroups}` : groups;
  return {
    plain: new RegExp(`^[-+]?(?:\\d+(?:[${decimal}]\\d*)?|[${decimal}]\\d+)(?:[eE][-+]?\\d+)?$`),
    grouped: new RegExp(`^[-+]?(?:${whole})(?:[${decimal}]\\d+)?$`),
  };
}

const PATTERNS = { '.': buildPatterns('.', ','), ',': buildPatterns(',', '.') };

/** A postcode or a telephone number: as a number it would lose its first character. */
const CODE = /^(?:[-+]?0\d|\+\d{7,}$)/;
const INTEGER = /^[-+]?\d+$/;
const CURRENCY = /\p{Sc}|\b(?:USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD)\b/gu;

function toAscii(cell: string): string {
  if (!/[\u2212\uff01-\uff5e]/.test(cell)) return cell;
  return cell.replace('\u2212', '-').replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'));
}

/** The cell in JavaScript's notation, or undefined if it is not a number. */
function toCanonical(cell: string, decimal: Decimal): string | undefined {
  const { plain, grouped } = PATTERNS[decimal];
  const text = toAscii(cell);
  if (plain.test(text)) return decimal === '.' ? text : text.replace(',', '.');
  if (!grouped.test(text)) return undefined;
  return text.replace(decimal === '.' ? /[^-\d.]/g : /[^-\d,]/g, '').replace(',', '.');
}

function toInteger(text: string): number | bigint | undefined {
  const value = Number(text);
  if (Number.isSafeInteger(value)) return value + 0;
  const whole = text.length > 21 ? undefined : BigInt(text);
  return whole !== undefined && BigInt.asIntN(64, whole) === whole ? whole : undefined;
}

export function parseInteger(cell: string, decimal: Decimal): number | bigint | undefined {
  const text = toCanonical(cell, decimal);
  return text !== undefined && INTEGER.test(text) && !CODE.test(text) ? toInteger(text) : undefined;
}

export function parseNumber(cell: string, decimal: Decimal): number | undefined {
  const text = toCanonical(cell, decimal);
  if (text === undefined) {
    if (!/^[-+]?(inf|infinity|∞)$/i.test(cell)) return undefined;
    return cell.startsWith('-') ? -Infinity : Infinity;
  }
  const value = Number(text);
  return Number.isFinite(value) && !CODE.test(text) ? value : undefined;
}

/** Also takes leading zeros, currencies, percentages and negatives in accounting style. */
export function parseAmount(cell: string, decimal: Decimal): number | undefined {
  const bare = toAscii(cell).replace(CURRENCY, '').trim();
  const negative = /^\((.+)\)$|^(.+)-$/.exec(bare);
  const signed = negative ? `-${(negative[1] ?? negative[2]).trim()}` : bare;
  const text = toCanonical(signed.replace(/\s?%$/, ''), decimal);
  if (text === undefined) return parseNumber(cell, decimal);
  const value = Number(signed.endsWith('%') ? `${text}e-2` : text);
  return Number.isFinite(value) ? value : undefined;
}

/** Any amount without a fraction, such as "007" or "12.0". */
export function parseIntegerAmount(cell: string, decimal: Decimal): number | bigint | undefined {
  const digits = toCanonical(cell, decimal)?.replace(/\.0*$/, '');
  if (digits !== undefined && INTEGER.test(digits)) return toInteger(digits);
  const value = parseAmount(cell, decimal);
  return Number.isSafeInteger(value) ? value : undefined;
}

/** Whether a number could also be two choices or a version, as 2,10 can and 2,05 cannot. */
export function mayBeList(cell: string): boolean {
  return /^\d+([.,][1-9]\d{0,2})?$/.test(cell);
}

/** The decimal sign of a cell that can be read in only one way. */
export function inferDecimalSign(cell: string): Decimal | undefined {
  const [point, comma] = [parseNumber(cell, '.'), parseNumber(cell, ',')];
  if ((point === undefined) === (comma === undefined)) return undefined;
  return point === undefined ? ',' : '.';
}
