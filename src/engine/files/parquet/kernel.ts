import { defineKernel } from '../../threads/thread-pool';
import type { FileData } from '../source';
import type { ColumnChunk } from './chunk';

/** Every thread loads this at its start, so the encoder is loaded only with the first job. */
export const encodeChunks = defineKernel<null, FileData, ColumnChunk>({
  name: 'encode-parquet',
  prepare: () => async (data) => (await import('./chunk')).buildChunk(data),
});
