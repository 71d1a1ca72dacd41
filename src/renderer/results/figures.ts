/** Never rounds a few to none, or most to all. */
export function shareText(part: number, whole: number): string {
  if (part === 0) return '0%';
  if (part === whole) return '100%';
  const percent = (100 * part) / whole;
  if (percent < 0.1) return '<0.1%';
  return percent > 99.9 ? '>99.9%' : `${percent.toFixed(1)}%`;
}

/** Rounds a fraction to so many significant digits, but keeps every digit before the point. */
export function numberText(value: number, digits = 6): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e16)) {
    return Number(value.toPrecision(Math.min(digits, 6))).toExponential();
  }
  return String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
