import { formatNumber } from '../../charts/format';

const compact = new Intl.NumberFormat('en-US', {
  notation: 'compact',
  maximumSignificantDigits: 3,
});

/** Where room is short: "246,009 + 61,502 rows" is "246K + 61.5K rows". */
export function shortenCounts(text: string): string {
  return text.replace(/\b\d{1,3}(,\d{3})+\b(?!\.\d)/g, (count) =>
    compact.format(Number(count.replaceAll(',', ''))),
  );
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
