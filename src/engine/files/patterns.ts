import { existsSync, readdirSync, statSync, type Dirent } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { LIMITS } from '../../shared/limits';
import { fail } from '../../shared/problems';
import { pluralize } from '../../shared/wording';
import { isUri } from './paths';

/** A path with `*`, `?` or `**`. Brackets stay plain, because so many file names have them. */
export interface Pattern {
  /** The folder that all matches are in. */
  folder: string;
  /** The names below it, from the first that has a wildcard. */
  steps: string[];
}

const WILDCARD = /[*?]/;
/** Markers, checksums, logs and the lock files of Office. */
const HIDDEN = /^([._]|~\$)/;

export function isHidden(name: string): boolean {
  return HIDDEN.test(name) && !(name[0] === '_' && name.includes('='));
}

/** A file or folder that really has such a name is no pattern. */
export function parsePattern(path: string): Pattern | undefined {
  if (!WILDCARD.test(path) || isUri(path)) return undefined;
  const steps: string[] = [];
  let folder = path;
  for (; WILDCARD.test(folder) && !existsSync(folder); folder = dirname(folder))
    steps.unshift(basename(folder));
  if (!steps.some((step) => WILDCARD.test(step))) return undefined;
  return { folder, steps: steps.at(-1) === '**' ? [...steps, '*'] : steps };
}

/** Ignores case, so that a pipeline finds the same files on every system. */
function matchesName(step: string, name: string): boolean {
  if (isHidden(name) && WILDCARD.test(step[0])) return false;
  const [wanted, given] = [step, name].map((text) => [...text.normalize().toLowerCase()]);
  let [at, star, resumed] = [0, -1, 0];
  for (let position = 0; position < given.length;) {
    if (wanted[at] === '*') [star, resumed] = [at++, position];
    else if (wanted[at] === '?' || wanted[at] === given[position])
      [at, position] = [at + 1, position + 1];
    else if (star < 0) return false;
    else [at, position] = [star + 1, ++resumed];
  }
  return wanted.slice(at).every((sign) => sign === '*');
}

/** The positions in `steps` that are reached from these by passing one more name. */
function advance(steps: string[], positions: number[], name: string): number[] {
  const reached = new Set<number>();
  for (let position of positions) {
    for (; steps[position] === '**'; position++) if (!isHidden(name)) reached.add(position);
    if (position < steps.length && matchesName(steps[position], name)) reached.add(position + 1);
  }
  return [...reached];
}

/** Whether a file with these names below the pattern's folder would match. */
export function matchesPattern({ steps }: Pattern, names: string[]): boolean {
  return names
    .reduce((positions, name) => advance(steps, positions, name), [0])
    .includes(steps.length);
}

const collator = new Intl.Collator('en', { numeric: true });

/** In natural order, so that part 10 follows part 9. */
export function listEntries(folder: string): Dirent[] {
  return readdirSync(folder, { withFileTypes: true }).sort((a, b) =>
    collator.compare(a.name, b.name),
  );
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** The matching files, and the links that were followed on the way to them. */
export function expandPattern({ folder, steps }: Pattern): { files: string[]; links: string[] } {
  const files: string[] = [];
  const links: string[] = [];
  let seen = 0;
  const visit = (parent: string, positions: number[]): void => {
    for (const entry of listEntries(parent)) {
      if (++seen > LIMITS.searchedFiles) {
        const limit = pluralize(LIMITS.searchedFiles, 'file');
        fail('too-large', `The pattern has to look at more than ${limit}. Make it narrower.`, {
          param: 'path',
        });
      }
      const reached = advance(steps, positions, entry.name);
      const path = join(parent, entry.name);
      const isLink = entry.isSymbolicLink();
      const isBranch = isLink ? reached.length > 0 && isFolder(path) : entry.isDirectory();
      // As in a shell, ** enters no link, which could lead in a circle.
      const next = reached.filter(
        (at) => at < steps.length && !(isLink && positions.includes(at) && steps[at] === '**'),
      );
      if (isBranch ? next.length === 0 : !reached.includes(steps.length)) continue;
      if (isLink) links.push(path);
      if (isBranch) visit(path, next);
      else files.push(path);
    }
  };
  if (isFolder(folder)) visit(folder, [0]);
  return { files, links };
}
