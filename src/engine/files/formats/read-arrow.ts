import { open } from 'node:fs/promises';
import {
  compressionRegistry,
  CompressionType,
  DataType,
  RecordBatchReader,
  Schema,
  type Field,
  type RecordBatch,
} from 'apache-arrow';
import { decompress as unzstd } from 'fzstd';
import { checkBuilders, NumberBuilder, TextBuilder } from '../../table/builders';
import { streamBytes } from '../format';
import { deduplicateNames, withNames } from '../names';
import { convertPeriods, findPeriods } from '../periods';
import {
  checkColumnCount,
  refuseDamaged,
  takeOnlyBatch,
  type FileType,
  type RawBatch,
  type ReadContext,
  type ReadOptions,
  type Source,
} from '../source';
import {
  buildRange,
  findRangeIndex,
  noteDuration,
  noteRounding,
  type RangeIndex,
} from '../stored-types';
import { appendArrow, canOverflow, getValueType, hasOverflow, toFileType } from './arrow-values';
import { decompressLz4 } from './lz4';

const SAMPLE_ROWS = 100;

// pandas and R compress Feather files unless told not to.
compressionRegistry.set(CompressionType.LZ4_FRAME, { decode: decompressLz4 });
// The copy is aligned, as a view of 64-bit values needs.
compressionRegistry.set(CompressionType.ZSTD, { decode: (bytes) => new Uint8Array(unzstd(bytes)) });

interface Outline {
  fields: Field[];
  types: FileType[];
  index?: RangeIndex;
  periods?: Map<string, string>;
}

/** The file's schema, then each of its record batches. */
async function* readRecords(path: string): AsyncGenerator<Schema | RecordBatch> {
  const file = await open(path);
  try {
    const { buffer } = await file.read(Buffer.alloc(6), 0, 6, 0);
    const isStream = buffer.toString() !== 'ARROW1';
    const reader = await (
      isStream
        ? await RecordBatchReader.from(streamBytes(path))
        : await RecordBatchReader.from(file)
    ).open();
    yield reader.schema;
    yield* reader;
  } catch (error) {
    refuseDamaged('Arrow', error);
  } finally {
    await file.close();
  }
}

function parseIndex({ metadata }: Schema): RangeIndex | undefined {
  // Python writes NaN although JSON has none, so only this list is parsed.
  const list = /"index_columns":\s*(\[.*?\}\])/.exec(metadata.get('pandas') ?? '')?.[1];
  try {
    return findRangeIndex(JSON.parse(list ?? 'null'));
  } catch {
    return undefined;
  }
}

/** Reads past the schema only where the rows decide something. */
async function readOutline(path: string, context: ReadContext): Promise<Outline> {
  let outline: Outline = { fields: [], types: [] };
  let rowCount = 0;
  for await (const item of readRecords(path)) {
    context.checkCancelled?.();
    if (item instanceof Schema) {
      const { fields } = item;
      checkColumnCount(fields.length);
      outline = {
        fields,
        types: fields.map(({ type }) => toFileType(type)),
        index: parseIndex(item),
        periods: findPeriods(item.metadata.get('pandas')),
      };
      if (!outline.index && !fields.some(({ type }) => canOverflow(type))) break;
      continue;
    }
    rowCount += item.numRows;
    // Whole numbers beyond 64 bits are identifiers, whose digits a double would lose.
    item.data.children.forEach((data, column) => {
      if (canOverflow(data.type) && hasOverflow(data)) outline.types[column] = 'text';
    });
  }
  return outline.index?.length === rowCount ? outline : { ...outline, index: undefined };
}

export async function openArrow(
  path: string,
  _options: ReadOptions,
  context: ReadContext,
): Promise<Source> {
  const { fields, types, index, periods } = await readOutline(path, context);
  const names = deduplicateNames(
    [...fields, ...(index ? [index] : [])].map(({ name }) => name),
    context,
  );
  fields.forEach(({ type }, column) => {
    if (DataType.isDuration(getValueType(type))) noteDuration(names[column], context);
  });
  const rounded = new Set<number>();

  async function* read(batchRows: number, maxRows: number): AsyncGenerator<RawBatch> {
    const start = (): (NumberBuilder | TextBuilder)[] =>
      types.map((type) => (type === 'text' ? new TextBuilder() : new NumberBuilder(type)));
    let builders = start();
    let [rowsBefore, rowCount] = [0, 0];
    const finish = (): RawBatch => {
      const columns = builders.map((builder, column) =>
        convertPeriods(builder.finish(), periods?.get(fields[column].name)),
      );
      if (index) columns.push(buildRange(index, rowsBefore, rowCount));
      return { columns: withNames(names, columns), rowCount };
    };
    for await (const batch of readRecords(path)) {
      if (batch instanceof Schema || batch.numRows === 0) continue;
      if (rowCount >= batchRows) {
        yield finish();
        [builders, rowsBefore, rowCount] = [start(), rowsBefore + rowCount, 0];
      }
      const rows = Math.min(batch.numRows, maxRows - rowCount);
      try {
        builders.forEach((builder, column) => {
          context.checkCancelled?.();
          appendArrow(builder, batch.data.children[column], rows, (example) => {
            if (!rounded.has(column)) noteRounding(names[column], example, context);
            rounded.add(column);
          });
        });
      } catch (error) {
        refuseDamaged('Arrow', error);
      }
      checkBuilders(builders);
      if ((rowCount += rows) >= maxRows) break;
    }
    yield finish();
  }

  return {
    detected: {},
    isTyped: true,
    async sample() {
      const batch = await takeOnlyBatch(read(Infinity, SAMPLE_ROWS));
      return { ...batch, isWhole: batch.rowCount < SAMPLE_ROWS };
    },
    batches: (batchRows) => read(batchRows, Infinity),
  };
}
