import { createHash } from 'node:crypto';

/** A short fingerprint of plain data. */
export function hashValue(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('base64url').slice(0, 22);
}
