import { ownValue } from '../../../shared/json';
import { fail, silentReporter } from '../../../shared/problems';
import { openParquetParts } from '../parquet/read';
import type { Listing } from '../parts';
import type { FileType, ReadContext, ReadOptions, Source } from '../source';
import { readSnapshot, type Snapshot } from './delta-log';
import {
  describeParts,
  expandPartColumn,
  mapColumns,
  parsePartitionValue,
  type PartColumn,
} from './part-columns';

const TYPES: [RegExp, FileType][] = [
  [/^(byte|short|integer|long|decimal\((\d|1[0-8]), ?0\))$/, 'integer'],
  [/^(float|double|decimal\(\d+, ?[1-9]\d*\))$/, 'number'],
  [/^boolean$/, 'boolean'],
  [/^date$/, 'date'],
  [/^timestamp(_ntz)?$/, 'timestamp'],
];

const NO_FILES: Source = {
  detected: {},
  isTyped: true,
  obstacle: 'a Delta table without rows',
  sample: async () => ({ columns: [], rowCount: 0, isWhole: true }),
  async *batches() {
    yield { columns: [], rowCount: 0 };
  },
};

/** What a column holds where the files do not have it: the partition's value, or nothing. */
function toPartColumn(
  { name, type: stated }: Snapshot['fields'][number],
  { files }: Snapshot,
): PartColumn {
  const type = TYPES.find(([pattern]) => pattern.test(String(stated)))?.[1] ?? 'text';
  const cells = files.map(({ partitionValues }) => {
    const text = ownValue(partitionValues, name);
    const cell = text ? parsePartitionValue(text, type) : null;
    if (cell !== undefined) return cell;
    return fail(
      'bad-file',
      `The Delta table has a partition "${name}" of "${text}", which is no ${type}.`,
    );
  });
  return { name, type, cells };
}

/** The current rows of a Delta table, with the columns that its log states. */
export async function openDelta(
  listing: Listing,
  { fileColumn }: ReadOptions,
  context: ReadContext,
): Promise<Source> {
  const snapshot = await readSnapshot(listing, context.signal);
  const { files, fields, partitionColumns } = snapshot;
  if (fields.some(({ name }) => name === fileColumn))
    fail('bad-parameter', `The table already has a column "${fileColumn}".`, {
      param: 'fileColumn',
    });
  const columns = fields.map((field) => toPartColumn(field, snapshot));
  if (fileColumn !== undefined)
    columns.push({ name: fileColumn, type: 'text', cells: files.map(({ name }) => name) });
  // Older files lack the columns that were added later, which deserves no warning.
  const quiet = { ...context, warn: silentReporter.warn };
  const stored = files.length > 0 ? await openParquetParts(files, quiet) : NO_FILES;
  const source = mapColumns(stored, (batch) => {
    const byName = new Map(batch.columns.map(({ name, data }) => [name.toLowerCase(), data]));
    for (const name of partitionColumns) byName.delete(name.toLowerCase());
    source.parts = describeParts(
      files.map(({ path }) => path),
      columns.filter(({ name }) => !byName.has(name.toLowerCase())),
    );
    return columns.map((column) => {
      const data = byName.get(column.name.toLowerCase());
      return data ? { name: column.name, data } : expandPartColumn(column, batch.runs);
    });
  });
  return source;
}
