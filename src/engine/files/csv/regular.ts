import { stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Cancelled, ProblemError } from '../../../shared/problems';
import { getStrings } from '../../table/dictionary';
import { MAX_TABLE_BYTES } from '../../table/memory';
import { isUtf8Name } from '../encoding';
import { isGzipped } from '../format';
import { isEmptyColumn, withNames } from '../names';
import { makeScratch } from '../scratch';
import { ReadAgain, type FileData, type RawBatch, type ReadContext } from '../source';
import type { TextFile } from '../text-file';
import { readBulkBatches, type BulkPlan } from './bulk';
import { escapeRegex, type Dialect } from './dialect';
import { skipLines } from './rows';

/** DuckDB cannot read this file, or would not read it exactly. */
export class IrregularFile extends Error {}

export interface RegularFile extends Omit<BulkPlan, 'expectedRows'> {
  file: TextFile;
  skipRows: number;
  names: string[];
  bytesPerRow: number;
}

/** DuckDB does not say whether a cell was quoted, and padding within quotes must stay. */
async function hasPaddingAtQuotes(file: TextFile, { delimiter, quote }: Dialect): Promise<boolean> {
  if (quote === '') return false;
  const edge = `(?:${escapeRegex(delimiter)}|\\n)`;
  const pad = delimiter === '\t' ? '[^\\S\\t]' : '\\s';
  const space = '[^\\S\\n\\t]';
  const pattern = new RegExp(
    `${edge}(?:${quote}${pad}|${space}+${quote})|(?:${pad}${quote}|${quote}${space}+)${edge}`,
  );
  let tail = '\n';
  for await (const chunk of file.chunks()) {
    const text = tail + chunk;
    if (text.includes(quote) && pattern.test(text)) return true;
    tail = text.slice(-64);
  }
  return pattern.test(`${tail}\n`);
}

function hasPadding(data: FileData): boolean {
  return data.type === 'text' && getStrings(data.dictionary).some((text) => text !== text.trim());
}

/** In place, so that a few empty rows do not cost a copy of the table. */
function withoutRows(data: FileData, rows: number[]): FileData {
  if (rows.length === 0) return data;
  const compact = <T extends Float64Array | Int32Array | BigInt64Array>(array: T): T => {
    rows.forEach((row, gone) =>
      array.copyWithin(row - gone, row + 1, rows[gone + 1] ?? array.length),
    );
    return array.subarray(0, array.length - rows.length) as T;
  };
  if (data.type === 'text') return { ...data, codes: compact(data.codes) };
  return { ...data, values: compact(data.values), exact: data.exact && compact(data.exact) };
}

/**
 * Reads through DuckDB, from a temporary copy where the file is compressed, not UTF-8 or has a
 * title.
 */
export async function* readRegularBatches(
  regular: RegularFile,
  batchRows: number,
  context: ReadContext,
): AsyncGenerator<RawBatch> {
  const { file, skipRows, names, width } = regular;
  const needsCopy = skipRows > 0 || !isUtf8Name(file.encoding) || (await isGzipped(file.path));
  const scratch = needsCopy ? await makeScratch() : undefined;
  try {
    const path = scratch ? join(scratch.folder, 'table.csv') : file.path;
    if (scratch) await writeFile(path, skipLines(file.chunks(), skipRows));
    const rows = (await stat(path)).size / regular.bytesPerRow;
    const expectedRows = Math.ceil(Math.min(rows, MAX_TABLE_BYTES / (10 * width)));
    let isPadded = false;
    let hasEnded = false;
    for await (const batch of readBulkBatches(
      path,
      { ...regular, expectedRows },
      batchRows,
      context,
    )) {
      if (!batch.columns.slice(names.length).every(isEmptyColumn)) throw new IrregularFile();
      if (!isPadded && batch.columns.some(hasPadding)) {
        if (await hasPaddingAtQuotes(file, regular)) throw new IrregularFile();
        isPadded = true;
      }
      // Rows of empty cells count unless they end the table, but in a lone column they are blank lines.
      const { blankRows, rowCount } = batch;
      const isAtEnd = (row: number, i: number): boolean => rowCount - row === blankRows.length - i;
      const dropped = names.length > 1 ? blankRows.filter(isAtEnd) : blankRows;
      if (hasEnded && dropped.length < rowCount) throw new IrregularFile();
      hasEnded ||= names.length > 1 && dropped.length > 0;
      const columns = batch.columns.map((data) => withoutRows(data, dropped));
      yield {
        columns: withNames(names, columns),
        rowCount: rowCount - dropped.length,
        isPadded,
      };
    }
  } catch (error) {
    const isOurs = [ProblemError, Cancelled, ReadAgain, RangeError].some(
      (kind) => error instanceof kind,
    );
    if (isOurs) throw error;
    // Where only the encoding is at fault, reading the text corrects it and starts again.
    for await (const chunk of file.chunks()) void chunk;
    throw new IrregularFile();
  } finally {
    await scratch?.remove();
  }
}
