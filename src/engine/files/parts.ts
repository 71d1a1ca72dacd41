import { existsSync, readdirSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import {
  expandPattern,
  isFolder,
  isHidden,
  listEntries,
  parsePattern,
  type Pattern,
} from './patterns';

/** One of the files that make a table. */
export interface Part {
  path: string;
  /** Its path below the chosen folder, with forward slashes. */
  name: string;
}

/** The files that reading a folder or a pattern may open. */
export interface Listing {
  folder: string;
  pattern?: Pattern;
  parts: Part[];
  /** The links among them or on the way to them, which may lead anywhere. */
  links: string[];
  /** Folders within a chosen folder that are not read. */
  skippedFolders: string[];
}

export const DELTA_LOG = '_delta_log';

function toPart(folder: string, path: string): Part {
  return { path, name: relative(folder, path).replaceAll(sep, '/') };
}

/** The format of a table whose log says which of its files count, if this is its folder. */
export function detectLoggedTable(folder: string): 'Delta' | 'Hudi' | 'Iceberg' | undefined {
  if (isFolder(join(folder, DELTA_LOG))) return 'Delta';
  if (existsSync(join(folder, '.hoodie'))) return 'Hudi';
  const metadata = join(folder, 'metadata');
  const isSnapshot = (name: string): boolean => /\.metadata\.json(\.gz)?$/.test(name);
  return isFolder(metadata) && readdirSync(metadata).some(isSnapshot) ? 'Iceberg' : undefined;
}

function listFolder(folder: string): Listing {
  const listing: Listing = { folder, parts: [], links: [], skippedFolders: [] };
  const isDelta = isFolder(join(folder, DELTA_LOG));
  const visit = (parent: string): void => {
    for (const entry of listEntries(parent)) {
      const { name } = entry;
      const path = join(parent, name);
      const isLog = name === DELTA_LOG && parent === folder;
      if (isHidden(name) && !isLog) continue;
      const isLink = entry.isSymbolicLink();
      if (isLink) listing.links.push(path);
      if (!(isLink ? isFolder(path) : entry.isDirectory()))
        listing.parts.push(toPart(folder, path));
      // Only partition folders are entered, so a path such as "/" is answered quickly.
      else if (isLog || (!isLink && (isDelta || name.includes('=')))) visit(path);
      else listing.skippedFolders.push(toPart(folder, path).name);
    }
  };
  visit(folder);
  return listing;
}

/** Undefined for a single file. It opens no file, so that a guard may ask before anything is read. */
export function listParts(path: string): Listing | undefined {
  const pattern = parsePattern(path);
  if (!pattern) return isFolder(path) ? listFolder(path) : undefined;
  const { folder } = pattern;
  const { files, links } = expandPattern(pattern);
  const parts = files.map((file) => toPart(folder, file));
  return { folder, pattern, parts, links, skippedFolders: [] };
}

/** Whether there is no such file or folder, or nothing matches the pattern. */
export function isMissing(path: string): boolean {
  try {
    return !existsSync(path) && !listParts(path)?.parts.length;
  } catch {
    return false;
  }
}
