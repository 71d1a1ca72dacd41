const MILLISECONDS_PER_DAY = 86_400_000;
const ISO =
  /^(\d{4,6})-(\d\d)-(\d\d)(?:[ T]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,6})0*)?)?(?:Z|([-+])(\d\d)(?::?(\d\d)(?::(\d\d))?)?)?)?( BC)?$/;

export interface Timestamp {
  /** Since 1970. */
  days: number;
  /** Since that midnight, in UTC where the text names a zone. Absent where it has no time. */
  microseconds?: number;
}

function toSeconds(hours: string, minutes = '0', seconds = '0'): number {
  return Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
}

/** Reads a date or time as databases write it. Undefined unless the calendar has that day. */
export function parseTimestamp(text: string): Timestamp | undefined {
  const parts = ISO.exec(text);
  if (!parts) return undefined;
  const [, year, month, day, hours, minutes, seconds, fraction = '', sign] = parts;
  const date = new Date(0);
  date.setUTCFullYear(parts[12] ? 1 - Number(year) : Number(year), Number(month) - 1, Number(day));
  if (date.getUTCMonth() !== Number(month) - 1) return undefined;
  const days = date.getTime() / MILLISECONDS_PER_DAY;
  if (hours === undefined) return { days };
  const offset = sign ? Number(`${sign}1`) * toSeconds(parts[9], parts[10], parts[11]) : 0;
  const whole = toSeconds(hours, minutes, seconds) - offset;
  return { days, microseconds: whole * 1e6 + Number(fraction.padEnd(6, '0')) };
}
