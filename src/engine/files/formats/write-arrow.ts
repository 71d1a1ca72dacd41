import { writeFile } from 'node:fs/promises';
import { Field, makeData, RecordBatch, RecordBatchFileWriter, Schema, Struct } from 'apache-arrow';
import { toArrow } from '../../table/arrow';
import type { Sheet, Writer } from '../sheet';

function toRecordBatch({ names, columns, rowCount }: Sheet): RecordBatch {
  const children = columns.map(toArrow);
  const fields = children.map(({ type }, column) => new Field(names[column], type, true));
  const data = makeData({ type: new Struct(fields), length: rowCount, nullCount: 0, children });
  return new RecordBatch(new Schema(fields), data);
}

export const writeArrow: Writer = async (path, sheets) => {
  const writer = new RecordBatchFileWriter();
  for await (const sheet of sheets) writer.write(toRecordBatch(sheet));
  writer.close();
  await writeFile(path, writer);
};
