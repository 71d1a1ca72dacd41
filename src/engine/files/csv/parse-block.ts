import { scratchArena } from '../../learn/wasm';
import { defineKernel } from '../../threads/thread-pool';
import { isUsualMarker } from '../cells/markers';
import type { Block } from './chunks';
import type { Dialect } from './dialect';
import { parsePlainNumber, type NumberColumn } from './number-columns';
import { addPowers, addText, getRoutines, LINE_FEED } from './wasm';

export interface ParsePlan {
  dialect: Dialect;
  /** One for each column; undefined where it is read as text. */
  numbers: (NumberColumn | undefined)[];
  markers: string[];
}

export interface ParseJob extends Block {
  /** The columns that receive the numbers, or the codes of the block's own texts. */
  targets: (Float64Array | Int32Array)[];
  firstRow: number;
}

export interface RowFault {
  line: number;
  /** 0 for a broken quote. */
  cells: number;
  /** The cells up to the last that has a value. */
  filled: number;
}

export interface ParsedBlock {
  rows: number;
  /** How many of the last rows are blank. */
  blankTail: number;
  /** Counted only in a table of one column. */
  blankLines: number;
  faults: RowFault[];
  /** Columns in which a number is not written as an integer. */
  withDecimals: number[];
  /** Columns in which a cell is not a plain number. */
  withText: number[];
  longIntegers: [column: number, row: number, value: bigint][];
  /** The distinct texts of one column after another: their bytes, bounds and number by column. */
  texts: { bytes: Uint8Array; bounds: Uint32Array; counts: number[] };
}

const MAX_MARKER_BYTES = 7;

/** As `isMarker` in assembly/numbers.ts reads them. */
function packMarkers(markers: string[]): Uint8Array {
  const short = markers.filter((marker) => Buffer.byteLength(marker) <= MAX_MARKER_BYTES);
  const packed = Buffer.alloc(8 * (short.length + 1));
  short.forEach((marker, i) => (packed[8 * i + MAX_MARKER_BYTES] = packed.write(marker, 8 * i)));
  return packed;
}

/** One block in this thread's scratch arena, so it must not be kept across an `await`. */
class BlockParser {
  private readonly arena = scratchArena();
  private readonly routines;
  private readonly cells: Float64Array;
  /** Holds three numbers for each row, first of its fault and then of a cell. */
  private readonly entries: Uint32Array;
  private readonly result: Omit<ParsedBlock, 'texts'>;

  constructor(
    private readonly plan: ParsePlan,
    private readonly job: ParseJob,
  ) {
    const { arena } = this;
    const routines = (this.routines = getRoutines(arena, plan.dialect));
    const [width, stride] = [plan.numbers.length, 8 * job.rows];
    const { start, end } = addText(arena, job.bytes);
    const spans = (this.cells = arena.allocate(Float64Array, width * job.rows)).byteOffset;
    const entries = (this.entries = arena.allocate(Uint32Array, 3 * job.rows));
    routines.splitRows(start, end, width, spans, stride, entries.byteOffset);
    const rows = routines.rowCount.value;
    const faults = Array.from({ length: routines.faultCount.value }, (_, i) => ({
      line: job.line + entries[3 * i],
      cells: entries[3 * i + 1],
      filled: entries[3 * i + 2],
    }));
    const countBlank = (row: number): number => routines.isBlankRow(spans + 8 * row, width, stride);
    let [blankTail, blankLines] = [0, 0];
    while (blankTail < rows && countBlank(rows - 1 - blankTail)) blankTail++;
    if (width === 1) for (let row = 0; row < rows; row++) blankLines += countBlank(row);
    const found = { withDecimals: [], withText: [], longIntegers: [] };
    this.result = { rows, blankTail, blankLines, faults, ...found };
  }

  parse(packedMarkers: Uint8Array): ParsedBlock {
    const powers = addPowers(this.arena);
    const markers = this.arena.allocate(Uint8Array, packedMarkers.length);
    markers.set(packedMarkers);
    const textColumns: number[] = [];
    this.plan.numbers.forEach((form, column) => {
      if (form) this.parseNumbers(column, form, powers, markers.byteOffset);
      else textColumns.push(column);
    });
    return { ...this.result, texts: this.internTexts(textColumns) };
  }

  private parseNumbers(column: number, form: NumberColumn, powers: number, markers: number): void {
    const { routines, entries, job, result } = this;
    const values = this.cells.subarray(column * job.rows, column * job.rows + result.rows);
    const point = form.decimal?.charCodeAt(0) ?? LINE_FEED;
    const { byteOffset, length } = values;
    const left = routines.parseNumbers(
      byteOffset,
      length,
      point,
      powers,
      markers,
      entries.byteOffset,
    );
    let hasDecimals = routines.hasDecimals.value !== 0;
    const memory = left > 0 ? Buffer.from(values.buffer) : undefined;
    for (let at = 0; memory && at < 3 * left; at += 3) {
      const cell = memory.toString('utf8', entries[at + 1], entries[at + 2]).trim();
      if (isUsualMarker(cell) || form.missing.includes(cell)) continue;
      const value = parsePlainNumber(cell, form.decimal);
      if (value === undefined) return void result.withText.push(column);
      const size = Math.abs(Number(value));
      if (size > Number.MAX_SAFE_INTEGER && size <= 2 ** 63)
        result.longIntegers.push([column, entries[at], BigInt(value)]);
      hasDecimals ||= typeof value !== 'bigint';
      values[entries[at]] = Number(value);
    }
    if (hasDecimals) result.withDecimals.push(column);
    job.targets[column].set(values, job.firstRow);
  }

  private internTexts(columns: number[]): ParsedBlock['texts'] {
    const { arena, routines, job } = this;
    const { rows } = this.result;
    const codes = arena.allocate(Int32Array, rows);
    const slots = arena.allocate(Int32Array, 2 ** Math.ceil(Math.log2(2 * rows + 2)));
    const bounds = arena.allocate(Uint32Array, columns.length * rows + 1);
    const bytes = arena.allocate(Uint8Array, job.bytes.length);
    bounds[0] = bytes.byteOffset;
    let total = 0;
    const counts = columns.map((column) => {
      const spans = this.cells.byteOffset + 8 * column * job.rows;
      const tables = [bounds.byteOffset + 4 * total, slots.byteOffset, slots.length];
      const count = routines.internTexts(spans, rows, codes.byteOffset, ...tables);
      job.targets[column].set(codes, job.firstRow);
      total += count;
      return count;
    });
    const own = bounds.slice(0, total + 1);
    for (let i = 0; i <= total; i++) own[i] -= bytes.byteOffset;
    return { bytes: bytes.slice(0, own[total]), bounds: own, counts };
  }
}

/** Parses a block from its bytes into the table's columns. */
export const parseBlock = defineKernel<ParsePlan, ParseJob, ParsedBlock>({
  name: 'parse-csv',
  prepare(plan) {
    const markers = packMarkers(plan.markers);
    return (job) => new BlockParser(plan, job).parse(markers);
  },
});
