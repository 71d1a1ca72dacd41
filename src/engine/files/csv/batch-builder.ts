import { checkBuilders, NumberBuilder, TextBuilder } from '../../table/builders';
import type { RawBatch } from '../source';
import type { Chunk } from './chunks';
import type { NumberColumn } from './number-columns';
import type { ParsedBlock, ParseJob } from './parse-block';

type Builder = NumberBuilder | TextBuilder;

const getCells = (builder: Builder): Float64Array | Int32Array =>
  builder instanceof TextBuilder ? builder.codes : builder.values;

function translateCodes(codes: Int32Array, start: number, end: number, mapping: Int32Array): void {
  for (let row = start; row < end; row++) codes[row] = mapping[codes[row] + 1];
}

/** Gives each block its place in the columns, and joins the parsed blocks in the file's order. */
export class BatchBuilder {
  private readonly builders: Builder[];
  private length = 0;
  /** Blank rows count only once a row follows them: spreadsheets leave such rows below a table. */
  blankTail: number;

  /** `blankRows` are those that ended the batch before. */
  constructor(
    private readonly numbers: (NumberColumn | undefined)[],
    capacity: number,
    blankRows = 0,
  ) {
    this.builders = numbers.map((form) =>
      form ? new NumberBuilder('integer', capacity) : new TextBuilder(capacity),
    );
    this.resize(blankRows);
    this.builders.forEach((builder, column) =>
      getCells(builder).fill(numbers[column] ? NaN : -1, 0, blankRows),
    );
    this.length = this.blankTail = blankRows;
  }

  get rowCount(): number {
    return this.length - this.blankTail;
  }

  createJobs({ blocks, rows }: Chunk): ParseJob[] {
    let next = this.length;
    this.resize(next + rows);
    checkBuilders(this.builders);
    const targets = this.builders.map(getCells);
    return blocks.map((block) => ({
      ...block,
      targets,
      firstRow: (next += block.rows) - block.rows,
    }));
  }

  /** Takes the results of the jobs, in their order. */
  add({ firstRow, targets }: ParseJob, parsed: ParsedBlock): void {
    const { builders, length: start } = this;
    const { rows, blankTail } = parsed;
    // Earlier blocks had blank or malformed lines, which left a gap.
    if (start < firstRow)
      for (const cells of targets) cells.copyWithin(start, firstRow, firstRow + rows);
    for (const column of parsed.withDecimals) (builders[column] as NumberBuilder).type = 'number';
    for (const [column, row, value] of parsed.longIntegers)
      (builders[column] as NumberBuilder).setInteger(start + row, value);
    this.addTexts(parsed, start);
    this.length += rows;
    this.blankTail = blankTail + (blankTail === rows ? this.blankTail : 0);
  }

  finish(names: string[]): RawBatch {
    const { rowCount } = this;
    this.resize(rowCount);
    const columns = this.builders.map((builder, column) => {
      const data = builder.finish();
      const { decimal, isAmbiguous } = (data.type === 'number' && this.numbers[column]) || {};
      return { name: names[column], data, decimal, isAmbiguous };
    });
    return { columns, rowCount };
  }

  private resize(rows: number): void {
    for (const builder of this.builders) builder.extend(rows - builder.length);
  }

  private addTexts({ rows, texts: { bytes, bounds, counts } }: ParsedBlock, start: number): void {
    const mapping = new Int32Array(rows + 1).fill(-1);
    let [position, text] = [0, 0];
    for (const builder of this.builders) {
      if (!(builder instanceof TextBuilder)) continue;
      for (let code = 1; code <= counts[position]; code++, text++)
        mapping[code] = builder.intern(bytes, bounds[text], bounds[text + 1]);
      translateCodes(builder.codes, start, start + rows, mapping);
      position++;
    }
  }
}
