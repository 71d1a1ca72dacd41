import { scaleUtc } from 'd3-scale';
import type { Axis, Range } from './spec';

type TimeUnit = NonNullable<Axis['time']>;

const MILLISECONDS_IN = { date: 86_400_000, timestamp: 0.001 };

/** ISO text, without a time of day that is midnight and without seconds that are zero. */
export function formatTime(unit: TimeUnit, value: number): string {
  const moment = new Date(Math.round(value * MILLISECONDS_IN[unit]));
  if (Number.isNaN(moment.getTime())) return String(value);
  const [day, time] = moment.toISOString().split('T');
  const clock = time.replace(/(:00)?\.000Z$|Z$/, '');
  return unit === 'date' || clock === '00:00' ? day : `${day} ${clock}`;
}

export function timeTicks(unit: TimeUnit, domain: Range, count: number): number[] {
  const factor = MILLISECONDS_IN[unit];
  return scaleUtc()
    .domain(domain.map((end) => end * factor))
    .ticks(count)
    .map((tick) => tick.getTime() / factor)
    .filter((tick) => unit !== 'date' || Number.isInteger(tick));
}
