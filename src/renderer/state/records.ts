// Keys of these records are names that users chose, which may be `__proto__`.

/** A copy with `key` set, or left out where `value` is undefined. */
export function withEntry<T>(
  record: Record<string, T> | undefined,
  key: string,
  value: T | undefined,
): Record<string, T> {
  const entries = new Map(Object.entries(record ?? {}));
  if (value === undefined) entries.delete(key);
  else entries.set(key, value);
  return Object.fromEntries(entries);
}

export function isSame(a: unknown, b: unknown): boolean {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}

export function toggleItem<T>(items: readonly T[], item: T, isIn: boolean): T[] {
  const others = items.filter((other) => other !== item);
  return isIn ? [...others, item] : others;
}
