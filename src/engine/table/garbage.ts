import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const BYTES_BETWEEN_COLLECTIONS = 400 * 2 ** 20;

let uncollected = 0;
let collect: (() => void) | undefined;

/**
 * V8 does not count shared memory when it decides to collect garbage, so gigabytes of dead columns
 * would pile up behind a small heap. Each thread counts what it allocates, and forces a collection.
 */
export function noteSharedBytes(bytes: number): void {
  uncollected += bytes;
  if (uncollected >= BYTES_BETWEEN_COLLECTIONS) collectGarbage();
}

export function collectGarbage(): void {
  uncollected = 0;
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
}
