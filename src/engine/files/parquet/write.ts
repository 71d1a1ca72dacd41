import { open } from 'node:fs/promises';
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { allocateShared } from '../../table/buffers';
import { takeColumnRows } from '../../table/select-rows';
import { singleThreadPool, type TaskGroup } from '../../threads/thread-pool';
import type { Sheet, Writer } from '../sheet';
import type { FileData } from '../source';
import { STORED_TYPES, type ColumnChunk, type Metadata } from './chunk';
import { encodeChunks } from './kernel';

type RowGroup = Metadata['row_groups'][number];

const MAGIC = Buffer.from('PAR1');
const MAX_GROUP_ROWS = 2 ** 17;
/** Fewer are encoded before another thread has started. */
const CELLS_FOR_THREADS = 1_000_000;

/** Only the cells, as a column's lineage would be copied to other threads for nothing. */
function takeGroup({ columns, rowCount }: Sheet, start: number, length: number): FileData[] {
  const rows = length < rowCount && allocateShared(Uint32Array, length);
  if (rows) rows.forEach((_, row) => (rows[row] = start + row));
  return columns.map((column) => {
    const data = rows ? takeColumnRows(column, rows) : column;
    return data.type === 'text'
      ? { type: data.type, codes: data.codes, dictionary: data.dictionary, rows: data.rows }
      : { type: data.type, values: data.values, exact: data.exact, rows: data.rows };
  });
}

/** `offset` is where the first chunk starts in the file. */
function describeGroup(chunks: ColumnChunk[], names: string[], offset: bigint): RowGroup {
  const columns = chunks.map(({ metadata }, column) => {
    const start = offset;
    offset += metadata.total_compressed_size;
    const placed = {
      path_in_schema: [names[column]],
      dictionary_page_offset: metadata.dictionary_page_offset === undefined ? undefined : start,
      data_page_offset: start + metadata.data_page_offset,
    };
    return { file_offset: 0n, meta_data: { ...metadata, ...placed } };
  });
  const size = chunks.reduce((sum, { metadata }) => sum + metadata.total_uncompressed_size, 0n);
  return { columns, num_rows: chunks[0].metadata.num_values, total_byte_size: size };
}

function buildFooter(fields: Metadata['schema'], groups: RowGroup[]): Uint8Array {
  const footer = new ByteWriter();
  writeMetadata(footer, {
    version: 1,
    created_by: 'Kindling',
    schema: [{ name: 'schema', num_children: fields.length }, ...fields],
    num_rows: groups.reduce((sum, group) => sum + group.num_rows, 0n),
    row_groups: groups,
    metadata_length: 0,
  });
  footer.appendBytes(MAGIC);
  return footer.getBytes();
}

/**
 * Pages are encoded straight from the columns, which takes a fraction of the time of copying them
 * into DuckDB. The library writes the headers and the footer.
 */
export const writeParquet: Writer = async (path, sheets, _options, context) => {
  const file = await open(path, 'w');
  const alone = singleThreadPool({ checkCancelled: () => context.checkCancelled?.() });
  let encoders: TaskGroup<FileData, ColumnChunk> | undefined;
  try {
    const groups: RowGroup[] = [];
    let fields: Metadata['schema'] = [];
    let offset = BigInt(MAGIC.length);
    await file.appendFile(MAGIC);
    for await (const sheet of sheets) {
      const { names, columns, rowCount } = sheet;
      fields = columns.map(({ type }, column) => ({
        name: names[column],
        repetition_type: 'OPTIONAL',
        ...STORED_TYPES[type],
      }));
      const isLarge = rowCount * columns.length >= CELLS_FOR_THREADS;
      encoders ??= ((isLarge && context.pool) || alone).open(encodeChunks, null);
      for (let start = 0; start < rowCount; start += MAX_GROUP_ROWS) {
        const length = Math.min(MAX_GROUP_ROWS, rowCount - start);
        const chunks = await encoders.map(takeGroup(sheet, start, length));
        groups.push(describeGroup(chunks, names, offset));
        const bytes = Buffer.concat(chunks.flatMap(({ pieces }) => pieces));
        await file.appendFile(bytes);
        offset += BigInt(bytes.length);
      }
    }
    await file.appendFile(buildFooter(fields, groups));
  } finally {
    encoders?.close();
    await file.close();
  }
};
