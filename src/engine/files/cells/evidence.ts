import { stringsOf } from '../../table/dictionary';
import type { NumericType } from '../../table/types';
import type { Decimal, FileData } from '../source';
import { isUsualMarker } from './markers';
import type { Reading } from './readings';

/** What the cells seen so far allow a column to be. Batches may be added in any order. */
export class Evidence {
  /** The readings that fit every cell. */
  readings: Reading[];
  /** The type of the batches that came as numbers already. */
  stated?: NumericType;
  /** The first cell with a value. */
  example?: string;
  /** The first cell that the remaining readings took for different values. */
  disputed?: string;
  /** The cell that ruled out the last reading. */
  misfit?: string;
  isAllWhole = true;

  constructor(readings: Reading[]) {
    this.readings = readings;
  }

  add(data: FileData): void {
    if (data.type !== 'text') {
      if (this.stated !== 'number') this.stated = data.type;
      return;
    }
    if (this.readings.length === 0) return;
    for (const text of stringsOf(data.dictionary)) {
      const cell = text.trim();
      if (!isUsualMarker(cell)) this.addCell(cell);
      if (this.readings.length === 0) return;
    }
  }

  private addCell(cell: string): void {
    this.example ??= cell;
    this.isAllWhole &&= /^-?\d+$/.test(cell);
    const values = this.readings.map((reading) => reading.parse(cell));
    const fitting = values.filter((value) => value !== undefined);
    if (fitting.length < values.length) {
      this.readings = this.readings.filter((_, position) => values[position] !== undefined);
    }
    if (fitting.length === 0) this.misfit = cell;
    if (this.disputed !== undefined) return;
    const widest = this.readings.at(-1)?.type;
    const rivals = fitting.filter((_, position) => this.readings[position].type === widest);
    if (rivals.some((value) => value !== rivals[0])) this.disputed = cell;
  }

  /** The decimal sign, where this column can be read with only one. */
  get provenDecimal(): Decimal | undefined {
    const signs = new Set(this.readings.map((reading) => reading.decimal));
    return signs.size === 1 ? this.readings[0].decimal : undefined;
  }
}
