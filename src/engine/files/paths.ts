import { resolve } from 'node:path';

export function isUri(path: string): boolean {
  return /^[a-z][a-z0-9+.-]+:\/\//i.test(path);
}

/** A path parameter as an absolute path. A cluster's URI stays as it is. */
export function resolveIn(folder: string, path: string): string {
  return isUri(path) ? path : resolve(folder, path);
}
