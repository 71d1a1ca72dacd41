import {
  assign,
  call,
  code,
  comment,
  literal,
  type Call,
  type Code,
  type Value,
} from '../../codegen/python';
import { unsupported } from '../../codegen/unsupported';
import type { ReadOptions } from '../../files/source';
import type { ResolvedRead } from '../../files/tables/read';
import type { WriteContext } from '../../kit/spark-translation';

/** Reads one file. `names` are its columns, where the table has more. */
type BuildReader = (location: Value, names?: string[]) => Call;

export function refuseOnSpark(what: string): never {
  return unsupported(
    `Spark cannot read ${what}. Save the table as Parquet on the embedded engine first.`,
    { param: 'path' },
  );
}

/** `isCopy`: whether only a copy of the start of a file on a cluster was read. */
export function checkReadable({ obstacle, parts }: ResolvedRead, isCopy: boolean): void {
  if (obstacle) refuseOnSpark(obstacle);
  if (isCopy && parts)
    unsupported('The file name cannot be added for files on a cluster.', { param: 'fileColumn' });
}

function buildSource(
  path: string,
  { parts, isPlainFolder, columns }: ResolvedRead,
  cells: Code,
  context: WriteContext,
  { rowNumber }: ReadOptions,
  buildReader: BuildReader,
): string[] {
  const location = /[*?[\]{}]/.test(path) ? call('escape_path', path) : path;
  if (!parts) return [assign(cells.text, buildReader(location))];
  // Spark reads a folder's files in an order of its own, which would change the row numbers.
  if (isPlainFolder && rowNumber === undefined)
    return [assign(cells.text, call('read_parquet_folder', code('spark'), location))];
  const files = context.variable('files');
  const added = new Set(parts[0].values.map(([name]) => name));
  const names = columns.map(({ name }) => name).filter((name) => !added.has(name));
  const reader = code(`lambda path: ${literal(buildReader(code('path'), names))}`);
  return [
    comment('The files at the time when this was written, with the values that they do not store.'),
    assign(files.text, new Map(parts.map((part) => [part.path, new Map(part.values)]))),
    assign(cells.text, call('read_parts', files, reader)),
  ];
}

/** Statements that put the rows of one file or of many into `cells`. */
export function buildPartStatements(...args: Parameters<typeof buildSource>): string[] {
  const [, { ticksPerSecond = [] }, cells] = args;
  const scaling = assign(cells.text, call('with_seconds', cells, new Map(ticksPerSecond)));
  return [...buildSource(...args), ...(ticksPerSecond.length > 0 ? [scaling] : [])];
}
