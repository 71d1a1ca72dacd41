const UNDEFINED = '–';

const whole = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });

export function formatCount(count: number): string {
  return whole.format(count);
}

/** At most `digits` significant digits, but a whole part is never rounded away. */
export function formatNumber(value: number | null | undefined, digits = 4): string {
  if (typeof value !== 'number' || Number.isNaN(value)) return UNDEFINED;
  const size = Math.abs(value);
  if (size === 0) return '0';
  if (size < 1e-4 || size >= 1e15) return value.toExponential(Math.min(digits - 1, 2));
  if (size >= 10 ** (digits - 1)) return whole.format(value);
  return value.toLocaleString('en-US', { maximumSignificantDigits: digits });
}

export function formatPercent(share: number | null | undefined, decimals = 1): string {
  return typeof share === 'number' ? `${(share * 100).toFixed(decimals)}%` : UNDEFINED;
}

/** Never rounds to 0% or 100% unless that is exact. */
export function formatShare(part: number, whole: number): string {
  if (part === 0) return '0%';
  if (part === whole) return '100%';
  const percent = (100 * part) / whole;
  if (percent < 0.1) return '<0.1%';
  return percent > 99.9 ? '>99.9%' : `${percent.toFixed(1)}%`;
}

/** Rounds a fraction to so many significant digits, but keeps every digit before the point. */
export function formatDigits(value: number, digits = 6): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e16)) {
    return Number(value.toPrecision(Math.min(digits, 6))).toExponential();
  }
  return String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

const IN_LABEL_UNITS = ['rmse', 'mse', 'mae', 'var'];

/** Four decimals, so that a column of scores lines up. */
export function formatMetric(name: string, value: number | null | undefined): string {
  const isScore = typeof value === 'number' && Math.abs(value) < 100;
  return isScore && !IN_LABEL_UNITS.includes(name) ? value.toFixed(4) : formatNumber(value, 5);
}

/** "0.844 to 0.861": a digit fewer than the metric itself, to keep the column narrow. */
export function formatRange(name: string, range: readonly number[] | null | undefined): string {
  const formatEnd = (end: number): string =>
    Math.abs(end) < 100 && !IN_LABEL_UNITS.includes(name) ? end.toFixed(3) : formatNumber(end);
  return range?.map(formatEnd).join(' to ') ?? UNDEFINED;
}
