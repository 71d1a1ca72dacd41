import { open } from 'node:fs/promises';
import { compressionRegistry, CompressionType, RecordBatchReader } from 'apache-arrow';
import { decompress as unzstd } from 'fzstd';
import { decompress as unlz4 } from 'lz4js';
import { appendArrow, createBuilder } from '../../table/arrow';
import { checkBuilders } from '../../table/builders';
import { streamBytes } from '../format';
import { deduplicateNames, withNames } from '../names';
import {
  checkColumnCount,
  refuseDamaged,
  takeOnlyBatch,
  type RawBatch,
  type ReadContext,
  type ReadOptions,
  type Source,
} from '../source';

const SAMPLE_ROWS = 100;

// pandas and R compress Feather files unless told not to.
compressionRegistry.set(CompressionType.LZ4_FRAME, { decode: (bytes) => unlz4(bytes) });
// The copy is aligned, as a view of 64-bit values needs.
compressionRegistry.set(CompressionType.ZSTD, { decode: (bytes) => new Uint8Array(unzstd(bytes)) });

async function* read(
  path: string,
  batchRows: number,
  maxRows: number,
  context: ReadContext,
): AsyncGenerator<RawBatch> {
  const file = await open(path);
  try {
    const { buffer } = await file.read(Buffer.alloc(6), 0, 6, 0);
    const isStream = buffer.toString() !== 'ARROW1';
    const reader = await (
      isStream
        ? await RecordBatchReader.from(streamBytes(path))
        : await RecordBatchReader.from(file)
    ).open();
    const { fields } = reader.schema;
    checkColumnCount(fields.length);
    const names = deduplicateNames(
      fields.map(({ name }) => name),
      context,
    );
    let builders = fields.map(({ type }) => createBuilder(type));
    const finish = (): RawBatch => ({
      columns: withNames(
        names,
        builders.map((builder) => builder.finish()),
      ),
      rowCount: builders[0]?.length ?? 0,
    });
    for await (const whole of reader) {
      if (builders[0]?.length >= batchRows) {
        yield finish();
        builders = fields.map(({ type }) => createBuilder(type));
      }
      const batch = whole.numRows > maxRows ? whole.slice(0, maxRows) : whole;
      builders.forEach((builder, column) => {
        context.checkCancelled?.();
        const vector = batch.getChildAt(column);
        if (vector) appendArrow(builder, vector);
      });
      checkBuilders(builders);
      if (builders[0]?.length >= maxRows) break;
    }
    yield finish();
  } catch (error) {
    refuseDamaged('Arrow', error);
  } finally {
    await file.close();
  }
}

export async function openArrow(
  path: string,
  _options: ReadOptions,
  context: ReadContext,
): Promise<Source> {
  return {
    detected: {},
    isTyped: true,
    async sample() {
      const batch = await takeOnlyBatch(read(path, Infinity, SAMPLE_ROWS, context));
      return { ...batch, isWhole: batch.rowCount < SAMPLE_ROWS };
    },
    batches: (batchRows) => read(path, batchRows, Infinity, context),
  };
}
