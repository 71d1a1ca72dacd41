import { open } from 'node:fs/promises';
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import { takeColumnRows } from '../../table/select-rows';
import type { Writer } from '../sheet';
import type { FileData, FileType } from '../source';
import { encodeColumn } from './encode';

type Metadata = Parameters<typeof writeMetadata>[1];
type RowGroup = Metadata['row_groups'][number];
type PageHeader = Parameters<typeof writePageHeader>[1];

const MAGIC = Buffer.from('PAR1');
const MAX_GROUP_ROWS = 2 ** 17;

const STORED_TYPES = {
  integer: { type: 'INT64' },
  number: { type: 'DOUBLE' },
  boolean: { type: 'BOOLEAN' },
  text: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } },
  date: { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } },
  timestamp: {
    type: 'INT64',
    logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: false, unit: 'MICROS' },
  },
} as const satisfies Record<FileType, Omit<Metadata['schema'][number], 'name'>>;

/** Returns the bytes that compression saved. */
function writePage(
  output: ByteWriter,
  bytes: Uint8Array,
  header: Omit<PageHeader, 'uncompressed_page_size' | 'compressed_page_size'>,
): number {
  const packed = snappyCompress(bytes);
  const sizes = { uncompressed_page_size: bytes.length, compressed_page_size: packed.length };
  writePageHeader(output, { ...header, ...sizes });
  output.appendBytes(packed);
  return bytes.length - packed.length;
}

function writeColumn(
  output: ByteWriter,
  name: string,
  data: FileData,
  rowCount: number,
): RowGroup['columns'][number] {
  const { dictionary, page, missing, min, max } = encodeColumn(data);
  const start = output.offset;
  let saved = 0;
  if (dictionary) {
    saved += writePage(output, dictionary.bytes, {
      type: 'DICTIONARY_PAGE',
      dictionary_page_header: { num_values: dictionary.size, encoding: 'PLAIN' },
    });
  }
  const dataStart = output.offset;
  saved += writePage(output, page, {
    type: 'DATA_PAGE',
    data_page_header: {
      num_values: rowCount,
      encoding: dictionary ? 'RLE_DICTIONARY' : 'PLAIN',
      definition_level_encoding: 'RLE',
      repetition_level_encoding: 'RLE',
    },
  });
  return {
    file_offset: 0n,
    meta_data: {
      type: STORED_TYPES[data.type].type,
      encodings: dictionary ? ['PLAIN', 'RLE', 'RLE_DICTIONARY'] : ['PLAIN', 'RLE'],
      path_in_schema: [name],
      codec: 'SNAPPY',
      num_values: BigInt(rowCount),
      total_compressed_size: BigInt(output.offset - start),
      total_uncompressed_size: BigInt(output.offset - start + saved),
      dictionary_page_offset: dictionary && BigInt(start),
      data_page_offset: BigInt(dataStart),
      statistics: { null_count: BigInt(missing), min_value: min, max_value: max },
    },
  };
}

/**
 * Pages are encoded straight from the columns, which takes a fraction of the time of copying them
 * into DuckDB. The library writes the headers and the footer, and compresses.
 */
export const writeParquet: Writer = async (path, sheets) => {
  const file = await open(path, 'w');
  try {
    const output = new ByteWriter();
    const flush = async (): Promise<void> => {
      await file.appendFile(output.getBytes());
      output.index = 0;
    };
    const groups: RowGroup[] = [];
    let fields: Metadata['schema'] = [];
    output.appendBytes(MAGIC);
    for await (const { names, columns, rowCount } of sheets) {
      fields = columns.map(({ type }, column) => ({
        name: names[column],
        repetition_type: 'OPTIONAL',
        ...STORED_TYPES[type],
      }));
      for (let start = 0; start < rowCount; start += MAX_GROUP_ROWS) {
        const length = Math.min(MAX_GROUP_ROWS, rowCount - start);
        const rows = length < rowCount && new Uint32Array(length).map((_, row) => start + row);
        const chunks = columns.map((data, column) =>
          writeColumn(output, names[column], rows ? takeColumnRows(data, rows) : data, length),
        );
        const sizes = chunks.map(({ meta_data }) => meta_data?.total_uncompressed_size ?? 0n);
        groups.push({
          columns: chunks,
          num_rows: BigInt(length),
          total_byte_size: sizes.reduce((sum, size) => sum + size),
        });
        await flush();
      }
    }
    writeMetadata(output, {
      version: 1,
      created_by: 'Kindling',
      schema: [{ name: 'schema', num_children: fields.length }, ...fields],
      num_rows: groups.reduce((sum, group) => sum + group.num_rows, 0n),
      row_groups: groups,
      metadata_length: 0,
    });
    output.appendBytes(MAGIC);
    await flush();
  } finally {
    await file.close();
  }
};
