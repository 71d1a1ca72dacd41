import { basename } from 'node:path';
import { fail } from '../../../shared/problems';
import { detectFormat, READ_FORMATS } from '../format';
import { detectLoggedTable, type Listing, type Part } from '../parts';
import type { ReadFormat, OpenedSource, ReadContext, ReadOptions, Source } from '../source';
import { chooseParts, isParquet, refuseLoggedTable } from './choose';
import { combineFiles } from './combine';
import {
  describeParts,
  expandPartColumn,
  findPartitions,
  mapColumns,
  type PartColumn,
} from './part-columns';

type OpenFile = (path: string, options: ReadOptions, context: ReadContext) => Promise<OpenedSource>;

const FILE_COLUMN = 'file';

function isSameKind(a: ReadFormat, b: ReadFormat): boolean {
  return a.replace('jsonl', 'json') === b.replace('jsonl', 'json');
}

function refuseMixed(first: Part, format: ReadFormat, other: ReadFormat): void {
  if (isSameKind(format, other)) return;
  const ending = /(\.\w+)?(\.gz)?$/.exec(first.name)?.[0];
  fail(
    'different-files',
    `It is ${READ_FORMATS[other]}, but "${first.name}" is ${READ_FORMATS[format]}. Choose one kind with a pattern, such as *${ending}.`,
    { param: 'path' },
  );
}

/** Hive writes its parts without an ending. */
async function areParquet(parts: Part[]): Promise<boolean> {
  for (const { path } of parts.filter((part) => !isParquet(part)))
    if ((await detectFormat(path).catch(() => undefined)) !== 'parquet') return false;
  return true;
}

/** A column that the files have themselves is never replaced by the name of a folder. */
function addPartColumns(
  source: Source,
  parts: Part[],
  partitions: PartColumn[],
  fileColumn: string | undefined,
  isChosen: boolean,
): Source {
  let added: PartColumn[] = [];
  const result = mapColumns(source, ({ columns, runs }) => {
    const taken = new Set(columns.map(({ name }) => name));
    added = partitions.filter(({ name }) => !taken.has(name));
    result.isPlainFolder &&= added.length === partitions.length && fileColumn === undefined;
    for (const { name } of added) taken.add(name);
    if (fileColumn !== undefined) {
      if (isChosen && taken.has(fileColumn))
        fail('bad-parameter', `The file already has a column "${fileColumn}".`, {
          param: 'fileColumn',
        });
      let name = fileColumn;
      for (let copy = 2; taken.has(name); copy++) name = `${fileColumn}_${copy}`;
      result.fileColumn = name;
      added.push({ name, type: 'text', cells: parts.map((part) => part.name) });
    }
    result.parts = describeParts(
      parts.map(({ path }) => path),
      added,
    );
    return [...columns, ...added.map((column) => expandPartColumn(column, runs))];
  });
  return result;
}

/** One file with its name as a column, so that a model trained on many can score one. */
export function addFileColumn(source: Source, path: string, fileColumn: string): Source {
  const column: PartColumn = { name: fileColumn, type: 'text', cells: [basename(path)] };
  const result = mapColumns(source, ({ columns, rowCount }) => {
    if (columns.some(({ name }) => name === fileColumn))
      fail('bad-parameter', `The file already has a column "${fileColumn}".`, {
        param: 'fileColumn',
      });
    return [...columns, expandPartColumn(column, [{ part: 0, rows: rowCount }])];
  });
  return Object.assign(result, { parts: describeParts([path], [column]) });
}

/** A folder or a pattern as one table. */
export async function openMany(
  path: string,
  listing: Listing,
  openFile: OpenFile,
  options: ReadOptions,
  context: ReadContext,
): Promise<OpenedSource> {
  const { folder, pattern } = listing;
  if (!pattern && detectLoggedTable(folder) === 'Delta') {
    const { openDelta } = await import('./delta');
    return { format: 'parquet', source: await openDelta(listing, options, context) };
  }
  refuseLoggedTable(listing);
  const parts = chooseParts(listing, path, context);
  let format: ReadFormat | undefined;
  let source: Source;
  if (await areParquet(parts)) {
    format = 'parquet';
    source = await (await import('../parquet/read')).openParquetParts(parts, context);
  } else {
    const openPart = async (...args: Parameters<OpenFile>): Promise<Source> => {
      const opened = await openFile(...args);
      format ??= opened.format;
      if (!isSameKind(format, opened.format)) await opened.source.close?.();
      refuseMixed(parts[0], format, opened.format);
      return opened.source;
    };
    source = await combineFiles(parts, openPart, options, context);
  }
  // A chosen partition counts as one if it has further partitions. Folders above it never do.
  const own = !pattern && parts[0].name.includes('=') ? `${basename(folder)}/` : '';
  const partitions = findPartitions(parts.map(({ name }) => own + name));
  const isOneTable = format === 'parquet' && !pattern;
  const fileColumn = options.fileColumn ?? (isOneTable ? undefined : FILE_COLUMN);
  const combined = addPartColumns(
    source,
    parts,
    partitions,
    fileColumn,
    options.fileColumn !== undefined,
  );
  combined.isPlainFolder =
    isOneTable &&
    parts.length === listing.parts.length &&
    listing.skippedFolders.length === 0 &&
    !own.includes('=');
  return { format: format ?? 'csv', source: combined };
}
