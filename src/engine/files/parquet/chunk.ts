import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import type { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { getColumnLength } from '../../table/columns';
import type { FileData, FileType } from '../source';
import { encodeColumn } from './encode';
import { compress } from './snappy';

export type Metadata = Parameters<typeof writeMetadata>[1];
type ChunkMetadata = NonNullable<Metadata['row_groups'][number]['columns'][number]['meta_data']>;
type PageHeader = Parameters<typeof writePageHeader>[1];

export interface ColumnChunk {
  pieces: Uint8Array[];
  metadata: Omit<ChunkMetadata, 'path_in_schema'>;
}

const HEADER_BYTES = 64;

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

/** A page as it is stored, and the bytes that it would take without compression. */
function buildPage(
  bytes: Uint8Array,
  header: Omit<PageHeader, 'uncompressed_page_size' | 'compressed_page_size'>,
): { pieces: Uint8Array[]; size: number; plainSize: number } {
  const packed = compress(bytes);
  const start = new ByteWriter(HEADER_BYTES);
  writePageHeader(start, {
    ...header,
    uncompressed_page_size: bytes.length,
    compressed_page_size: packed.length,
  });
  return {
    pieces: [start.getBytes(), packed],
    size: start.offset + packed.length,
    plainSize: start.offset + bytes.length,
  };
}

/** One column of one row group. Its offsets count from its own start. */
export function buildChunk(data: FileData): ColumnChunk {
  const { dictionary, page, missing, min, max } = encodeColumn(data);
  const first =
    dictionary &&
    buildPage(dictionary.bytes, {
      type: 'DICTIONARY_PAGE',
      dictionary_page_header: { num_values: dictionary.size, encoding: 'PLAIN' },
    });
  const last = buildPage(page, {
    type: 'DATA_PAGE',
    data_page_header: {
      num_values: getColumnLength(data),
      encoding: dictionary ? 'RLE_DICTIONARY' : 'PLAIN',
      definition_level_encoding: 'RLE',
      repetition_level_encoding: 'RLE',
    },
  });
  return {
    pieces: [...(first?.pieces ?? []), ...last.pieces],
    metadata: {
      type: STORED_TYPES[data.type].type,
      encodings: dictionary ? ['PLAIN', 'RLE', 'RLE_DICTIONARY'] : ['PLAIN', 'RLE'],
      codec: 'SNAPPY',
      num_values: BigInt(getColumnLength(data)),
      total_compressed_size: BigInt((first?.size ?? 0) + last.size),
      total_uncompressed_size: BigInt((first?.plainSize ?? 0) + last.plainSize),
      dictionary_page_offset: dictionary && 0n,
      data_page_offset: BigInt(first?.size ?? 0),
      statistics: { null_count: BigInt(missing), min_value: min, max_value: max },
    },
  };
}
