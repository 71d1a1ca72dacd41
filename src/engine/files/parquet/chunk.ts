import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import type { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import { getColumnLength } from '../../table/columns';
import type { FileData, FileType } from '../source';
import { encodeColumn } from './encode';

export type Metadata = Parameters<typeof writeMetadata>[1];
type ChunkMetadata = NonNullable<Metadata['row_groups'][number]['columns'][number]['meta_data']>;
type PageHeader = Parameters<typeof writePageHeader>[1];

export interface ColumnChunk {
  bytes: Uint8Array;
  metadata: Omit<ChunkMetadata, 'path_in_schema'>;
}

export const STORED_TYPES = {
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

/** One column of one row group. Its offsets count from its own start. */
export function buildChunk(data: FileData): ColumnChunk {
  const output = new ByteWriter();
  const { dictionary, page, missing, min, max } = encodeColumn(data);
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
      num_values: getColumnLength(data),
      encoding: dictionary ? 'RLE_DICTIONARY' : 'PLAIN',
      definition_level_encoding: 'RLE',
      repetition_level_encoding: 'RLE',
    },
  });
  return {
    bytes: new Uint8Array(output.getBuffer()),
    metadata: {
      type: STORED_TYPES[data.type].type,
      encodings: dictionary ? ['PLAIN', 'RLE', 'RLE_DICTIONARY'] : ['PLAIN', 'RLE'],
      codec: 'SNAPPY',
      num_values: BigInt(getColumnLength(data)),
      total_compressed_size: BigInt(output.offset),
      total_uncompressed_size: BigInt(output.offset + saved),
      dictionary_page_offset: dictionary && 0n,
      data_page_offset: BigInt(dataStart),
      statistics: { null_count: BigInt(missing), min_value: min, max_value: max },
    },
  };
}
