import { createHash } from 'node:crypto';

/** A short fingerprint of plain data. */
export function hashValue(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('base64url').slice(0, 22);
}

export function hashArrays(arrays: Uint32Array[]): string {
  const hash = createHash('sha256').update(arrays.map(({ length }) => length).join());
  for (const array of arrays) hash.update(array);
  return hash.digest('base64url');
}
