import { parseAmount } from '../files/cells/numbers';
import type { Decimal } from '../files/source';
import { findConversion, isCurrency, isMeasure, normalizeUnit } from './units';

/** How the amounts of a column are written. It is saved in model files. */
export interface AmountFormat {
  decimal: Decimal;
  /** Units that are read as written. Other units are converted to the first, or not read. */
  units: string[];
  /** What a number without a unit is multiplied by, or null where that cannot be known. */
  bare: number | null;
}

/** A cell taken apart: "(£1,200k)" has the digits "1,200", the factor -1000 and the unit "£". */
export interface Amount {
  digits: string;
  factor: number;
  unit: string;
  /** It is a limit or an estimate, such as "<5" or "10+". */
  isRough: boolean;
}

export interface CountedAmount extends Amount {
  count: number;
}

const MAX_LENGTH = 48;
const MIN_UNIT_SHARE = 0.05;
const PARTS = /^(\D*?)(\d(?:[\d.,'’ ]*\d)?(?:e[-+]?\d+)?|(?<!\p{L})[.,]\d+)(.*)$/iu;
const CLOCK = /^(\d\d?):([0-5]\d)(?::([0-5]\d))? ?([ap]m)?$/i;
const ROUGH = /^(?:[<>]=?|[≤≥~≈]|approx\.?|about|ca\.|約)/i;
const UNIT = /^(?:[\p{L}\p{Sc}%°/. ]{1,16}[23]?)?$/u;
const MULTIPLIER =
  /^(?:(thousand|million|billion|mio|mn|bn|[kmb])\.?(?![\p{L}/\d])|([千万萬億亿]))/iu;
const MULTIPLIERS: [RegExp, number][] = [
  [/^(k|thousand|千)$/i, 1e3],
  [/^[万萬]$/, 1e4],
  [/^m/i, 1e6],
  [/^[億亿]$/, 1e8],
  [/^b/i, 1e9],
];

/** A time of day or a duration, as hours. */
function splitClock(text: string): Amount | undefined {
  const [, hour, minutes, seconds = 0, half] = CLOCK.exec(text) ?? [];
  if (hour === undefined) return undefined;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const factor = hours + Number(minutes) / 60 + Number(seconds) / 3600;
  return { digits: '1', factor, unit: 'h:mm', isRough: false };
}

/** Splits "k€" into 1000 and "€". Without a currency, "m" is metres and "b" is no multiplier. */
function splitMultiplier(suffix: string, hasCurrency: boolean): [number, string] {
  const match = MULTIPLIER.exec(suffix);
  if (!match) return [1, suffix];
  const [word, rest] = [match[1] ?? match[2], suffix.slice(match[0].length).trim()];
  if (/^[mbB]$/.test(word) && !hasCurrency && !isCurrency(normalizeUnit(rest))) return [1, suffix];
  return [MULTIPLIERS.find(([pattern]) => pattern.test(word))?.[1] ?? 1, rest];
}

export function splitAmount(cell: string): Amount | undefined {
  if (cell.length > MAX_LENGTH) return undefined;
  const text = cell
    .normalize('NFKC')
    .replace(/[−–▲△]/g, '-')
    .trim();
  const parts = PARTS.exec(text);
  if (!parts) return undefined;
  if (parts[3].startsWith(':')) return splitClock(text);
  // In "12,-" the dash stands for no cents.
  const [before, after] = [parts[1].replace(ROUGH, ''), parts[3].replace(/^[.,]-+/, '')];
  const signs = `${before}0${after}`.replace(/[^-()0]/g, '');
  if (!['0', '-0', '0-', '(0)'].includes(signs)) return undefined;
  const [prefix, suffix] = [before, after].map((part) => part.replace(/[-+()]/g, '').trim());
  const leading = normalizeUnit(prefix);
  if (leading !== '' && leading !== '%' && !isCurrency(leading)) return undefined;
  // "CAD-100" is a code, and "12-B" a seat.
  if (/\p{L}-$/u.test(before) || /^-\p{L}/u.test(after)) return undefined;
  const [multiplier, rest] = splitMultiplier(suffix, isCurrency(leading));
  if (!UNIT.test(rest)) return undefined;
  const trailing = normalizeUnit(rest);
  const isOneUnit = leading === '' || trailing === '' || isCurrency(trailing);
  return {
    digits: parts[2],
    factor: signs === '0' ? multiplier : -multiplier,
    unit: isOneUnit ? trailing || leading : leading + trailing,
    isRough: before !== parts[1] || after.includes('+'),
  };
}

/** The decimal sign of digits that can be read in only one way. */
export function findDecimalSign(digits: string): Decimal | undefined {
  const [point, comma] = [parseAmount(digits, '.'), parseAmount(digits, ',')];
  if ((point === undefined) === (comma === undefined)) return undefined;
  return point === undefined ? ',' : '.';
}

function readDigits({ digits, factor }: Amount, decimal: Decimal): number {
  const value = parseAmount(digits, decimal) ?? parseAmount(digits, decimal === '.' ? ',' : '.');
  return (value ?? NaN) * factor + 0;
}

/** NaN where the amount does not fit the format. A percentage becomes a fraction. */
export function readAmount(amount: Amount, { decimal, units, bare }: AmountFormat): number {
  const value = readDigits(amount, decimal);
  if (amount.unit === '') return value === 0 ? 0 : value / (1 / (bare ?? NaN));
  if (units.includes(amount.unit)) return amount.unit === '%' ? value / 100 : value;
  return value * (findConversion(amount.unit, units[0]) ?? NaN);
}

function countRows(amounts: CountedAmount[]): number {
  return amounts.reduce((sum, { count }) => sum + count, 0);
}

/** The decimal sign that the cells show, if any does. */
export function detectDecimal(amounts: CountedAmount[]): Decimal | undefined {
  let lead = 0;
  for (const { digits, count } of amounts) {
    const sign = /[.,]/.test(digits) ? findDecimalSign(digits) : undefined;
    if (sign) lead += sign === '.' ? count : -count;
  }
  return lead === 0 ? undefined : lead > 0 ? '.' : ',';
}

/** For a column in which every sign comes before three digits. Money rarely has three decimals. */
export function guessDecimal(amounts: CountedAmount[]): Decimal {
  const isGrouped = ({ digits, unit, factor }: Amount): boolean =>
    digits.includes('.') && isCurrency(unit) && Math.abs(factor) === 1;
  return amounts.some(isGrouped) ? ',' : '.';
}

function chooseUnits(amounts: CountedAmount[]): string[] {
  const counts = new Map<string, number>();
  for (const { unit, count } of amounts) counts.set(unit, (counts.get(unit) ?? 0) + count);
  counts.delete('');
  const least = countRows(amounts) * MIN_UNIT_SHARE;
  const ranked = [...counts].sort(([a, ofA], [b, ofB]) => ofB - ofA || (a < b ? -1 : 1));
  if (ranked.length === 0) return [];
  const [[main, count], ...others] = ranked;
  if (count < least && !isCurrency(main) && !isMeasure(main)) return [];
  if (!isCurrency(main)) return [main];
  return [main, ...others.flatMap(([unit, own]) => (isCurrency(unit) && own >= least ? unit : []))];
}

/** Among percentages, 5 may mean 5% and so may 0.05. The sizes of both kinds decide. */
function findBareFactor(amounts: CountedAmount[], decimal: Decimal): number | null {
  const findLargest = (unit: string): number =>
    amounts
      .filter((amount) => amount.unit === unit)
      .reduce((most, amount) => Math.max(most, Math.abs(readDigits(amount, decimal)) || 0), 0);
  const [bare, percent] = [findLargest(''), findLargest('%')];
  if (bare === 0) return null;
  return bare <= Math.max(1, percent / 50) && bare * 10 < percent ? 1 : 0.01;
}

export function detectAmountFormat(amounts: CountedAmount[], decimal: Decimal): AmountFormat {
  const units = chooseUnits(amounts);
  return { decimal, units, bare: units[0] === '%' ? findBareFactor(amounts, decimal) : 1 };
}
