import { formatNames } from '../../../shared/wording';

const MAX_DRIVERS = 5;
/** Beside the most important column, one with a smaller share of its drop is not worth naming. */
const MIN_SHARE = 0.1;

/** Says in words which columns matter. They come most important first. */
export function describeDrivers(
  columns: { name: string; drop: number | null; std: number | null }[],
): string | undefined {
  if (columns.every(({ drop }) => drop === null)) return undefined;
  const least = MIN_SHARE * (columns[0].drop ?? 0);
  const [first, ...others] = columns
    .filter(({ drop, std }) => drop !== null && drop > Math.max(least, std ?? 0))
    .slice(0, MAX_DRIVERS)
    .map(({ name }) => name);
  if (first === undefined) return 'No single column clearly matters to it.';
  return `It relies most on "${first}"${others.length > 0 ? `, then on ${formatNames(others)}` : ''}.`;
}
