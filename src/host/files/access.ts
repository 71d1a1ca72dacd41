import { readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { z } from 'zod';
import { listParts } from '../../engine/files/parts';
import { isUri } from '../../engine/files/paths';

export const useSchema = z.object({ access: z.enum(['read', 'write']), path: z.string() });
export type Use = z.infer<typeof useSchema>;

const MAX_LINKS = 40;

export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return !isUri(path) && way.split(sep)[0] !== '..' && !isAbsolute(way);
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Where a path leads through links, also if the file or the link's target is not there yet. */
export function realPath(path: string, links = 0): string {
  const real = attempt(() => realpathSync.native(path));
  if (real || dirname(path) === path) return real ?? path;
  const parent = realPath(dirname(path), links);
  const target = links < MAX_LINKS && attempt(() => readlinkSync(path));
  return target ? realPath(resolve(parent, target), links + 1) : join(parent, basename(path));
}

/** A folder or pattern is read as one table, so any of its parts may be a link to somewhere else. */
function listLinkTargets(path: string): string[] {
  return (attempt(() => listParts(path))?.links ?? []).map((link) => realPath(link));
}

/** Whether `path` is in `folder` and no link leads it out again. */
export function staysWithin(folder: string, path: string): boolean {
  const realFolder = realPath(folder);
  // A path elsewhere is not even looked at: on Windows that could contact another machine.
  if (!isWithin(folder, path) && !isWithin(realFolder, path)) return false;
  const real = realPath(path);
  return [real, ...listLinkTargets(real)].every((end) => isWithin(realFolder, end));
}

/** "ask": the user may allow it. "barred": nobody can, as it is beyond the served folder. */
export type Verdict = 'allowed' | 'ask' | 'barred';

export interface AccessRules {
  /** The folders that need no permission, by what may be done there. */
  free: Record<Use['access'], string[]>;
  /** Under `serve`, the folder that nothing else may leave. */
  boundary?: string;
}

/** Which files one open pipeline may touch. */
export class Access {
  private readonly granted = new Set<string>();

  constructor(private readonly rules: AccessRules) {}

  grant({ access, path }: Use): void {
    this.granted.add(`${access} ${path}`);
  }

  isGranted({ access, path }: Use): boolean {
    return this.granted.has(`${access} ${path}`) || this.granted.has(`write ${path}`);
  }

  verdict(use: Use): Verdict {
    const { free, boundary } = this.rules;
    if (free[use.access].some((folder) => staysWithin(folder, use.path))) return 'allowed';
    const isOnCluster = isUri(use.path) && !/^file:/i.test(use.path);
    if (boundary && !isOnCluster && !staysWithin(boundary, use.path)) return 'barred';
    return this.isGranted(use) ? 'allowed' : 'ask';
  }
}
