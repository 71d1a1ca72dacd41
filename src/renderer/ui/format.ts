const UNDEFINED = '–';
const whole = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });

export function formatCount(count: number): string {
  return whole.format(count);
}

const compact = new Intl.NumberFormat('en-US', {
  notation: 'compact',
  maximumSignificantDigits: 3,
});

/** Where room is short: "246,009 + 61,502 rows" is "246K + 61.5K rows". */
export function withShortCounts(text: string): string {
  return text.replace(/\b\d{1,3}(,\d{3})+\b(?!\.\d)/g, (count) =>
    compact.format(Number(count.replaceAll(',', ''))),
  );
}

/** `counted(1200, 'row')` is "1,200 rows". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${formatCount(count)} ${count === 1 ? noun : plural}`;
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

export function formatSeconds(seconds: number): string {
  if (seconds < 1) return `${Math.max(1, Math.round(seconds * 1000))} ms`;
  if (seconds < 60) return `${seconds.toFixed(1)} s`;
  return `${Math.floor(seconds / 60)} min ${Math.floor(seconds % 60)} s`;
}

export function formatBytes(bytes: number): string {
  const units = ['bytes', 'kB', 'MB', 'GB', 'TB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return `${formatNumber(bytes / 1000 ** power, 3)} ${units[power]}`;
}
