import { statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { fail, type Reporter } from '../../../shared/problems';
import { formatNames } from '../../../shared/wording';
import { detectFormatByName } from '../format';
import { detectLoggedTable, type Listing, type Part } from '../parts';

const details = { param: 'path' };

/** These endings are also those of notes and downloads, so any other kind of data comes first. */
const DOUBTFUL = /\.(txt|dat|data|zip)(\.gz)?$/i;

export const isParquet = ({ name }: Part): boolean => detectFormatByName(name) === 'parquet';

/** The files of such a table include those of deleted rows and of writes that never finished. */
export function refuseLoggedTable({ folder, parts }: Listing): void {
  const folders = new Set([folder]);
  for (const { path } of parts)
    for (let parent = dirname(path); !folders.has(parent); parent = dirname(parent))
      folders.add(parent);
  for (let inner = folder; /=|^data$/.test(basename(inner));) folders.add((inner = dirname(inner)));
  for (const table of folders) {
    const kind = detectLoggedTable(table);
    if (!kind || (table !== folder && !parts.some(isParquet))) continue;
    const remedy =
      kind === 'Delta'
        ? 'Load that folder itself, and filter its rows.'
        : `Kindling does not read the ${kind} format. Export the table as Parquet, or as a Delta table.`;
    fail(
      'unsupported-format',
      `"${table}" holds a table in ${kind} format, whose files also contain deleted rows. ${remedy}`,
      details,
    );
  }
}

/** The names in a folder or a zip file that look like data. */
export function findDataFiles<T extends { name: string }>(files: T[]): T[] {
  const data = files.filter(({ name }) => detectFormatByName(name) || DOUBTFUL.test(name));
  const likely = data.filter(({ name }) => !DOUBTFUL.test(name));
  return likely.length > 0 ? likely : data;
}

function chooseInFolder({ folder, parts, skippedFolders }: Listing, reporter: Reporter): Part[] {
  const data = findDataFiles(parts);
  const chosen = data.some(isParquet) ? data.filter(isParquet) : data;
  if (chosen.length === 0) {
    const remedy =
      skippedFolders.length > 0
        ? `To read those in its folders, use a pattern such as "${basename(folder)}/**/*.csv".`
        : 'Choose a file in it.';
    fail('cannot-read', `"${folder}" is a folder without data files. ${remedy}`, details);
  }
  const isChosen = new Set(chosen);
  const others = parts.filter((part) => !isChosen.has(part) && findDataFiles([part]).length > 0);
  const left = [...others.map(({ name }) => name), ...skippedFolders.map((name) => `${name}/`)];
  if (left.length > 0) {
    const message = `The folder also holds ${formatNames(left)}, which is not read. A pattern can choose other files.`;
    reporter[chosen.length < data.length ? 'warn' : 'note']('skipped-files', message, details);
  }
  return chosen;
}

/** The files to read: at least one, and none that is empty. */
export function chooseParts(listing: Listing, path: string, reporter: Reporter): Part[] {
  const parts = listing.pattern ? listing.parts : chooseInFolder(listing, reporter);
  if (parts.length === 0) fail('file-not-found', `No file matches "${path}".`, details);
  // An empty Parquet file is a failed write, whereas Spark writes empty parts of text on purpose.
  const empty = new Set(
    parts.filter(
      (part) => !isParquet(part) && statSync(part.path, { throwIfNoEntry: false })?.size === 0,
    ),
  );
  if (empty.size === parts.length) fail('empty-file', `All files of "${path}" are empty.`, details);
  if (empty.size > 0) {
    const names = formatNames([...empty].map(({ name }) => name));
    reporter.warn('skipped-files', `Skipped what is empty: ${names}.`, details);
  }
  return parts.filter((part) => !empty.has(part));
}
